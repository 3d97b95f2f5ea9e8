//! How many random cases a test runs, and which.

use std::env;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::str::FromStr;

use crate::support::dice::Dice;

fn setting<T: FromStr>(name: &str) -> Option<T> {
    let value = env::var(name).ok()?;
    Some(value.parse().unwrap_or_else(|_| panic!("{name} is `{value}`, and should be a number")))
}

/// `cargo test` runs this share of a test's cases, and leaves longer runs to CI.
const DEFAULT_SCALE: f64 = 0.25;

/// Runs `case` on `usual` seeds, times `VARMATCH_TEST_SCALE`, from `VARMATCH_TEST_SEED` on.
/// A case returns its number of matches, and the test fails if too few cases have any.
pub fn for_seeds(usual: usize, mut case: impl FnMut(&mut Dice) -> usize) {
    let count =
        (usual as f64 * setting("VARMATCH_TEST_SCALE").unwrap_or(DEFAULT_SCALE)).ceil().max(1.0);
    let first: u64 = setting("VARMATCH_TEST_SEED").unwrap_or(0);
    let mut with_matches = 0.0;
    for seed in first..first + count as u64 {
        // `usual` keeps the tests from all drawing the same options.
        let mut dice = Dice::new(seed ^ (usual as u64) << 40, &[]);
        match catch_unwind(AssertUnwindSafe(|| case(&mut dice))) {
            Ok(matches) => with_matches += f64::from(matches > 0),
            Err(_) => panic!("rerun with VARMATCH_TEST_SEED={seed} VARMATCH_TEST_SCALE=0"),
        }
    }
    println!("{with_matches} of {count} cases have matches");
    assert!(with_matches >= count / 2.0 - count.sqrt(), "too few cases have matches");
}
