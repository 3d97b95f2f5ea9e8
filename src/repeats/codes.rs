//! The text as *codes*, after Baker: a parameter's is the distance to its last occurrence, and a constant's is negative.
//!
//! Within a stretch, a distance that reaches back past the start counts as 0. Two stretches are then alike exactly if
//! their codes are equal. A *position* is the index of a code.

use std::collections::HashMap;

use foldhash::fast::RandomState;

use crate::pattern::fallible::Grow;
use crate::pattern::{Class, ClassTable, Error, Interrupt, Options, Result, Unit, dna};
use crate::text::{Encoding, utf8};

/// Positions, distances and the numbers of constants all have 31 bits.
pub(super) const MAX_SYMBOLS: usize = 2_000_000_000;
/// It is like nothing, not even itself. It stands around each document, and for an unknown base.
pub(super) const STOP: i32 = i32::MIN;
/// The distance to an occurrence that does not exist.
const NONE: i32 = i32::MAX;
/// A symbol below this needs no hash table: a constant is its own number, and a parameter indexes a vector.
const SMALL: u64 = 1 << 21;
/// So many codes are compared at a time, and as many stops follow the last document.
const CHUNK: usize = 16;
/// The offset of a position is noted so often outside ASCII. Otherwise it only serves to ask the interrupt.
const UTF8_STEP: usize = 64;
const STEP: usize = 1 << 16;

pub(super) struct Codes<'t> {
    pub(super) codes: Vec<i32>,
    /// For each parameter, the distance to its next occurrence. It is empty if there are no parameters.
    pub(super) ahead: Vec<i32>,
    /// Some positions with their offsets. The start and the end of each document are among them.
    marks: Vec<(u32, usize)>,
    text: &'t [u8],
    encoding: &'t Encoding,
}

#[cold]
pub(super) fn too_many_symbols() -> Error {
    Error::limit(format!("repeats can be found in at most {MAX_SYMBOLS} symbols"))
        .with_hint("search the text in parts")
}

/// Whether two codes tell stretches apart, where they stand so far from the starts.
#[inline]
pub(super) fn differ(one: i32, other: i32, index: i32) -> bool {
    (one == STOP) | (one != other) & ((one <= index) | (other <= index))
}

/// A code as it counts so far from the start of a stretch.
#[inline]
pub(super) fn within(code: i32, index: i32) -> i32 {
    if code > index { 0 } else { code }
}

/// Whether each position between two marks takes one offset.
fn are_in_step(one: (u32, usize), other: (u32, usize)) -> bool {
    (other.0 - one.0) as usize == other.1 - one.1
}

/// What each symbol has been so far: a constant's number, or a parameter's last position.
struct Coder<'a> {
    options: &'a Options,
    parameters: Option<&'a Class>,
    small: Vec<u32>,
    large: HashMap<u64, u32, RandomState>,
}

impl Coder<'_> {
    /// `ahead` must have an entry for this position.
    #[inline]
    fn code(&mut self, symbol: u64, position: u32, ahead: &mut [i32]) -> Result<i32> {
        let symbol = self.options.folded(symbol);
        if self.options.dna && dna::complement(symbol).is_none()
            || self.options.keeps_lines() && matches!(symbol, 0x0A | 0x0D)
        {
            return Ok(STOP);
        }
        let is_parameter = self.parameters.is_some_and(|class| class.contains(symbol));
        if !is_parameter && symbol < SMALL {
            return Ok(!(symbol as i32));
        }
        let known = if symbol < SMALL {
            if self.small.len() <= symbol as usize {
                self.small.try_resize(symbol as usize + 1, 0)?;
            }
            &mut self.small[symbol as usize]
        } else {
            self.large.try_reserve(1)?;
            let number = if is_parameter { 0 } else { SMALL as u32 + self.large.len() as u32 };
            self.large.entry(symbol).or_insert(number)
        };
        if !is_parameter {
            return Ok(!(*known as i32));
        }
        // The position 0 is a stop, which stands for no occurrence.
        let last = std::mem::replace(known, position);
        let distance = if last == 0 { NONE } else { (position - last) as i32 };
        ahead[last as usize] = distance;
        Ok(distance)
    }
}

