//! Finds the tandem repeats that every match has: a string, and right after it some copies.

use super::relaxed::{Kind, Part, Relaxed};
use crate::pattern::Lengths;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tandem {
    /// The lengths of what comes before the string, of the string, and of what comes after its last copy.
    pub(crate) before: Lengths,
    pub(crate) period: Lengths,
    pub(crate) after: Lengths,
    /// The least and the greatest number of copies. There is at least one.
    pub(crate) copies: Lengths,
}

impl Relaxed<'_> {
    /// Those whose string is never empty, in the order of its end.
    pub(crate) fn tandems(&self) -> impl Iterator<Item = Tandem> {
        (0..self.root.len()).filter_map(|close| {
            let Kind::Close(variable) = self.root[close].kind else { return None };
            let each = self.root[close..].iter().map_while(|part| self.copies_in(part, variable));
            let (count, copies) = each
                .fold((0, Lengths::exactly(0)), |(count, all), more| (count + 1, all.then(more)));
            if copies.least == 0 {
                return None;
            }
            let is_open = |part: &Part| matches!(part.kind, Kind::Open(own) if own == variable);
            let open = self.root[..close].iter().rposition(is_open)?;
            let [before, period, after] = [0..open, open..close, close + count..self.root.len()]
                .map(|parts| Part::lengths_of(&self.root[parts]));
            (period.least > 0).then_some(Tandem { before, period, after, copies })
        })
    }

    /// How many copies of a variable `part` covers, if it covers nothing else.
    fn copies_in(&self, part: &Part, variable: u32) -> Option<Lengths> {
        match part.kind {
            _ if part.is_empty() => Some(Lengths::exactly(0)),
            Kind::Copy(copied) => (copied == variable).then_some(Lengths::exactly(1)),
            Kind::Repeat(body, count) => {
                let mut each = self.parts(body).iter().map(|part| self.copies_in(part, variable));
                let once = each.try_fold(Lengths::exactly(0), |all, more| Some(all.then(more?)))?;
                Some(once.times(count.least as usize, count.most()))
            }
            Kind::Symbol(_) | Kind::Unknown(_) | Kind::Choice(_) | Kind::Branch(_) => None,
            Kind::Open(_) | Kind::Close(_) | Kind::Assert(_) => None,
            Kind::Peek { .. } | Kind::Ahead(_) | Kind::Behind(_) => None,
        }
    }
}
