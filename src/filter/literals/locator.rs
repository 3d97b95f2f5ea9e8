//! Finds the literals of many clauses in one pass, and tells at which starts each clause can hold.
//!
//! A literal's place *opens* the starts that lie at a possible distance before it, as far back as the text has
//! only bytes that may come between the two. So `.*error` is tried only in lines that have the word.

use std::ops::Range;

use crate::analysis::formula::{Atom, Clause, Distances, MAX_ATOM};
use crate::analysis::spelling::{ByteSet, narrow};
use crate::engine::dictionary::{Dictionary, choose_literals, choose_quads};
use crate::pattern::fallible::{Grow, collected, filled};
use crate::pattern::{Cell, Result};
use crate::text::{Symbols, Width};
use crate::vector::Isa;

/// A clause is *near* if its literals end within so many bytes of the start.
pub(crate) const NEAR: usize = 126;
/// For the others, the search goes on to their greatest distance or to the line's end, if that is within so many.
const MAX_AHEAD: usize = 4096;
/// If up to so many bytes are left, and a literal anywhere in them would open starts, they are searched for one.
const MAX_REST: usize = 256 * 1024;
/// After so many bytes back from a literal, the rest are taken to fit as well.
const MAX_STEPS_BACK: usize = 1024;
/// The bit in which the cases of an ASCII letter differ.
const CASE: u8 = 0x20;
/// It stands for the places of a clause that opens all starts.
const EVERYWHERE: usize = usize::MAX;

/// The starts at which the clause with this index can hold.
type Opening = (u32, Range<usize>);

pub(crate) struct Locator {
    dictionary: Dictionary,
    /// For each owner in the dictionary, its literal and the index of its clause.
    atoms: Vec<(Atom, u32)>,
    clauses: Vec<(Distances, ByteSet)>,
    /// The clauses by whether they are near, and then by whether they stay within a line.
    kinds: [[Vec<u32>; 2]; 2],
    /// The clauses that have a literal which the dictionary cannot look for, and those that look behind.
    unsought: Vec<u32>,
    looking_behind: Vec<u32>,
    /// The bytes before a start and after it that hold the literals of the near clauses.
    behind: usize,
    margin: usize,
    /// The same after a start for all clauses whose distance is not too great.
    ahead: usize,
}

#[derive(Default)]
pub(crate) struct LocatorScratch {
    narrowed: Vec<u8>,
    /// The places that have been found, each after its clause, and how many each clause has.
    places: Vec<(u32, usize)>,
    counts: Vec<u32>,
    /// By clause and then by start. No two of a clause touch.
    pub(crate) openings: Vec<Opening>,
}

impl Locator {
    pub(crate) fn new(clauses: &[&Clause], isa: Isa) -> Result<Self> {
        let each = clauses.iter().zip(0..);
        let all = collected(
            each.flat_map(|(it, index)| it.atoms.iter().map(move |&atom| (atom, index))),
        )?;
        let dictionary = dictionary_of(&all, isa)?;
        let mut sought = filled(0, clauses.len())?;
        let atoms = collected(dictionary.owners.iter().map(|owner| all[owner.pattern as usize]))?;
        atoms.iter().for_each(|&(_, index)| sought[index as usize] += 1);
        let (kinds, unsought, looking_behind) = Default::default();
        let own = collected(clauses.iter().map(|it| (it.distances, it.bytes)))?;
        let mut locator = Self {
            dictionary,
            atoms,
            clauses: own,
            kinds,
            unsought,
            looking_behind,
            behind: 0,
            margin: 0,
            ahead: 0,
        };
        for (index, Clause { atoms, distances, bytes, .. }) in (0..).zip(clauses) {
            let end = (distances.most + MAX_ATOM as i64).clamp(0, MAX_AHEAD as i64 + 1) as usize;
            let kind = &mut locator.kinds[usize::from(end <= NEAR)];
            kind[usize::from(!bytes.contains(b'\n'))].try_push(index)?;
            locator.margin = locator.margin.max(end.min(NEAR));
            locator.ahead = locator.ahead.max(if end <= MAX_AHEAD { end } else { NEAR });
            if sought[index as usize] < atoms.len() {
                locator.unsought.try_push(index)?;
            }
            if let Ok(behind @ 1..) = usize::try_from(-distances.least) {
                locator.behind = locator.behind.max(behind);
                locator.looking_behind.try_push(index)?;
            }
        }
        Ok(locator)
    }

