//! The options that a pattern is compiled with: how its source is read, and what counts as a match.
//!
//! This file only holds the choices. The parsers and the strategies give them their effect.

use super::{
    ByteOrder, Cases, DEFAULT_STREAM_LIMIT, DEFAULT_TABLE_LIMIT, DEFAULT_WORK_LIMIT, Engine,
    InstructionSet, Key, Mode, Switches, SymbolSet, Syntax, Unify, Unit,
};

/// The settings that a pattern is compiled with.
///
/// ```
/// use varmatch::{Mode, Options, Syntax};
///
/// let options = Options::new().syntax(Syntax::Shape).mode(Mode::Function).lines(true);
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    pub(crate) syntax: Syntax,
    pub(crate) mode: Mode,
    pub(crate) is_mode_chosen: bool,
    pub(crate) unit: Unit,
    pub(crate) engine: Engine,
    pub(crate) byte_order: ByteOrder,
    lines: bool,
    pub(crate) line_by_line: bool,
    ignore_case: bool,
    pub(crate) dna: bool,
    pub(crate) non_overlapping: bool,
    pub(crate) whole_word: bool,
    pub(crate) whole_line: bool,
    pub(crate) threads: usize,
    pub(crate) domain: Option<SymbolSet>,
    pub(crate) key: Option<Key>,
    pub(crate) parameters: Option<SymbolSet>,
    pub(crate) unify: Option<Unify>,
    pub(crate) mismatches: usize,
    pub(crate) table_limit: usize,
    pub(crate) work_limit: u64,
    pub(crate) stream_limit: usize,
    pub(crate) instruction_set: Option<InstructionSet>,
    pub(crate) interrupt: Option<fn() -> bool>,
    pub(crate) switches: Switches,
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

impl Options {
    /// The text syntax, injective mode, bytes, the automatic engine, one thread and no flag.
    pub const fn new() -> Self {
        Self {
            syntax: Syntax::Text,
            mode: Mode::Injective,
            is_mode_chosen: false,
            unit: Unit::U8,
            engine: Engine::Auto,
            byte_order: ByteOrder::Native,
            lines: false,
            line_by_line: false,
            ignore_case: false,
            dna: false,
            non_overlapping: false,
            whole_word: false,
            whole_line: false,
            threads: 0,
            domain: None,
            key: None,
            parameters: None,
            unify: None,
            mismatches: 0,
            table_limit: DEFAULT_TABLE_LIMIT,
            work_limit: DEFAULT_WORK_LIMIT,
            stream_limit: DEFAULT_STREAM_LIMIT,
            instruction_set: None,
            interrupt: None,
            switches: Switches::NONE,
        }
    }

    /// The notation of the source.
    pub fn syntax(self, syntax: Syntax) -> Self {
        Self { syntax, ..self }
    }

    /// The rule on the values of different variables.
    pub fn mode(self, mode: Mode) -> Self {
        Self { mode, is_mode_chosen: true, ..self }
    }

    /// What one symbol of the text is.
    pub fn unit(self, unit: Unit) -> Self {
        Self { unit, ..self }
    }

    /// The algorithm that searches.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// The byte order of wide units. It has no effect on the others.
    pub fn byte_order(self, byte_order: ByteOrder) -> Self {
        Self { byte_order, ..self }
    }

    /// Keeps sets and variables from covering `\n` or `\r`.
    pub fn lines(self, lines: bool) -> Self {
        Self { lines, ..self }
    }

    /// Searches each line as a text of its own, as grep does. It implies [`lines`](Self::lines). No
    /// constant covers `\n` or `\r` either, and `\A`, `\z` and `\Z` hold at the ends of each line.
    pub fn line_by_line(self, line_by_line: bool) -> Self {
        Self { line_by_line, ..self }
    }

    /// Folds text and pattern first: by Unicode's simple folding for [`Unit::Utf8`], by ASCII's
    /// otherwise. A match's values are still the symbols as they stand in the text.
    pub fn ignore_case(self, ignore_case: bool) -> Self {
        Self { ignore_case, ..self }
    }

    /// Reads letters as bases. Case is ignored, `U` is `T`, and constants are IUPAC codes, such as `R`
    /// for `A` or `G`. A variable covers only `A`, `C`, `G` and `T`, and only `N` and `.` cover any other
    /// letter of the text.
    pub fn dna(self, dna: bool) -> Self {
        Self { dna, ..self }
    }

    /// After a match, goes on at its end.
    pub fn non_overlapping(self, non_overlapping: bool) -> Self {
        Self { non_overlapping, ..self }
    }

    /// Takes only matches with no word symbol just before or just after them, like `grep -w`.
    pub fn whole_word(self, whole_word: bool) -> Self {
        Self { whole_word, ..self }
    }

    /// Takes only matches that start and end where a line does, like `grep -x`.
    pub fn whole_line(self, whole_line: bool) -> Self {
        Self { whole_line, ..self }
    }

    /// How many threads may search one buffer. With 0 or 1 the calling thread searches alone.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Restricts every variable to a set, whose symbols must fit the unit.
    pub fn domain(self, domain: SymbolSet) -> Self {
        Self { domain: Some(domain), ..self }
    }

