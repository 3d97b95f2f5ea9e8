//! The search without a pattern: finds all that a text holds twice, up to a renaming of its parameters.
//!
//! The starts whose first symbols have one hash form a *group*. Most groups are dropped at once, since all their
//! members can be extended to the left. Each other one is taken apart, as a suffix tree would branch.
//!
//! | file | job |
//! | --- | --- |
//! | `workers`, `sort`, `memory` | jobs on threads, a sort that can be interrupted, and whether a text fits |
//! | `codes` | the text as codes, which are equal where stretches are alike |
//! | `groups` | hashes each window of codes, and sorts the starts into groups |
//! | `branches` | finds the repeats among the members of a group |

mod branches;
mod codes;
mod groups;
mod memory;
mod sort;
mod workers;

use std::ops::Range;

use self::branches::Branches;
use self::codes::Codes;
use self::workers::{Job, Workers};
use crate::pattern::fallible::Grow;
use crate::pattern::{Flow, Interrupt, Options};
use crate::text::Encoding;

/// One job takes apart so many groups, or fewer that have so many members.
const GROUPS_IN_JOB: usize = 1024;
const MEMBERS_IN_JOB: usize = 1 << 15;
/// A shorter text does not repay a thread.
const MIN_THREADED: usize = 1 << 17;

/// Stretches of a text that are alike, as [`find_repeats`](crate::find_repeats) reports them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Repeat {
    length: u64,
    starts: Vec<u64>,
    ends: Vec<u64>,
}

impl Repeat {
    /// The number of symbols in each stretch.
    pub fn length(&self) -> u64 {
        self.length
    }

    /// The offsets at which the stretches start, in rising order. There are at least two.
    pub fn starts(&self) -> &[u64] {
        &self.starts
    }

    /// The offsets at which they end. Only in UTF-8 can these be other than a start plus the length.
    pub fn ends(&self) -> &[u64] {
        &self.ends
    }

    /// The stretches, as indices of the text.
    pub fn ranges(&self) -> impl ExactSizeIterator<Item = Range<usize>> {
        self.starts.iter().zip(&self.ends).map(|(&start, &end)| start as usize..end as usize)
    }
}

/// The text of one search.
#[derive(Clone, Copy)]
pub(crate) struct Documents<'t> {
    pub(crate) text: &'t [u8],
    pub(crate) encoding: &'t Encoding,
    /// The offset at which the first document begins, and those at which the others do, in rising order.
    pub(crate) from: usize,
    pub(crate) breaks: &'t [usize],
}

pub(crate) fn find(
    documents: Documents<'_>,
    min_length: usize,
    (options, interrupt): (&Options, &Interrupt<'_>),
    on_repeat: &mut dyn FnMut(&Repeat) -> Flow,
) -> Flow {
    let Documents { text, encoding, from, breaks } = documents;
    let symbols = encoding.count_roughly(&text[from * encoding.width.bytes()..]) + breaks.len();
    let mut entries = memory::reserve(symbols, options)?;
    let codes = &Codes::new(text, encoding, (from, breaks), (symbols, options), interrupt)?;
    let threads = if symbols < MIN_THREADED { 1 } else { options.threads };
    let (workers, window) = (Workers { threads, interrupt }, min_length.min(groups::MAX_WINDOW));
    let mut groups = groups::find(codes, window, &mut entries, &workers)?;

    let mut rest = &mut groups[..];
    let mut jobs = std::iter::from_fn(|| {
        let mut members = 0;
        let has_room = |group: &&groups::Group<'_>| {
            members += group.members.len();
            members - group.members.len() < MEMBERS_IN_JOB
        };
        let count = rest.iter().take(GROUPS_IN_JOB).take_while(has_room).count();
        let own = rest.split_off_mut(..count).filter(|_| count > 0)?;
        Some(Box::new(move |interrupt: &Interrupt<'_>, send: &mut workers::Sender<'_>| {
            let mut branches = Branches::new(codes, (min_length, window), interrupt, send);
            own.iter_mut().try_for_each(|group| branches.take_apart(group.members))?;
            branches.flush()
        }) as Job<'_>)
    });
    let mut repeat = Repeat { length: 0, starts: Vec::new(), ends: Vec::new() };
    workers.run(&mut jobs, &mut |mut records| {
        while let [length, count, rest @ ..] = records {
            let Repeat { starts, ends, .. } = &mut repeat;
            starts.clear();
            ends.clear();
            for &start in &rest[..*count as usize] {
                starts.try_push(codes.offset(start))?;
                ends.try_push(codes.offset(start + length))?;
            }
            (repeat.length, records) = ((*length).into(), &rest[*count as usize..]);
            interrupt.spend(64 * u64::from(*count))?;
            on_repeat(&repeat)?;
        }
        Ok(())
    })
}
