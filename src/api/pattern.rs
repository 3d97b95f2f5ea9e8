//! A compiled pattern, and the searches of one buffer.

use std::convert::identity;
use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use super::buffer::{self, input_with};
use super::matches::Matches;
use super::source::{Parse, Source};
use super::stream::Stream;
use super::text::{Text, input, text_bytes};
use crate::pattern::{
    Closing, Element, Flags, InstructionSet, Names, Options, Result, Search, Stop, Tree, Unit,
    Warning, outcome,
};
use crate::search::{MatchIterator, Searcher};
use crate::strategy::{self, Input, Match, Quick, Sink, Span, Strategy};
use crate::syntax;
use crate::text::Encoding;
use crate::vector::Isa;

/// A compiled pattern. It never changes, so threads share it freely, and a clone is cheap.
///
/// A search reports every match, overlapping ones too, by rising start. Offsets count bytes for the
/// units `U8` and `Utf8`, and integers for the others. A search fails only if the text does not suit
/// the unit, if an offset is past its end, if memory runs out, or if a pattern of varying length passes
/// the [work limit](Options::work_limit).
///
/// ```
/// let pattern = varmatch::Pattern::new("{x}{y}{y}{x}")?;
/// let found = pattern.find("at noon")?.unwrap();
/// assert_eq!(found.range(), 3..7);
/// assert_eq!(found.values(), [b'n'.into(), b'o'.into()]);
/// # Ok::<(), varmatch::Error>(())
/// ```
#[derive(Clone)]
pub struct Pattern(pub(super) Searcher, Facts);

/// What a pattern tells of its source, and no search needs.
#[derive(Clone)]
struct Facts {
    warnings: Option<Arc<[Warning]>>,
    closing: Closing,
    has_images: bool,
    has_budget: bool,
    min_length: usize,
    source: Option<Arc<Source>>,
}

impl Pattern {
    /// Compiles a source in the text syntax, for bytes, with the default [`Options`].
    pub fn new(source: impl AsRef<[u8]>) -> Result<Self> {
        Self::compile(source, &Options::new())
    }

    /// Compiles a source in the syntax that `options` name.
    pub fn compile(source: impl AsRef<[u8]>, options: &Options) -> Result<Self> {
        Self::from_source(source.as_ref(), syntax::parse, options)
    }

    /// Compiles a list of elements. An error's offset is an index into it.
    pub fn from_elements(elements: &[Element], options: &Options) -> Result<Self> {
        Self::from_tree(syntax::from_elements(elements, options)?, options)
    }

    /// Compiles the shape of an example: each distinct symbol in it becomes a variable. The example
    /// is read as a text is, in the unit and byte order of `options`.
    pub fn from_example(example: &(impl Text + ?Sized), options: &Options) -> Result<Self> {
        let example = text_bytes(example, &Encoding::new(options, Isa::Portable))?;
        Self::from_source(example, example_tree, options)
    }

    fn from_source(source: &[u8], parse: Parse, options: &Options) -> Result<Self> {
        let mut pattern = Self::from_tree(parse(source, options)?, options)?;
        if !pattern.is_chained() {
            pattern.1.source = Source::keep(source, parse, options)?;
        }
        Ok(pattern)
    }

    fn from_tree(tree: Tree, options: &Options) -> Result<Self> {
        Self::with_strategy(tree, options, |tree| strategy::for_pattern(tree, options))
    }

    pub(super) fn with_strategy(
        mut tree: Tree,
        options: &Options,
        choose: impl FnOnce(Tree) -> Result<Arc<dyn Strategy>>,
    ) -> Result<Self> {
        let warnings = Some(std::mem::take(&mut tree.warnings.0)).filter(|all| !all.is_empty());
        let (closing, has_images) =
            (Closing::of(&tree)?, options.key.is_some() || tree.has_images());
        let facts = Facts {
            warnings: warnings.map(Arc::from),
            closing,
            has_images,
            has_budget: tree.has_budget,
            min_length: tree.least_reported(),
            source: None,
        };
        Ok(Self(Searcher::new(choose(tree)?, options), facts))
    }

