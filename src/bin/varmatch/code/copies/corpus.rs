//! The tokens of all files as one text, and the way from a place in that back to its file.

use std::collections::TryReserveError;
use std::ops::{Range, RangeInclusive};

use foldhash::{HashMap, HashSet};
use memchr::memchr_iter;

use super::omissions::excluded;
use crate::code::symbol::{Class, MAX_ID, Symbol, flat, id};
use crate::code::tokens::Tokens;

#[derive(Default)]
pub struct Corpus {
    pub(super) symbols: Vec<Symbol>,
    /// They are in the order in which they were added, which may differ from run to run.
    files: Vec<(usize, File)>,
    ids: HashMap<Box<[u8]>, u32>,
    /// By id, once all files are in.
    spellings: Vec<Box<[u8]>>,
}

struct File {
    /// Its place in the order of the output.
    number: usize,
    path: Vec<u8>,
    /// For each line with a token, the index of its first one and the line's number.
    lines: Vec<[u32; 2]>,
    /// The text and each token's bytes, if they are to be shown.
    source: Option<(Vec<u8>, Vec<[u32; 2]>)>,
}

/// A file that is ready to be added.
pub struct Document<'t> {
    file: File,
    symbols: Vec<Symbol>,
    spellings: Vec<&'t [u8]>,
    /// Whether a comment begins an excluded stretch that none ends.
    pub has_open_exclusion: bool,
}

/// Where one copy stands.
pub struct Place<'a> {
    pub path: &'a [u8],
    pub lines: RangeInclusive<u32>,
    /// How many of those have code.
    pub code_lines: usize,
}

/// A piece of a copy's text, with its token if it is one.
pub type Shown<'a> = (&'a [u8], Option<usize>);

impl<'t> Document<'t> {
    pub fn new(
        number: usize,
        path: &[u8],
        (text, tokens): (&[u8], Tokens<'t>),
        keeps_text: bool,
    ) -> Self {
        let (mut lines, mut ends, mut line) =
            (Vec::<[u32; 2]>::new(), memchr_iter(b'\n', text).peekable(), 1);
        for (index, span) in (0..).zip(&tokens.spans) {
            while ends.next_if(|&end| end < span[0] as usize).is_some() {
                line += 1;
            }
            if lines.last().is_none_or(|&[_, last]| last != line) {
                lines.push([index, line]);
            }
        }
        lines.shrink_to_fit();
        let ((stretches, has_open_exclusion), Tokens { mut symbols, spans, words, .. }) =
            (excluded(text, &tokens), tokens);
        stretches.into_iter().for_each(|stretch| symbols[stretch].fill(Class::Excluded.with(0)));
        let source = keeps_text.then(|| (text.to_vec(), spans));
        Self {
            file: File { number, path: path.to_vec(), lines, source },
            symbols,
            spellings: words.spellings,
            has_open_exclusion,
        }
    }
}

impl Corpus {
    pub fn add(
        &mut self,
        Document { file, symbols, spellings, .. }: Document<'_>,
    ) -> Result<(), TryReserveError> {
        self.symbols.try_reserve(symbols.len())?;
        self.ids.try_reserve(spellings.len())?;
        let ids = Vec::from_iter(spellings.into_iter().map(|spelling| {
            self.ids.get(spelling).copied().unwrap_or_else(|| {
                let new = self.ids.len() as u32;
                self.ids.insert(spelling.into(), new);
                new
            })
        }));
        let start = self.symbols.len();
        self.symbols.extend(symbols.into_iter().zip(start..).map(|(symbol, at)| {
            match Class::of(symbol) {
                Class::Excluded => Class::Excluded.with(at as u32 & MAX_ID),
                class if class.is_word() => class.with(ids[id(symbol) as usize]),
                _ => flat(symbol),
            }
        }));
        self.files.push((start, file));
        Ok(())
    }

    /// Ends the adding of files.
    pub fn finish(&mut self) {
        let mut spellings = vec![Box::default(); self.ids.len()];
        std::mem::take(&mut self.ids)
            .into_iter()
            .for_each(|(word, id)| spellings[id as usize] = word);
        self.spellings = spellings;
        self.symbols.shrink_to_fit();
    }

    /// It is empty for an operator or a bracket.
    pub(super) fn word(&self, symbol: Symbol) -> &[u8] {
        if Class::of(symbol).is_word() { &self.spellings[id(symbol) as usize] } else { b"" }
    }

    pub(super) fn breaks(&self) -> Vec<usize> {
        self.files.iter().map(|file| file.0).collect()
    }

    pub fn file_count(&self) -> usize {
        self.files.len()
    }

    pub fn code_lines(&self) -> usize {
        self.files.iter().map(|(_, file)| file.lines.len()).sum()
    }

    /// The file with the token at `at`, and the index of that token in it.
    fn file(&self, at: usize) -> (&File, usize) {
        let (start, file) = &self.files[self.files.partition_point(|file| file.0 <= at) - 1];
        (file, at - start)
    }

    /// Orders positions in the same way on every run.
    pub(super) fn rank(&self, at: usize) -> (usize, usize) {
        let (file, index) = self.file(at);
        (file.number, index)
    }

    /// Whether a file begins or ends at a position.
    pub(super) fn is_edge(&self, at: usize) -> bool {
        at == self.symbols.len() || self.file(at).1 == 0
    }

    pub fn place(&self, tokens: Range<usize>) -> Place<'_> {
        let (File { path, lines, .. }, first) = self.file(tokens.start);
        let [first, last] = [first, first + tokens.len() - 1]
            .map(|it| lines.partition_point(|line| line[0] as usize <= it) - 1);
        Place { path, lines: lines[first][1]..=lines[last][1], code_lines: last + 1 - first }
    }

    /// Each name of an `original` that a copy spells otherwise, as the offset of its first occurrence.
    pub fn renamed(&self, original: Range<usize>, copy: usize) -> Vec<usize> {
        let (mut seen, pairs) =
            (HashSet::default(), self.symbols[original].iter().zip(&self.symbols[copy..]));
        pairs
            .enumerate()
            .filter(|&(_, (old, new))| old != new && seen.insert(old))
            .map(|it| it.0)
            .collect()
    }

    /// The name at a position, with a dot before it if it is a member's.
    pub fn name(&self, at: usize) -> String {
        let dot = if Class::of(self.symbols[at]) == Class::Member { "." } else { "" };
        format!("{dot}{}", String::from_utf8_lossy(self.word(self.symbols[at])))
    }

    /// It is the same for the tokens that are spelt alike.
    pub fn identity(&self, at: usize) -> u32 {
        self.symbols[at]
    }

    /// The whole lines of some tokens, whose indices count from the first. The text must have been kept.
    pub fn text(&self, tokens: Range<usize>) -> Vec<Shown<'_>> {
        let (file, first) = self.file(tokens.start);
        let Some((text, spans)) = &file.source else { return Vec::new() };
        let spans = &spans[first..first + tokens.len()];
        let mut done =
            memchr::memrchr(b'\n', &text[..spans[0][0] as usize]).map_or(0, |end| end + 1);
        let mut pieces = Vec::new();
        for (index, span) in spans.iter().enumerate() {
            let [start, end] = span.map(|it| done.max(it as usize));
            pieces.extend([(&text[done..start], None), (&text[start..end], Some(index))]);
            done = end;
        }
        pieces.push((text[done..].split(|&byte| byte == b'\n').next().unwrap_or_default(), None));
        pieces
    }
}
