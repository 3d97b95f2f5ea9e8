//! A compiled pattern, and the searches of one buffer.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use super::compiled::{Compiled, Marks};
use super::found::Match;
use super::input::{Text, check_offset, text_bytes};
use super::matches::Matches;
use super::source::{Piece, Report, Search, count_in_buffer, search_buffer};
use super::stream::Stream;
use crate::engine::{Flow, Output};
use crate::pattern::{Cell, Draft, Element, InstructionSet, Options, Result, Unit};
use crate::syntax;
use crate::text::{Reading, Symbols};
use crate::vector::{Isa, ones};

/// This many starts are searched before anything is set up, for short texts and near matches.
const SHORTCUT_STARTS: usize = 512;

/// A compiled pattern. It never changes, so threads share it freely, and a clone is cheap.
///
/// A search reports every match, overlapping ones too, by rising start. Offsets count bytes for the
/// units `U8` and `Utf8`, and integers for the others. A search fails only if the text does not suit
/// the unit, if an offset is past its end, or if memory runs out.
///
/// ```
/// let pattern = varmatch::Pattern::new("{x}{y}{y}{x}")?;
/// let found = pattern.find("at noon")?.unwrap();
/// assert_eq!(found.range(), 3..7);
/// assert_eq!(found.values(), [b'n'.into(), b'o'.into()]);
/// # Ok::<(), varmatch::Error>(())
/// ```
#[derive(Clone)]
pub struct Pattern(pub(super) Arc<Compiled>);

impl Pattern {
    /// Compiles a source in the text syntax, for bytes, with the default [`Options`].
    pub fn new(source: impl AsRef<[u8]>) -> Result<Self> {
        Self::compile(source, &Options::new())
    }

    /// Compiles a source in the syntax that `options` name.
    pub fn compile(source: impl AsRef<[u8]>, options: &Options) -> Result<Self> {
        Self::from_draft(syntax::parse(source.as_ref(), options)?, options)
    }

    /// Compiles a list of elements. An error's offset is an index into it.
    pub fn from_elements(elements: &[Element], options: &Options) -> Result<Self> {
        Self::from_draft(syntax::from_elements(elements, options)?, options)
    }

    /// Compiles the shape of an example: each distinct symbol in it becomes a variable. The example
    /// is read as a text is, in the unit and byte order of `options`.
    pub fn from_example(example: &(impl Text + ?Sized), options: &Options) -> Result<Self> {
        let reading = Reading::new(options, Isa::Portable);
        Self::from_draft(
            syntax::from_example(reading.symbols(text_bytes(example, &reading)?), options)?,
            options,
        )
    }

    fn from_draft(draft: Draft, options: &Options) -> Result<Self> {
        Ok(Self(Arc::new(Compiled::new(
            draft,
            options,
            Isa::best(options.instruction_set)?,
            true,
        )?)))
    }

    /// The number of symbols that a match covers.
    pub fn length(&self) -> usize {
        self.0.matcher.length()
    }

    /// The unit that it was compiled for.
    pub fn unit(&self) -> Unit {
        self.0.settings.reading.unit
    }

    /// The instruction set that it searches with.
    pub fn instruction_set(&self) -> InstructionSet {
        self.0.matcher.isa().name()
    }

    /// The number of variables, and so of a match's values.
    pub fn variable_count(&self) -> usize {
        self.0.matcher.problem.variables.len()
    }

    /// The name of a variable. Variables are numbered by first occurrence.
    pub fn variable_name(&self, index: usize) -> Option<&str> {
        self.0.names.get(index)
    }

    pub(crate) fn variable_name_with_nul(&self, index: usize) -> Option<&str> {
        self.0.names.get_with_nul(index)
    }

    /// The number of the variable with this name.
    pub fn variable_index(&self, name: &str) -> Option<usize> {
        self.0.names.index_of(name)
    }

    /// The number of the variable that covers a match's symbol at `position`, if a variable does.
    pub fn variable_at(&self, position: usize) -> Option<usize> {
        match self.0.matcher.problem.cells.get(position)? {
            Cell::Variable(index) => Some(*index as usize),
            _ => None,
        }
    }

    /// The engine, the instruction set and the constraints, as lines for people. The wording may change.
    pub fn explain(&self) -> String {
        self.0.explain()
    }

    /// The number of matches.
    pub fn count(&self, text: &(impl Text + ?Sized)) -> Result<usize> {
        self.count_bytes(self.bytes(text)?)
    }

    /// Fills `starts` with the first starts at or after `from`, and returns how many it wrote.
    /// Assertions still see the text before `from`.
    pub fn find_all(
        &self,
        text: &(impl Text + ?Sized),
        from: usize,
        starts: &mut [usize],
    ) -> Result<usize> {
        self.find_starts(self.piece(self.bytes(text)?, from)?, starts)
    }