    /// Where the source probably does not mean what its writer thinks: at most one of each kind, by
    /// rising offset. Show them to whoever wrote it. A later version may give more.
    ///
    /// ```
    /// use varmatch::{Pattern, WarningKind};
    ///
    /// let pattern = Pattern::new("{x}[^{x}]{x}")?;
    /// assert_eq!(pattern.warnings()[0].kind(), WarningKind::VariableInSet);
    /// assert!(Pattern::new("{x}{!x}{x}")?.warnings().is_empty());
    /// # Ok::<(), varmatch::Error>(())
    /// ```
    pub fn warnings(&self) -> &[Warning] {
        self.1.warnings.as_deref().unwrap_or_default()
    }

    /// The number of symbols that a match covers. If that varies, it is the least.
    pub fn length(&self) -> usize {
        self.min_length()
    }

    /// No match covers fewer symbols than this.
    pub fn min_length(&self) -> usize {
        self.1.min_length
    }

    /// No match covers more symbols than this. It is `None` if there is no bound.
    pub fn max_length(&self) -> Option<usize> {
        self.0.strategy.properties().lengths.greatest
    }

    /// The most symbols before a start, and from a start on, that decide the match there. The second is
    /// `None` if there is no bound. A caller who divides a text must let the parts overlap by these, and can do
    /// so only if the pattern [is not chained](Self::is_chained).
    pub fn context(&self) -> (usize, Option<usize>) {
        let properties = self.0.strategy.properties();
        (properties.behind, properties.reach)
    }

    /// Whether it is a regex with `\K`, `\G` or `(*SKIP)`. Each attempt of a search then depends on how the last has
    /// ended, so the parts of a text cannot be searched apart.
    pub fn is_chained(&self) -> bool {
        self.0.strategy.properties().chaining.any()
    }

    /// Whether a variable is a string variable or a group, and so may cover any number of symbols.
    pub fn is_string_variable(&self, index: usize) -> bool {
        self.0.strategy.properties().strings.get(index).is_some_and(|&is_string| is_string)
    }

    /// Whether it has a key or an image, such as `{x+1}` or `{~w}`, and so computes with the numbers of symbols.
    pub fn has_images(&self) -> bool {
        self.1.has_images
    }

    /// Whether it has a budget of [mismatches](Options::mismatches), for the whole or for a part.
    pub fn has_budget(&self) -> bool {
        self.1.has_budget
    }

    /// The unit that it was compiled for.
    pub fn unit(&self) -> Unit {
        self.0.encoding.unit
    }

    /// The instruction set that it searches with.
    pub fn instruction_set(&self) -> InstructionSet {
        self.0.encoding.isa.name()
    }

    /// The number of variables, and so of a match's values.
    pub fn variable_count(&self) -> usize {
        self.names().len()
    }

    /// The name of a variable. Variables are numbered by first occurrence.
    pub fn variable_name(&self, index: usize) -> Option<&str> {
        self.names().get(index)
    }

    #[cfg_attr(not(c_api), allow(dead_code))]
    pub(crate) fn variable_name_with_nul(&self, index: usize) -> Option<&str> {
        self.names().get_with_nul(index)
    }

    /// The number of the variable with this name. If groups share it, that is the first of them.
    pub fn variable_index(&self, name: &str) -> Option<usize> {
        self.names().index_of(name)
    }

    /// The number of the variable that covers a match's symbol at `position`, if a variable does.
    /// It is always `None` for a pattern whose matches differ in where their variables lie.
    pub fn variable_at(&self, position: usize) -> Option<usize> {
        self.0.strategy.variable_at(position)
    }

    /// The variable that a match with these [spans](Match::spans) bound last, if it bound any. A group
    /// is bound where it ends, and so after the groups inside it. Of those in one repeat, the one that
    /// ends latest in the text counts as the last.
    ///
    /// ```
    /// let pattern = varmatch::Pattern::new(r"{pair:{a}{b}}(-{c})?")?;
    /// let last = |text| pattern.last_variable(pattern.find(text).unwrap().unwrap().spans());
    /// assert_eq!((last("xy"), last("xy-z")), (Some(0), Some(3)));
    /// # Ok::<(), varmatch::Error>(())
    /// ```
    pub fn last_variable(&self, spans: &[Span]) -> Option<usize> {
        let bound = spans.iter().enumerate().filter(|(_, span)| **span != Span::UNBOUND);
        bound
            .max_by_key(|&(index, span)| self.1.closing.time(index, span.end))
            .map(|(index, _)| index)
    }

