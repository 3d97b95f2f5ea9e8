//! Chooses groups among the repeats, so that no token is in two places.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::ops::Range;

use super::corpus::Corpus;
use super::statements::{self, ends_statement, starts_statement_after};
use super::substance::{Lengths, Substance};

const FURTHER_ROUNDS: usize = 2;

/// Copies of one stretch, which do not overlap.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Group {
    pub length: usize,
    /// They are in the order of the files.
    pub starts: Vec<usize>,
}

impl Group {
    pub fn places(&self) -> impl Iterator<Item = Range<usize>> {
        self.starts.iter().map(|&start| start..start + self.length)
    }

    fn cut(&mut self, kept: Range<usize>) {
        self.starts.iter_mut().for_each(|start| *start += kept.start);
        self.length = kept.len();
    }
}

/// The better of two is the greater.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Candidate {
    /// Whether a longer copy has taken some of its places.
    is_hidden: bool,
    substance: Substance,
    worth: u64,
    ranks: Reverse<[(usize, usize); 2]>,
    group: Group,
}

/// The stretches that groups have, as their ends by their starts.
#[derive(Default)]
struct Taken(BTreeMap<usize, usize>);

impl Taken {
    fn within(&self, place: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let earlier = self.0.range(..place.end).rev().map(|(&start, &end)| start..end);
        earlier.take_while(move |it| it.end > place.start)
    }
}

pub struct Judge<'a> {
    corpus: &'a Corpus,
    lengths: Lengths,
    least: usize,
}

impl<'a> Judge<'a> {
    pub fn new(corpus: &'a Corpus, lengths: Lengths) -> Self {
        Self { corpus, lengths, least: lengths.function }
    }

    /// What is worth a report of a repeat, if anything is.
    pub fn admit(&self, mut group: Group) -> Option<Candidate> {
        let (corpus, symbols, least) = (self.corpus, &self.corpus.symbols, self.least);
        let tokens = |group: &Group| &symbols[group.starts[0]..][..group.length];
        let is_at_start = group
            .starts
            .iter()
            .any(|&at| corpus.is_edge(at) || starts_statement_after(symbols[at - 1]));
        group.cut(statements::start(tokens(&group), is_at_start, least)..group.length);
        // Of copies that stand next to each other, each runs on into the next.
        group.starts.sort_unstable();
        group.length =
            group.starts.windows(2).map(|pair| pair[1] - pair[0]).fold(group.length, usize::min);
        if group.length < least {
            return None;
        }
        let is_at_end =
            group.places().all(|it| corpus.is_edge(it.end) || ends_statement(symbols[it.end]));
        group.length = statements::end(tokens(&group), is_at_end, least);
        if group.length < least {
            return None;
        }
        group.starts.sort_by_cached_key(|&start| corpus.rank(start));
        let substance = Substance::of(
            corpus,
            [0, 1].map(|it| &symbols[group.starts[it]..][..group.length]),
            self.lengths,
        );
        // A short stretch that is everywhere should not cut long copies to pieces.
        let worth = (group.length as f64 * (group.starts.len() as f64).log2()) as u64;
        let ranks = Reverse([0, 1].map(|it| corpus.rank(group.starts[it])));
        (substance > Substance::None).then_some(Candidate {
            is_hidden: false,
            substance,
            worth,
            ranks,
            group,
        })
    }

    /// A long copy would hide that one of its functions, or most of it, has further copies elsewhere. So the
    /// choice is made again with such parts first.
    pub fn select(&self, mut candidates: Vec<Candidate>) -> Vec<Group> {
        let (mut chosen, mut hidden) = self.choose(candidates.clone());
        for _ in 0..FURTHER_ROUNDS {
            if !hidden.is_empty() {
                candidates.append(&mut hidden);
                (chosen, hidden) = self.choose(candidates.clone());
            }
        }
        chosen.sort_by_cached_key(|it| {
            (Reverse(it.length * (it.starts.len() - 1)), self.corpus.rank(it.starts[0]))
        });
        chosen
    }

    /// Takes the best candidate that is left, again and again. Returns the groups, and the candidates that they hide.
    fn choose(&self, candidates: Vec<Candidate>) -> (Vec<Group>, Vec<Candidate>) {
        let mut queue = BinaryHeap::from(candidates);
        let (mut taken, mut chosen, mut hidden) = (Taken::default(), Vec::new(), Vec::new());
        while let Some(candidate) = queue.pop() {
            let Group { length, ref starts } = candidate.group;
            let (free, blocked): (Vec<_>, _) = starts
                .iter()
                .partition(|&&start| taken.within(start..start + length).next().is_none());
            let is_most_of_a_copy = |&start: &usize| {
                taken.within(start..start + length).all(|it| 4 * it.len() <= 5 * length)
            };
            let is_worth_a_cut =
                candidate.substance == Substance::Function || blocked.iter().all(is_most_of_a_copy);
            if is_worth_a_cut && !candidate.is_hidden && !free.is_empty() && !blocked.is_empty() {
                hidden.push(Candidate { is_hidden: true, ..candidate.clone() });
            }
            let mut rest = candidate.group;
            if free.len() > 1 {
                taken.0.extend(free.iter().map(|&start| (start, start + length)));
                chosen.push(Group { length, starts: free });
                rest.starts = blocked;
            }
            queue.extend(self.remainders(&rest, &taken));
        }
        (chosen, hidden)
    }

    /// The parts of a group that are free in all its places. Some of it must be taken.
    fn remainders(&self, group: &Group, taken: &Taken) -> impl Iterator<Item = Candidate> {
        let offsets = |place: Range<usize>| {
            taken
                .within(place.clone())
                .map(move |it| (it.start.saturating_sub(place.start), it.end - place.start))
        };
        let mut cuts =
            Vec::from_iter(group.places().flat_map(offsets).chain([(group.length, group.length)]));
        cuts.sort_unstable();
        let mut free_from = 0;
        cuts.into_iter().filter_map(move |(start, end)| {
            let part = free_from..start;
            free_from = end.max(free_from);
            let mut own =
                (part.len() >= self.least && group.starts.len() > 1).then(|| group.clone())?;
            own.cut(part);
            self.admit(own)
        })
    }
}