    /// Finds a pattern without variables, or an example, under an unknown repeating key.
    /// [`Match::key`](crate::Match::key) gives the key, whose symbols the domain restricts.
    pub fn key(self, key: Key) -> Self {
        Self { key: Some(key), ..self }
    }

    /// Makes variables of only those symbols of an example that are in the set, and restricts them to
    /// it. The example's other symbols stay constants.
    pub fn parameters(self, parameters: SymbolSet) -> Self {
        Self { parameters: Some(parameters), ..self }
    }

    /// Makes the [`parameters`](Self::parameters) variables in the text too. The example then matches
    /// wherever substituting symbols for variables can make it equal to the text. In injective mode, a
    /// substitution gives different variables different symbols.
    ///
    /// A variable's value is the constant that it must stand for. If there is none, it is the first of
    /// the text's variables that it must equal.
    ///
    /// ```
    /// use varmatch::{Options, Pattern, SymbolSet, Syntax, Unify};
    ///
    /// let capitals = SymbolSet::new([b'A'.into()..=b'Z'.into()])?;
    /// let options = Options::new().syntax(Syntax::Like).parameters(capitals).unify(Unify::Two);
    /// let found = Pattern::compile("f(X,b)", &options)?.find("g(f(a,Y))")?.unwrap();
    /// assert_eq!((found.range(), found.values()), (2..8, &[b'a'.into()][..]));
    /// # Ok::<(), varmatch::Error>(())
    /// ```
    pub fn unify(self, unify: Unify) -> Self {
        Self { unify: Some(unify), ..self }
    }

    /// Excuses up to so many symbols of a match from their tests. Nothing is inserted or deleted.
    /// [`Match::mismatches`](crate::Match::mismatches) tells how many a match has.
    ///
    /// ```
    /// use varmatch::{Options, Pattern};
    ///
    /// let found = Pattern::compile("{x}{4}", &Options::new().mismatches(1))?.find("baaa")?.unwrap();
    /// assert_eq!((found.excused(), found.values()), (&[0][..], &[b'a'.into()][..]));
    /// # Ok::<(), varmatch::Error>(())
    /// ```
    pub fn mismatches(self, mismatches: usize) -> Self {
        Self { mismatches, ..self }
    }

    /// The bytes that an engine's tables may take. Past it [`Engine::Auto`] takes another engine,
    /// and a forced one is refused. It also bounds what a search remembers in order to backtrack.
    pub fn table_limit(self, table_limit: usize) -> Self {
        Self { table_limit, ..self }
    }

    /// The steps that a search for a pattern of varying length may take. It regains a 500,000th of
    /// them for each symbol that it passes, so only a text that stays hard uses them up. The search
    /// then ends with [`ErrorKind::Limit`](crate::ErrorKind::Limit).
    pub fn work_limit(self, work_limit: u64) -> Self {
        Self { work_limit, ..self }
    }

    /// The bytes that a stream may hold from its first undecided start on, for a pattern of varying
    /// length. Past them the search ends with [`ErrorKind::Limit`](crate::ErrorKind::Limit).
    pub fn stream_limit(self, stream_limit: usize) -> Self {
        Self { stream_limit, ..self }
    }

    /// Uses nothing better than this instruction set, as `VARMATCH_ISA` does.
    pub fn instruction_set(self, cap: InstructionSet) -> Self {
        Self { instruction_set: Some(cap), ..self }
    }

    /// Gives every search what [`Search::interrupt`](crate::Search::interrupt) gives one.
    pub fn interrupt(self, is_interrupted: fn() -> bool) -> Self {
        Self { interrupt: Some(is_interrupted), ..self }
    }

    /// Forces stages of the filter for patterns of varying length, as `VARMATCH_STAGES` does. It is for tests and
    /// measurements, and changes no result.
    ///
    /// The list has commas between its names, which [`explain`](crate::Pattern::explain) shows. A name makes its
    /// stage run everywhere, `-name` turns it off, and `-all` turns off those that are not named. A later version
    /// may have other stages, so an unknown name has no effect.
    pub fn stages(self, list: &str) -> Self {
        Self { switches: Switches::new(list), ..self }
    }

    /// Whether sets and variables are kept off line ends.
    pub(crate) fn keeps_lines(&self) -> bool {
        self.lines || self.line_by_line
    }

    pub(crate) fn ignores_case(&self) -> bool {
        self.ignore_case || self.dna
    }

    /// What ignoring case means, whether the options or a part of the pattern ask for it.
    pub(crate) fn cases(&self) -> Cases {
        if self.dna { Cases::Dna } else { Cases::Of(self.unit) }
    }

    /// Whether the mode and the domain apply. They do not to the groups of a regex.
    pub(crate) fn has_variables(&self) -> bool {
        self.syntax != Syntax::Regex
    }

    /// Whether the text's integers are not in the machine's byte order.
    pub(crate) fn swaps_bytes(&self) -> bool {
        let foreign = if cfg!(target_endian = "big") { ByteOrder::Little } else { ByteOrder::Big };
        self.unit.bytes() > 1 && self.byte_order == foreign
    }

    /// `symbol` as the engines compare it.
    #[inline]
    pub(crate) fn folded(&self, symbol: u64) -> u64 {
        if self.ignores_case() { self.cases().fold(symbol) } else { symbol }
    }
}