    /// The engine, the instruction set and the constraints, as lines for people. The wording may change.
    pub fn explain(&self) -> String {
        self.0.strategy.explain()
    }

    /// The number of matches.
    pub fn count(&self, text: &(impl Text + ?Sized)) -> Result<usize> {
        buffer::count(&self.0, text)
    }

    /// As [`count`](Self::count), with the settings of one search.
    pub fn count_with(&self, text: &(impl Text + ?Sized), search: &Search<'_>) -> Result<usize> {
        buffer::count_with(&self.0, text, search)
    }

    /// Fills `starts` with the first starts at or after `from`, and returns how many it wrote.
    /// Assertions still see the text before `from`.
    pub fn find_all(
        &self,
        text: &(impl Text + ?Sized),
        from: usize,
        starts: &mut [usize],
    ) -> Result<usize> {
        self.store_starts(text, from, starts, identity)
    }

    /// As [`find_all`](Self::find_all), but with the end of each match too.
    pub fn find_spans(
        &self,
        text: &(impl Text + ?Sized),
        from: usize,
        spans: &mut [Span],
    ) -> Result<usize> {
        self.store_spans(text, from, spans, identity)
    }

    /// The first match.
    pub fn find(&self, text: &(impl Text + ?Sized)) -> Result<Option<Match>> {
        let input = input(text, 0, &self.0)?;
        if self.0.screens_out(input.text, 0) { Ok(None) } else { self.first_match(&input) }
    }

    /// The first match that the settings take. Its cost does not depend on the text after the match, and a loop of
    /// calls through a long text takes about as long as a scan.
    pub fn find_with(
        &self,
        text: &(impl Text + ?Sized),
        search: &Search<'_>,
    ) -> Result<Option<Match>> {
        let (mut first, mut copied) = (None, Ok(()));
        self.take_first(text, search, &mut |found| {
            copied = first.insert(Match::new()).copy_from(found)
        })?;
        copied.map(|()| first)
    }

    /// The match that begins at `start`, if there is one. `\K` may make it report a later start.
    pub fn match_at(&self, text: &(impl Text + ?Sized), start: usize) -> Result<Option<Match>> {
        let input = input(text, start, &self.0)?.at(start..start + 1);
        if self.0.strategy.rules_out(input.text, start) {
            Ok(None)
        } else {
            self.first_match(&input)
        }
    }

    /// An iterator over the matches. It searches on the calling thread alone.
    pub fn find_iter<'a>(&'a self, text: &'a (impl Text + ?Sized)) -> Matches<'a> {
        Matches(MatchIterator::new(&*self.0.strategy, input(text, 0, &self.0)))
    }

    /// Calls `on_match` for each match, on this thread, until it breaks. Returns whether it did.
    pub fn scan(
        &self,
        text: &(impl Text + ?Sized),
        mut on_match: impl FnMut(&Match) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        self.0.scan(input(text, 0, &self.0)?, &mut on_match)
    }

    /// As [`scan`](Self::scan), for the starts at or after `from`. Assertions still see the text before it.
    pub fn scan_from(
        &self,
        text: &(impl Text + ?Sized),
        from: usize,
        mut on_match: impl FnMut(&Match) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        self.0.scan(input(text, from, &self.0)?, &mut on_match)
    }

    /// As [`scan`](Self::scan), with the settings of one search.
    pub fn scan_with(
        &self,
        text: &(impl Text + ?Sized),
        search: &Search<'_>,
        mut on_match: impl FnMut(&Match) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        buffer::scan_with(&self.0, text, search, &mut on_match)
    }

    /// Opens a search of a text that comes in chunks.
    pub fn stream(&self) -> Result<Stream> {
        Ok(Stream::new(self.0.clone()))
    }

    pub(super) fn source(&self) -> Option<&Source> {
        self.1.source.as_deref()
    }

    fn names(&self) -> &Names {
        &self.0.strategy.properties().names
    }

