//! Perfect microsatellites with units of 1 to 6 bases, against pytrf's `STRFinder`.

use anyhow::{Result, ensure};

use super::super::two_speeds;
use super::{same_matches, time_listing};
use crate::bench::Bench;
use crate::pattern::{Mode, Query, Syntax, Unit};
use crate::peers::python;
use crate::report::targets::Bound::AtLeast;
use crate::report::targets::Target;
use crate::report::{Report, cells};

const PYTRF: Target = Target::each("perfect microsatellites, × pytrf", AtLeast(20.0));

const RECIPE: &str = "{a:.}{a}{11,}|{b:..}{b}{6,}|{c:...}{c}{4,}|{d:.{4,6}?}{d}{3,}";
/// The least numbers of copies that the recipe asks for, by the length of the unit.
const COPIES: [usize; 6] = [12, 7, 5, 4, 4, 4];

pub fn run(bench: &Bench, report: &mut Report) -> Result<()> {
    report.table("microsatellites", cells!["row", "matches", "GB/s", "pytrf GB/s", "× pytrf"]);
    let query = Query {
        non_overlapping: true,
        dna: true,
        ..Query::new(RECIPE, Syntax::Text, Mode::Injective, Unit::U8)
    };
    for corpus in ["dna", "fly"] {
        let label = format!("{corpus}, microsatellites");
        if !bench.options.selects(&label) {
            continue;
        }
        let corpus = bench.corpora.get(corpus)?;
        let text = Unit::U8.slice(&corpus.bytes, 0, bench.options.size(usize::MAX, 2_000_000));
        let (ours, found) = time_listing(bench, &label, &query, |pattern| pattern.list(text))?;
        let pytrf =
            bench.cache.get_or_measure(("pytrf", COPIES, corpus.checksum, text.len()), || {
                python::pytrf(&bench.options, COPIES, text)
            })?;
        ensure!(!found.is_empty(), "varmatch finds nothing for {label}");
        same_matches(report, &label, ours.count, "pytrf", pytrf.count);
        report
            .row(cells![label, found.len(); two_speeds(text, [ours, pytrf], ours.speedup(pytrf))]);
        report.record(PYTRF, &label, ours.speedup(pytrf));
    }
    Ok(())
}
