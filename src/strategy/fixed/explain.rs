//! Describes how a pattern of fixed length is searched, as `--explain` shows it.

use std::fmt::{self, Write};

use super::fallback::Algorithm;
use super::matcher::Matcher;
use crate::pattern::{ByteCount, Engine};
use crate::text::Encoding;

pub(super) fn explain(matcher: &Matcher, encoding: &Encoding) -> String {
    let mut out = String::new();
    write_all(matcher, encoding, &mut out).expect("a string takes any text");
    out
}

fn write_all(matcher: &Matcher, encoding: &Encoding, out: &mut String) -> fmt::Result {
    let problem = &matcher.problem;
    let rule = if problem.injective { "different values" } else { "any values" };
    writeln!(out, "length: {}", problem.cells.len())?;
    writeln!(out, "variables: {}, with {rule}", problem.variables.len())?;
    writeln!(out, "unit: {}", encoding.unit.name())?;
    write_engine(matcher, out)?;
    writeln!(out, "instruction set: {}", encoding.isa.name().name())?;
    let as_written = |constant| {
        if encoding.pattern_is_swapped { encoding.width.swap(constant) } else { constant }
    };
    matcher.plan.explain(problem, as_written, out)
}

fn write_engine(matcher: &Matcher, out: &mut String) -> fmt::Result {
    let described = |algorithm: Algorithm| {
        let memory = matcher.fallbacks()[algorithm].estimate.memory;
        let fits = if memory <= matcher.table_limit as u64 { "" } else { ", over the limit" };
        format!("{} ({}{fits})", algorithm.describe(&matcher.problem), ByteCount(memory))
    };
    if let Some(forced) = Algorithm::forced_by(matcher.engine) {
        return writeln!(out, "engine: {}\n  {}", forced.name(), described(forced));
    }
    if matcher.engine == Engine::Simd {
        return writeln!(out, "engine: simd");
    }
    writeln!(out, "engine: auto, which is simd until a stretch of text is cheaper on one of")?;
    Algorithm::ALL
        .into_iter()
        .try_for_each(|algorithm| writeln!(out, "  {}: {}", algorithm.name(), described(algorithm)))
}