    /// As `find_with`, but it lends the match to `take`, and tells whether there is one.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn take_first(
        &self,
        text: &(impl Text + ?Sized),
        search: &Search<'_>,
        take: &mut dyn FnMut(&Match),
    ) -> Result<bool> {
        let is_anchored = search.flags.has(Flags::ANCHORED);
        match !is_anchored && self.0.screens_out(text_bytes(text, &self.0.encoding)?, search.from) {
            true => Ok(false),
            false => self.take_unscreened(text, search, take),
        }
    }

    /// It stands apart so that a line without a match costs nothing but the screen.
    #[inline(never)]
    fn take_unscreened(
        &self,
        text: &(impl Text + ?Sized),
        search: &Search<'_>,
        take: &mut dyn FnMut(&Match),
    ) -> Result<bool> {
        self.0.find(input_with(text, &self.0.settings_for(search), &self.0)?, take)
    }

    /// As `find_all`, for places of any type, since those of C may be uninitialised.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn store_starts<T>(
        &self,
        text: &(impl Text + ?Sized),
        from: usize,
        starts: &mut [T],
        stored: impl Fn(usize) -> T,
    ) -> Result<usize> {
        let mut input = input(text, from, &self.0)?;
        match starts {
            [] => return Ok(0),
            [_] if self.0.screens_out(input.text, from) => return Ok(0),
            [only] => match self.0.strategy.first_quickly(input.text, from) {
                Quick::Found(start) => {
                    *only = stored(start);
                    return Ok(1);
                }
                Quick::NoneBefore(next) if next >= input.starts.end => return Ok(0),
                Quick::NoneBefore(next) if next > from => input.starts.start = next,
                Quick::NoneBefore(_) if self.max_length() == Some(self.min_length()) => {}
                Quick::NoneBefore(_) => {
                    return self
                        .0
                        .find(input, &mut |found| *only = stored(found.range().start))
                        .map(usize::from);
                }
            },
            _ => {}
        }
        let mut written = 0;
        let mut keep = |found: &[usize]| {
            let count = found.len().min(starts.len() - written);
            // One start is the usual case, and is not worth a call of `memcpy`.
            if count == 1 {
                starts[written] = stored(found[0]);
            } else {
                let places = starts[written..].iter_mut().zip(found);
                places.for_each(|(place, &start)| *place = stored(start));
            }
            written += count;
            if written < starts.len() { Ok(()) } else { Err(Stop::Enough) }
        };
        outcome(self.0.search_once(&input, &mut Sink::Starts(&mut keep))).map(|_| written)
    }

    /// The same for `find_spans`.
    pub(crate) fn store_spans<T>(
        &self,
        text: &(impl Text + ?Sized),
        from: usize,
        spans: &mut [T],
        stored: impl Fn(Span) -> T,
    ) -> Result<usize> {
        let input = input(text, from, &self.0)?;
        let stored = |found: &Match| stored(Span { start: found.start(), end: found.end() });
        match spans {
            [] => return Ok(0),
            [only] => {
                return self.0.find(input, &mut |found| *only = stored(found)).map(usize::from);
            }
            _ => {}
        }
        let mut written = 0;
        let mut keep = |found: &Match| {
            spans[written] = stored(found);
            written += 1;
            if written < spans.len() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        outcome(self.0.search_once(&input, &mut Sink::Matches(&mut keep))).map(|_| written)
    }

    fn first_match(&self, input: &Input<'_>) -> Result<Option<Match>> {
        // A match is large, so a search that finds none neither makes nor moves one.
        let (mut first, mut copied) = (None, Ok(()));
        let mut keep = |found: &Match| {
            copied = first.insert(Match::new()).copy_from(found);
            ControlFlow::Break(())
        };
        match outcome(self.0.search_once(input, &mut Sink::Matches(&mut keep)))? {
            ControlFlow::Continue(_) => Ok(None),
            ControlFlow::Break(()) => copied.map(|()| first),
        }
    }
}

pub(super) fn example_tree(example: &(impl Text + ?Sized), options: &Options) -> Result<Tree> {
    let encoding = Encoding::new(options, Isa::Portable);
    syntax::from_example(encoding.symbols(text_bytes(example, &encoding)?), options)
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
