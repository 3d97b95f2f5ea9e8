//! A match as callers see it. Strategies fill it in, and drivers only keep it and pass it on.

use std::fmt;
use std::ops::Range;

use crate::pattern::Result;
use crate::pattern::fallible::Grow;

/// A match with no more values than this needs no allocation.
const INLINE_VALUES: usize = 16;
/// In a packed match, this bit of the end says that the mismatches follow the variables. No offset has it.
const HAS_MISMATCHES: u64 = 1 << 63;

/// A stretch of the text, in the offsets of its match.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(C)]
pub struct Span {
    /// The offset of its first symbol.
    pub start: u64,
    /// The offset after its last symbol.
    pub end: u64,
}

impl Span {
    /// The span of a variable that a match has not passed.
    pub const UNBOUND: Self = Self { start: u64::MAX, end: u64::MAX };

    /// From the start to the end, for indexing the buffer that was searched; `None` if it is unbound.
    pub fn range(self) -> Option<Range<usize>> {
        (self != Self::UNBOUND).then_some(self.start as usize..self.end as usize)
    }
}

/// Where a pattern matched, and what its variables cover.
///
/// Offsets count bytes for the units `U8` and `Utf8`, and integers for the others.
#[derive(Clone)]
pub struct Match {
    start: u64,
    end: u64,
    pattern_index: usize,
    /// How many of the values are the key.
    key_length: usize,
    /// The number of variables. Their values and spans are in `few` if they fit, and otherwise in `many`.
    count: usize,
    few: ([u64; INLINE_VALUES], [Span; INLINE_VALUES]),
    many: (Vec<u64>, Vec<Span>),
    excused: Vec<u64>,
}

impl Match {
    pub(crate) fn new() -> Self {
        let (few, many) = (([0; _], [Span { start: 0, end: 0 }; _]), (Vec::new(), Vec::new()));
        Self {
            start: 0,
            end: 0,
            pattern_index: 0,
            key_length: 0,
            count: 0,
            few,
            many,
            excused: Vec::new(),
        }
    }

    /// The offset of the first symbol. It has 64 bits, since a stream may be longer than memory.
    pub fn start(&self) -> u64 {
        self.start
    }

    /// The offset after the last symbol.
    pub fn end(&self) -> u64 {
        self.end
    }

    /// From the start to the end, for indexing the buffer that was searched.
    pub fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// Each variable's value, in order of first occurrence: the symbol there, as it stands in the text.
    /// Where that occurrence is an image, it is the value that has this image.
    /// For a string or a group it is the first symbol covered, and it is 0 if there is none.
    /// Under [`Options::unify`](crate::Options::unify) it is what the variable stands for, which need not be in the text.
    pub fn values(&self) -> &[u64] {
        self.few.0.get(..self.count).unwrap_or(&self.many.0)
    }

    /// For each variable, what the occurrence that bound it covers, or [`Span::UNBOUND`].
    pub fn spans(&self) -> &[Span] {
        self.few.1.get(..self.count).unwrap_or(&self.many.1)
    }

    /// The shortest key that fits, from the match's start on; it is empty unless the options
    /// [ask for a key](crate::Options::key).
    ///
    /// These are the first of the [`values`](Self::values). Where the pattern has only wildcards under
    /// a symbol of the key, that symbol is unknown: it is 0 here, and its span is empty.
    pub fn key(&self) -> &[u64] {
        &self.values()[..self.key_length]
    }

    pub(super) fn set_key_length(&mut self, length: usize) {
        debug_assert!(length <= self.count);
        self.key_length = length;
    }

    /// How many symbols have been excused from their tests. It is 0 unless the pattern has a budget, such as
    /// [`Options::mismatches`](crate::Options::mismatches).
    pub fn mismatches(&self) -> usize {
        self.excused.len()
    }

    /// The offsets of those symbols, in rising order.
    pub fn excused(&self) -> &[u64] {
        &self.excused
    }

    #[cfg_attr(optimised, inline(always))]
    pub(super) fn set_excused(
        &mut self,
        offsets: impl ExactSizeIterator<Item = u64>,
    ) -> Result<()> {
        self.excused.clear();
        if offsets.len() > 0 {
            self.excused.try_reserve(offsets.len())?;
            self.excused.extend(offsets);
        }
        Ok(())
    }

