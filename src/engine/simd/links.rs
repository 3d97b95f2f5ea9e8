//! Turns a problem's links into tests. Links that ask for one relation share its probe.

use super::test::{Probe, Test, ask_at};
use crate::analysis::Problem;
use crate::analysis::Relation;
use crate::pattern::Result;
use crate::pattern::fallible::{Grow, collected};

/// Adds the tests, and returns the relations that their probes refer to.
pub(super) fn tests(problem: &Problem, tests: &mut Vec<Test>) -> Result<Vec<Relation>> {
    let mut links =
        collected(problem.links.iter().map(|link| (link.relation, link.holds, link.earlier)))?;
    links.sort_unstable();
    links.dedup();
    let mut relations = Vec::new();
    for alike in links.chunk_by(|one, other| (one.0, one.1) == (other.0, other.1)) {
        let (relation, holds, _) = alike[0];
        let probe = match relation.is_equality() {
            true => Probe::Gap(relation.gap),
            false => {
                relations.try_push(relation)?;
                Probe::Related(relations.len() as u32 - 1)
            }
        };
        ask_at(&collected(alike.iter().map(|link| link.2 as i32))?, probe, holds, tests)?;
    }
    Ok(relations)
}
