//! Each step of the SIMD engine against a naive account of what that step must do. The steps are in
//! the order of the engine's own files, so the first test that fails names the step at fault.

mod apply;
mod cases;
mod fused;
mod naive;
mod opening;
mod plan;
mod prober;
mod reduce;
mod search;
mod streamed;
