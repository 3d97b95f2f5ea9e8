//! The paper's two methods through the public API, against a naive matcher.
//!
//! Their inner steps are tested beside them, in `src/engine/kmp` and `src/engine/fft`.

mod exhaustive;
mod long;
mod naive;
mod periodic;
