//! Real streams of tokens, with examples that are cut from them at random.

use anyhow::Result;
use fastrand::Rng;

use super::{PROBLEMS, compare};
use crate::bench::Bench;
use crate::parameters::numbered;
use crate::pattern::Unifying;
use crate::report::Report;
use crate::report::targets::Bound::AtLeast;
use crate::report::targets::Target;

const IN_ONE_RANGE: Target =
    Target::mean("unifying tokens, parameters in one range, × naive", AtLeast(10.0));
const SCATTERED: Target =
    Target::mean("unifying tokens, parameters scattered, × naive", AtLeast(10.0));

const LENGTHS: [usize; 4] = [8, 16, 40, 200];

pub fn run(bench: &Bench, report: &mut Report) -> Result<()> {
    let mut rng = Rng::with_seed(bench.options.seed);
    for corpus in ["source", "english"] {
        let count = bench.options.size(1_000_000, 20_000);
        for (target, layout, is_sorted) in
            [(IN_ONE_RANGE, "one range", true), (SCATTERED, "scattered", false)]
        {
            let (text, parameters) = numbered(bench.corpora.get(corpus)?, count, is_sorted);
            for length in LENGTHS {
                for (unify, mode) in PROBLEMS {
                    let example = text[rng.usize(..text.len() - length)..][..length].to_vec();
                    let unifying = Unifying { example, parameters: parameters.clone(), unify };
                    let name = format!("{corpus}, {layout}");
                    compare(bench, report, (target, &name), (unifying, mode), &text)?;
                }
            }
        }
    }
    Ok(())
}
