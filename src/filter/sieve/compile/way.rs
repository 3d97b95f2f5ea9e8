//! Follows the parts that all matches pass exactly once, to plan the check of the first copy.

use super::moves::Compiler;
use crate::analysis::{Kind, Part};
use crate::filter::sieve::plan::{CopyCheck, MAX_RUNS, Point, Run};
use crate::pattern::Result;
use crate::pattern::fallible::Grow;

/// The most symbols of fixed length in a row on the way to a copy.
const MAX_OFFSET: usize = 64;

/// The way from the start to the first copy, as far as it has been followed.
#[derive(Default)]
pub(super) struct Way {
    runs: Vec<Run>,
    here: Point,
    /// The variables so far, with where they begin and where they end, if they have.
    spans: Vec<(u32, Point, Option<Point>)>,
    has_ended: bool,
    pub(super) check: Option<CopyCheck>,
}

impl Way {
    pub(super) fn new(is_wanted: bool) -> Self {
        Self { has_ended: !is_wanted, ..Self::default() }
    }

    /// Follows the way past `part`. If that is a run, it returns the run's number.
    pub(super) fn follow(
        &mut self,
        part: &Part,
        compiler: &mut Compiler<'_>,
    ) -> Result<Option<usize>> {
        let (here, mut first, mut run) = (self.here, part, None);
        match part.kind {
            _ if self.has_ended => return Ok(None),
            Kind::Open(variable) => self.spans.try_push((variable, here, None))?,
            Kind::Close(variable) => {
                let span = self.spans.iter_mut().rfind(|span| span.0 == variable);
                span.expect("it has been opened").2 = Some(here);
            }
            Kind::Repeat(body, count) => {
                let body = compiler.relaxed.parts(body);
                first = body.first().filter(|_| count.least > 0).unwrap_or(part);
                run = (Part::lengths_of(body).fixed() == Some(1)).then_some((body, count));
            }
            Kind::Symbol(_)
            | Kind::Unknown(_)
            | Kind::Copy(_)
            | Kind::Choice(_)
            | Kind::Branch(_) => {}
            Kind::Assert(_) | Kind::Peek { .. } | Kind::Ahead(_) | Kind::Behind(_) => {}
        }
        self.check = self.check_of(first, compiler);
        match (part.lengths.fixed(), run) {
            _ if self.check.is_some() => self.has_ended = true,
            (Some(length), _) if length <= MAX_OFFSET - here.offset => self.here.offset += length,
            (None, Some((body, count))) if here.runs < MAX_RUNS => {
                let (least, most) = (count.least as usize, count.most as usize);
                let class = compiler.alphabet(body)?;
                self.runs.try_push(Run { before: here.offset, class, least, most })?;
                self.here = Point { runs: here.runs + 1, offset: 0 };
                return Ok(Some(here.runs));
            }
            _ => self.has_ended = true,
        }
        Ok(None)
    }

    /// The check for `part`, if that is a copy with a run in its original or after it.
    fn check_of(&mut self, part: &Part, compiler: &Compiler<'_>) -> Option<CopyCheck> {
        let Kind::Copy(variable) = part.kind else { return None };
        let &(_, open, close) = self.spans.iter().find(|span| span.0 == variable)?;
        let close = close.filter(|_| open.runs < self.here.runs)?;
        let runs = std::mem::take(&mut self.runs);
        let is_near = runs.last().is_some_and(|run| {
            let has =
                |byte: u8| run.class.is_none_or(|it| compiler.classes[it].contains(byte.into()));
            run.most < 32 || !(has(b' ') && has(b'e'))
        });
        let (gap, lengths) = (self.here.offset, part.lengths);
        Some(CopyCheck { is_near, runs, variable, open, close, gap, lengths })
    }
}