    pub(crate) fn near_clauses(&self) -> usize {
        self.kinds[1].iter().map(Vec::len).sum()
    }

    /// No text that may follow `text` can make a near clause hold at a start before this one.
    pub(crate) fn settled(&self, text: Symbols<'_>) -> usize {
        let first = text.len().saturating_sub(self.margin);
        let line_end = (first..text.len()).rfind(|&at| text.get(at) == u64::from(b'\n'));
        line_end.filter(|_| self.kinds[1][0].is_empty()).map_or(first, |at| at + 1)
    }

    /// Fills in the openings among `starts`, and returns the number of places that it has looked at. Other text may
    /// lie around `text`, but none after it if it `is_complete`. A clause with more than `most` places opens all.
    pub(crate) fn open(
        &self,
        (text, is_complete): (Symbols<'_>, bool),
        starts: Range<usize>,
        most: u32,
        scratch: &mut LocatorScratch,
    ) -> Result<usize> {
        let LocatorScratch { narrowed, places, counts, openings } = scratch;
        let (end, has_line_end) = self.end_of_search(text, starts.end);
        let first = starts.start.saturating_sub(self.behind).min(end);
        let bytes = as_bytes(text.slice(first..end), narrowed)?;
        places.drain(..).for_each(|(clause, _)| counts[clause as usize] = 0);
        counts.try_resize(self.clauses.len(), 0)?;
        let looks = self.find(bytes, most, places, counts)?;
        let is_last = is_complete
            && (end == text.len() || self.rest_lacks_literals(text, starts.end..end)?);
        // A literal may stand wherever the search has not looked.
        for (is_near, stays_in_line) in [(false, false), (false, true), (true, false), (true, true)]
        {
            let is_settled = is_last
                || is_near && end >= starts.end + self.margin
                || stays_in_line && has_line_end;
            let unsettled = &self.kinds[usize::from(is_near)][usize::from(stays_in_line)];
            for &clause in if is_settled { &[][..] } else { unsettled } {
                places.try_push((clause, bytes.len()))?;
            }
        }
        self.unsought.iter().try_for_each(|&clause| places.try_push((clause, EVERYWHERE)))?;
        for &clause in if starts.start < self.behind { &self.looking_behind[..] } else { &[] } {
            places.try_push((clause, 0))?;
        }
        places.sort_unstable();
        openings.clear();
        for own in places.chunk_by(|one, other| one.0 == other.0) {
            self.open_one(own, (bytes, first), starts.clone(), openings)?;
        }
        Ok(looks)
    }

    /// Where the search for starts before `last` ends, and whether a line ends between the two.
    fn end_of_search(&self, text: Symbols<'_>, last: usize) -> (usize, bool) {
        let end = text.len().min(last + self.ahead);
        let farthest =
            if self.kinds[0][1].is_empty() { end } else { text.len().min(last + MAX_AHEAD) };
        if self.kinds[0][1].is_empty() && end >= last + self.margin {
            return (end, false);
        }
        let line_end =
            (last.saturating_sub(1)..farthest).find(|&at| text.get(at) == u64::from(b'\n'));
        line_end.map_or((farthest, false), |at| (end.max(at + 1), true))
    }

    /// Whether the text after `searched` has no literal, where a single clause makes that worth finding out.
    fn rest_lacks_literals(&self, text: Symbols<'_>, searched: Range<usize>) -> Result<bool> {
        let ([(distances, between)], Width::One, []) =
            (&self.clauses[..], text.width(), &self.unsought[..])
        else {
            return Ok(false);
        };
        let (rest, mut places) =
            (&text.bytes()[searched.end.saturating_sub(MAX_ATOM)..], Vec::new());
        if distances.most < MAX_AHEAD as i64
            || rest.len() > MAX_REST
            || !text.bytes()[searched.start.min(searched.end)..searched.end]
                .iter()
                .all(|&byte| between.contains(byte))
        {
            return Ok(false);
        }
        self.find(rest, 0, &mut places, &mut [0]).map(|_| places.is_empty())
    }

    fn find(
        &self,
        bytes: &[u8],
        most: u32,
        places: &mut Vec<(u32, usize)>,
        counts: &mut [u32],
    ) -> Result<usize> {
        let (dictionary, mut looks) = (&self.dictionary, 0);
        let mut take = |group: u32, found: usize| {
            let mut is_wanted = false;
            for index in dictionary.group(group) {
                let (atom, clause) = &self.atoms[index];
                let (count, offset) =
                    (&mut counts[*clause as usize], dictionary.owners[index].offset);
                let place = found.wrapping_sub(offset as usize);
                let there = bytes.get(place..).and_then(|rest| rest.get(..atom.bytes().len()));
                let fits = |there: &[u8]| {
                    there.iter().zip(atom.bytes()).all(|(byte, (bits, mask))| byte & mask == *bits)
                };
                looks += 1;
                if *count <= most && there.is_some_and(fits) {
                    places.try_push((*clause, if *count < most { place } else { EVERYWHERE }))?;
                    *count += 1;
                }
                is_wanted |= *count <= most;
            }
            Ok(is_wanted)
        };
        dictionary.search(
            Symbols::new(bytes, Width::One),
            0..bytes.len(),
            [].into_iter(),
            &mut take,
        )?;
        Ok(looks)
    }

    /// Adds the openings of one clause's `places`, which rise. They lie in `bytes`, which begin at the offset `first`.
    fn open_one(
        &self,
        places: &[(u32, usize)],
        (bytes, first): (&[u8], usize),
        starts: Range<usize>,
        openings: &mut Vec<Opening>,
    ) -> Result<()> {
        let (clause, last_place) = places[places.len() - 1];
        if last_place == EVERYWHERE {
            return openings.try_push((clause, starts));
        }
        let (Distances { least, most }, between) = &self.clauses[clause as usize];
        // The bytes from `run` to `last` may all lie between a start and a literal.
        let (mut run, mut last) = (0, 0);
        for &(_, place) in places {
            // The end stands for any literal that ends past it, and the start for any that begins before it.
            let (mut from, to) = match place {
                _ if place == bytes.len() => (place as i64 - most - MAX_ATOM as i64, i64::MAX / 2),
                0 => (i64::MIN / 2, 1 - least),
                _ => (place as i64 - most, place as i64 - least + 1),
            };
            if most > least || place == bytes.len() {
                let floor = last.max(place.saturating_sub(
                    MAX_STEPS_BACK.min((most + MAX_ATOM as i64).clamp(0, 1 << 20) as usize),
                ));
                if let Some(stop) =
                    bytes[floor..place].iter().rposition(|&it| !between.contains(it))
                {
                    run = floor + stop + 1;
                }
                (from, last) = (from.max(run as i64), place);
            }
            let [from, to] = [from, to].map(|at| {
                (at + first as i64).clamp(starts.start as i64, starts.end as i64) as usize
            });
            match openings.last_mut() {
                _ if from >= to => {}
                Some((own, open)) if *own == clause && from <= open.end => {
                    *open = open.start.min(from)..open.end.max(to);
                }
                _ => openings.try_push((clause, from..to))?,
            }
        }
        Ok(())
    }
}

fn dictionary_of(atoms: &[(Atom, u32)], isa: Isa) -> Result<Dictionary> {
    if let [(only, _)] = atoms {
        return Ok(Dictionary::of_one(only.bytes(), isa));
    }
    let all = atoms.iter().map(|(atom, _)| atom.bytes());
    if Dictionary::takes_quads(atoms.len(), isa) {
        return Dictionary::of_quads(choose_quads(all, 1)?, isa);
    }
    let ignored = if all.clone().flatten().any(|&(_, mask)| mask == !CASE) { CASE } else { 0 };
    let cells = collected(all.map(|bytes| -> [Cell; MAX_ATOM] {
        std::array::from_fn(|index| match bytes.get(index) {
            Some(&(bits, mask)) if mask | ignored == 0xff => {
                Cell::Constant((bits | ignored).into())
            }
            _ => Cell::Any,
        })
    }))?;
    Dictionary::of_literals(choose_literals(cells.iter().map(|it| &it[..]), 1)?, ignored, isa)
}

/// `text` with one byte for each symbol, for which `room` may be needed.
fn as_bytes<'a>(text: Symbols<'a>, room: &'a mut Vec<u8>) -> Result<&'a [u8]> {
    fn fill<const W: usize>(room: &mut [u8], text: &[u8]) {
        room.iter_mut()
            .zip(text.as_chunks::<W>().0)
            .for_each(|(byte, symbol)| *byte = narrow(symbol));
    }
    let fill = match text.width() {
        Width::One => return Ok(text.bytes()),
        Width::Two => fill::<2>,
        Width::Four => fill::<4>,
        Width::Eight => fill::<8>,
    };
    room.try_resize(text.len(), 0)?;
    fill(room, text.bytes());
    Ok(room)
}
