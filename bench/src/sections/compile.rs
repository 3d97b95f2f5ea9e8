//! Compiling and freeing patterns of 16 elements.

use anyhow::{Result, ensure};

use crate::bench::Bench;
use crate::measure::Timing;
use crate::pattern::regex::Spelling;
use crate::pattern::{Mode, Query, Syntax, Unit, parse};
use crate::peers::pcre2::Code;
use crate::report::targets::Bound::AtLeast;
use crate::report::targets::Target;
use crate::report::{Report, cells, figure};

const FASTER: Target = Target::mean("compiling 16 elements, × PCRE2 with JIT", AtLeast(1.0));

const PATTERNS: [(&str, Syntax, Mode, Unit); 7] = [
    ("ABCDEFGHABCDEFGH", Syntax::Shape, Mode::Injective, Unit::U8),
    ("ABCDEFGHABCDEFGH", Syntax::Shape, Mode::Function, Unit::U32),
    ("attack at sunset", Syntax::Like, Mode::Injective, Unit::U8),
    ("колокол и молоко", Syntax::Like, Mode::Injective, Unit::Utf8),
    ("of or pertaining", Syntax::Text, Mode::Injective, Unit::U8),
    ("id=[0-9]{4}-{a:[a-z]}{b}..{b}{a}[a-f];", Syntax::Text, Mode::Exclusive, Unit::U8),
    ("48 89 {r} ?? 4? 8b {s} e8 ?? ?? ?? ?? 48 89 {r} c3", Syntax::Hex, Mode::Function, Unit::U8),
];
const REPEATS: usize = 100;

pub fn run(bench: &Bench, report: &mut Report) -> Result<()> {
    report.table("compile", cells!["pattern", "varmatch µs", "PCRE2 µs", "× PCRE2"]);
    bench.build.library.cap_instruction_set(&bench.instruction_sets[0]);
    for (source, syntax, mode, unit) in PATTERNS {
        let query = Query::new(source, syntax, mode, unit);
        let label = format!("{} {}", unit.name(), query.label());
        if !bench.options.selects(&label) {
            continue;
        }
        let elements = parse::elements(&query)?;
        ensure!(elements.len() == 16, "{label} has {} elements", elements.len());
        let varmatch = bench
            .time("compiling", &label, |build| repeated(bench, || build.library.compile(&query)))?;
        let varmatch = microseconds(varmatch);
        let mut pcre2 = f64::INFINITY;
        for regex in Spelling::DIRECT.iter().map(|spelling| spelling.regex(&elements, mode)) {
            pcre2 = pcre2.min(microseconds(repeated(bench, || Code::compile(&regex, unit))?));
        }
        report.row(cells![label; [varmatch, pcre2, pcre2 / varmatch].map(figure)]);
        report.record(FASTER, &label, pcre2 / varmatch);
    }
    Ok(())
}

fn repeated<T>(bench: &Bench, compile: impl Fn() -> Result<T>) -> Result<Timing> {
    // While one pattern lives, PCRE2 keeps its executable memory instead of mapping it anew for each.
    let _kept = compile()?;
    bench.timer.cpu(|| (0..REPEATS).map(|_| compile().map(|_| 1)).sum())
}

fn microseconds(timing: Timing) -> f64 {
    timing.seconds * 1e6 / timing.count as f64
}