    /// The first match.
    pub fn find(&self, text: &(impl Text + ?Sized)) -> Result<Option<Match>> {
        self.first_match(self.piece(self.bytes(text)?, 0)?)
    }

    /// The match that begins at `start`, if there is one.
    pub fn match_at(&self, text: &(impl Text + ?Sized), start: usize) -> Result<Option<Match>> {
        let mut piece = self.piece(self.bytes(text)?, start)?;
        piece.starts.end = piece.starts.end.min(start + 1);
        self.first_match(piece)
    }

    /// An iterator over the matches. It searches on the calling thread alone.
    pub fn find_iter<'a>(&'a self, text: &'a (impl Text + ?Sized)) -> Matches<'a> {
        Matches::new(&self.0, self.bytes(text).and_then(|text| self.piece(text, 0)))
    }

    /// Calls `on_match` for each match, on this thread, until it breaks. Returns whether it did.
    pub fn scan(
        &self,
        text: &(impl Text + ?Sized),
        mut on_match: impl FnMut(&Match) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        search_buffer(&*self.0, self.bytes(text)?, &mut Report::Matches(&mut on_match))
    }

    /// Opens a search of a text that comes in chunks.
    pub fn stream(&self) -> Result<Stream> {
        Ok(Stream::new(Arc::clone(&self.0)))
    }

    #[inline(always)]
    fn bytes<'t>(&self, text: &'t (impl Text + ?Sized)) -> Result<&'t [u8]> {
        text_bytes(text, &self.0.settings.reading)
    }

    #[inline(always)]
    fn piece<'t>(&self, text: &'t [u8], from: usize) -> Result<Piece<'t>> {
        let length = self.0.settings.reading.length(text);
        check_offset(from, length).map(|()| Piece { text, starts: from..length, base: 0 })
    }

    #[inline]
    fn count_bytes(&self, text: &[u8]) -> Result<usize> {
        let symbols = Symbols::new(text, self.0.settings.reading.width);
        if !self.0.has_shortcut || symbols.len() > SHORTCUT_STARTS {
            return count_in_buffer(&*self.0, text);
        }
        let (mut count, mut next) = (0, 0);
        while next < symbols.len() {
            let (first, bits) = self.0.matcher.first_matches(symbols, next..symbols.len());
            (count, next) = (count + bits.count_ones() as usize, first + 64);
        }
        Ok(count)
    }

    #[inline]
    fn find_starts(&self, mut piece: Piece<'_>, starts: &mut [usize]) -> Result<usize> {
        let mut written = 0;
        if self.0.has_shortcut {
            let symbols = Symbols::new(piece.text, self.0.settings.reading.width);
            let end = piece.starts.end.min(piece.starts.start + SHORTCUT_STARTS);
            while piece.starts.start < end && written < starts.len() {
                let (first, bits) = self.0.matcher.first_matches(symbols, piece.starts.start..end);
                for (start, bit) in starts[written..].iter_mut().zip(ones(bits)) {
                    (*start, written) = (first + bit, written + 1);
                }
                piece.starts.start = end.min(first + 64);
            }
        }
        if written == starts.len() || piece.starts.is_empty() {
            return Ok(written);
        }
        self.find_further_starts(&piece, &mut starts[written..]).map(|more| written + more)
    }

    #[inline(never)]
    fn find_further_starts(&self, piece: &Piece<'_>, starts: &mut [usize]) -> Result<usize> {
        let mut written = 0;
        let mut keep = |found: &[usize]| {
            let count = found.len().min(starts.len() - written);
            if count == 1 {
                starts[written] = found[0];
            } else {
                starts[written..][..count].copy_from_slice(&found[..count]);
            }
            written += count;
            if written < starts.len() { Flow::Continue(()) } else { Flow::Break(()) }
        };
        Search::new(&*self.0).hits(&self.0, piece, &mut Output::Starts(&mut keep)).map(|_| written)
    }

    fn first_match(&self, piece: Piece<'_>) -> Result<Option<Match>> {
        let (mut start, mut found) = ([0], Match::new());
        if self.find_starts(piece.clone(), &mut start)? == 0 {
            return Ok(None);
        }
        self.0.read_match(&piece, start[0], &mut Marks::default(), &mut found).map(|()| Some(found))
    }
}

impl fmt::Debug for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pattern")
            .field("length", &self.length())
            .field("variable_count", &self.variable_count())
            .field("unit", &self.unit())
            .finish_non_exhaustive()
    }
}