impl<'t> Codes<'t> {
    /// For documents from the offset `from` on, which have about so many `symbols`.
    pub(super) fn new(
        text: &'t [u8],
        encoding: &'t Encoding,
        (from, breaks): (usize, &[usize]),
        (symbols, options): (usize, &Options),
        interrupt: &Interrupt<'_>,
    ) -> Result<Self> {
        let mut classes = ClassTable::default();
        let class = options.parameters.as_ref().map(|set| classes.add_set(set, options));
        let parameters = class.transpose()?.map(|class| classes.get(class));
        let mut coder = Coder { options, parameters, small: Vec::new(), large: HashMap::default() };
        let mut all =
            Self { codes: Vec::new(), ahead: Vec::new(), marks: Vec::new(), text, encoding };
        all.codes.try_reserve_exact(symbols + 1 + CHUNK)?;
        all.ahead.try_reserve_exact(parameters.map_or(0, |_| symbols + 1 + CHUNK))?;
        let mut offset = from;
        for &end in breaks.iter().chain([&encoding.length(text)]).filter(|&&end| end > from) {
            all.codes.try_push(STOP)?;
            all.marks.try_push((all.codes.len() as u32, offset))?;
            while offset < end {
                let start = offset;
                offset = all.add(&mut coder, start, end)?;
                interrupt.spend(8 * (offset - start) as u64)?;
            }
        }
        all.codes.try_extend(&[STOP; CHUNK])?;
        all.ahead.try_resize(parameters.map_or(0, |_| all.codes.len()), NONE)?;
        Ok(all)
    }

    /// Adds some symbols of a document that ends at `end`, and returns the offset after them.
    fn add(&mut self, coder: &mut Coder<'_>, mut offset: usize, end: usize) -> Result<usize> {
        let Self { codes, ahead, marks, text, encoding } = self;
        let is_utf8 = encoding.unit == Unit::Utf8;
        let (first, most) =
            (codes.len(), (end - offset).min(if is_utf8 { UTF8_STEP } else { STEP }));
        if first > MAX_SYMBOLS + STEP {
            return Err(too_many_symbols());
        }
        ahead.try_resize(coder.parameters.map_or(0, |_| first + most), NONE)?;
        for position in first..first + most {
            let (symbol, size) = match is_utf8 {
                true if offset == end => break,
                true => {
                    let (symbol, size) = utf8::decode(&text[offset..end]);
                    (symbol.into(), size)
                }
                false => (encoding.symbol(text, offset), 1),
            };
            codes.try_push(coder.code(symbol, position as u32, ahead)?)?;
            offset += size;
        }
        let mark = (codes.len() as u32, offset);
        if matches!(marks[..], [.., before, last] if are_in_step(before, last) && are_in_step(last, mark))
        {
            marks.pop();
        }
        marks.try_push(mark)?;
        Ok(offset)
    }

    /// The offset of a position in a document, or at its end.
    pub(super) fn offset(&self, position: u32) -> u64 {
        let next = self.marks.partition_point(|mark| mark.0 <= position);
        let mark @ (marked, offset) = self.marks[next - 1];
        let count = (position - marked) as usize;
        match self.marks.get(next).filter(|&&next| !are_in_step(mark, next)) {
            // A document may end inside what would be a character with the next.
            Some(&(_, end)) if count > 0 => {
                self.encoding.forward(&self.text[..end], offset, count) as u64
            }
            _ => (offset + count) as u64,
        }
    }

    /// What tells a stretch from others if it takes one more symbol on the left, in the same way as a code does.
    #[inline]
    pub(super) fn left(&self, start: u32) -> i32 {
        let before = start as usize - 1;
        if self.codes[before] < 0 { self.codes[before] } else { self.ahead[before] }
    }

    /// For how many symbols the stretches at two starts are alike, if that is among `lengths`. They are for the first.
    #[inline]
    pub(super) fn common(&self, starts: [u32; 2], lengths: std::ops::Range<u32>) -> Option<u32> {
        let [one, other] = starts
            .map(|start| self.codes[(start + lengths.start) as usize..].as_chunks::<CHUNK>().0);
        for (index, (one, other)) in lengths.step_by(CHUNK).zip(one.iter().zip(other)) {
            let differs = |lane: usize| differ(one[lane], other[lane], index as i32 + lane as i32);
            if (0..CHUNK).fold(false, |any, lane| any | differs(lane)) {
                return (0..CHUNK).find(|&lane| differs(lane)).map(|lane| index + lane as u32);
            }
        }
        None
    }
}

/// The least and the greatest of what some stretches have on their left.
#[derive(Clone, Copy)]
pub(super) struct Left(i32, i32);

impl Left {
    pub(super) const NONE: Self = Self(i32::MAX, i32::MIN);

    /// The same with those of some entries, whose lower halves are starts.
    #[inline]
    pub(super) fn and(self, codes: &Codes<'_>, entries: &[u64]) -> Self {
        let all = entries.iter().map(|&entry| codes.left(entry as u32));
        all.fold(self, |Self(least, most), left| Self(least.min(left), most.max(left)))
    }

    /// Whether stretches of this length are no longer all alike with one more symbol. A parameter on the left matters
    /// only once they are long enough to hold its next occurrence.
    #[inline]
    pub(super) fn is_maximal(self, length: u32) -> bool {
        differ(self.0, self.1, length as i32)
    }

    /// Whether that is so for any length.
    #[inline]
    pub(super) fn may_be_maximal(self) -> bool {
        self.is_maximal(NONE as u32)
    }
}
