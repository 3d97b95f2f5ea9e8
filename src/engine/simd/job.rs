//! The choice of the code for an instruction set and a width.

use super::answers::Prober;
use super::plan::Plan;
use crate::engine::problem::Problem;
use crate::text::{Symbols, Width};
use crate::vector::{Kernel, Vector};

/// Work that is written once for all instruction sets and widths.
pub(super) trait Job {
    type Output;
    fn run<V: Vector, const W: usize>(self, prober: &Prober<'_, V, W>) -> Self::Output;
}

impl Plan {
    #[inline(always)]
    pub(super) fn run<J: Job>(&self, problem: &Problem, text: Symbols<'_>, job: J) -> J::Output {
        self.isa.run(AtWidth { plan: self, problem, text, job })
    }
}

struct AtWidth<'a, J> {
    plan: &'a Plan,
    problem: &'a Problem,
    text: Symbols<'a>,
    job: J,
}

impl<J: Job> Kernel for AtWidth<'_, J> {
    type Output = J::Output;

    #[inline(always)]
    fn run<V: Vector>(self, vector: V) -> J::Output {
        let Self { plan, problem, text: symbols, job } = self;
        let text = symbols.bytes();
        match symbols.width() {
            Width::One => job.run(&Prober::<V, 1> { vector, text, plan, problem }),
            Width::Two => job.run(&Prober::<V, 2> { vector, text, plan, problem }),
            Width::Four => job.run(&Prober::<V, 4> { vector, text, plan, problem }),
            Width::Eight => job.run(&Prober::<V, 8> { vector, text, plan, problem }),
        }
    }
}
