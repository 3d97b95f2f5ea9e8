//! Picks the code for a plan's instruction set and a text's width.
//!
//! The work itself is written once, against a [`Prober`] that has both as parameters.

use super::plan::Plan;
use super::prober::Prober;
use crate::analysis::Problem;
use crate::text::{Symbols, Width};
use crate::vector::{Kernel, Vector};

/// Work that is compiled for each instruction set `V` and each width of `W` bytes.
pub(super) trait WidthKernel {
    type Output;
    fn run<V: Vector, const W: usize>(self, prober: &Prober<'_, V, W>) -> Self::Output;
}

#[cfg_attr(optimised, inline(always))]
pub(super) fn run<K: WidthKernel>(
    plan: &Plan,
    problem: &Problem,
    text: Symbols<'_>,
    kernel: K,
) -> K::Output {
    plan.isa.run(AtWidth { plan, problem, text, kernel })
}

struct AtWidth<'a, K> {
    plan: &'a Plan,
    problem: &'a Problem,
    text: Symbols<'a>,
    kernel: K,
}

impl<K: WidthKernel> Kernel for AtWidth<'_, K> {
    type Output = K::Output;

    #[cfg_attr(optimised, inline(always))]
    fn run<V: Vector>(self, vector: V) -> K::Output {
        let Self { plan, problem, text: symbols, kernel } = self;
        let text = symbols.bytes();
        match symbols.width() {
            Width::One => kernel.run(&Prober::<V, 1> { vector, text, plan, problem }),
            Width::Two => kernel.run(&Prober::<V, 2> { vector, text, plan, problem }),
            Width::Four => kernel.run(&Prober::<V, 4> { vector, text, plan, problem }),
            Width::Eight => kernel.run(&Prober::<V, 8> { vector, text, plan, problem }),
        }
    }
}