    /// Which pattern of a set matched; 0 for a single pattern.
    pub fn pattern_index(&self) -> usize {
        self.pattern_index
    }

    /// Sets where the match lies and whose it is.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn place(&mut self, start: u64, end: u64, pattern_index: usize) {
        debug_assert!(start <= end);
        (self.start, self.end, self.pattern_index) = (start, end, pattern_index);
    }

    /// As `clone_from`, but it can fail.
    #[inline]
    pub(crate) fn copy_from(&mut self, other: &Self) -> Result<()> {
        self.place(other.start, other.end, other.pattern_index);
        self.key_length = other.key_length;
        let (values, spans) = self.variables_mut(other.count)?;
        values.copy_from_slice(other.values());
        spans.copy_from_slice(other.spans());
        self.set_excused(other.excused.iter().copied())
    }

    /// Appends the match to `words`, in as few of them as it needs. The first is its start.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn pack(&self, words: &mut Vec<u64>) -> Result<()> {
        // A set has fewer than 2³² patterns, a pattern fewer than 2²³ variables, and a key fewer than 2⁹.
        let numbers =
            (self.pattern_index as u64) << 32 | (self.key_length << 23 | self.count) as u64;
        let head = [
            self.start,
            self.end | if self.excused.is_empty() { 0 } else { HAS_MISMATCHES },
            numbers,
        ];
        words.try_reserve(head.len() + 3 * self.count)?;
        words.extend(head);
        for (&value, span) in self.values().iter().zip(self.spans()) {
            words.extend([value, span.start, span.end]);
        }
        if !self.excused.is_empty() {
            words.try_push(self.excused.len() as u64)?;
            words.try_extend(&self.excused)?;
        }
        Ok(())
    }

    /// Becomes the match that is packed at the start of `words`, and returns how many words it took.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn unpack(&mut self, words: &[u64]) -> Result<usize> {
        let (head @ &[start, end, numbers], rest) = words.split_first_chunk().expect("a match");
        self.place(start, end & !HAS_MISMATCHES, (numbers >> 32) as usize);
        self.key_length = (numbers as u32 >> 23) as usize;
        let (values, spans) = self.variables_mut(numbers as usize % (1 << 23))?;
        for ((value, span), &[first, start, end]) in
            values.iter_mut().zip(spans).zip(rest.as_chunks().0)
        {
            (*value, *span) = (first, Span { start, end });
        }
        let taken = head.len() + 3 * values.len();
        if end & HAS_MISMATCHES == 0 {
            self.excused.clear();
            return Ok(taken);
        }
        self.set_excused(words[taken + 1..][..words[taken] as usize].iter().copied())?;
        Ok(taken + 1 + self.excused.len())
    }

    /// Makes room for the values and the spans of `count` variables, and returns it.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn variables_mut(&mut self, count: usize) -> Result<(&mut [u64], &mut [Span])> {
        if count > INLINE_VALUES {
            return self.many_variables_mut(count);
        }
        self.count = count;
        Ok((&mut self.few.0[..count], &mut self.few.1[..count]))
    }

    #[inline(never)]
    fn many_variables_mut(&mut self, count: usize) -> Result<(&mut [u64], &mut [Span])> {
        self.many.0.try_resize(count, 0)?;
        self.many.1.try_resize(count, Span::UNBOUND)?;
        self.count = count;
        Ok((&mut self.many.0, &mut self.many.1))
    }
}

impl PartialEq for Match {
    fn eq(&self, other: &Self) -> bool {
        (self.start, self.end, self.pattern_index) == (other.start, other.end, other.pattern_index)
            && (self.values(), self.spans()) == (other.values(), other.spans())
            && self.excused == other.excused
    }
}

impl Eq for Match {}

impl fmt::Debug for Match {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Match")
            .field("start", &self.start)
            .field("end", &self.end)
            .field("values", &self.values())
            .field("spans", &self.spans())
            .field("key", &self.key())
            .field("excused", &self.excused)
            .field("pattern_index", &self.pattern_index)
            .finish()
    }
}
