//! Numbers the spellings of one text's names, keywords and literals.

use foldhash::HashMap;

use super::language::Language;
use super::symbol::{Class, Symbol};

#[derive(Clone)]
pub struct Words<'t> {
    pub language: &'static Language,
    symbols: HashMap<&'t [u8], Symbol>,
    /// By id.
    pub spellings: Vec<&'t [u8]>,
}

impl<'t> Words<'t> {
    pub fn new(language: &'static Language) -> Self {
        Self { language, symbols: HashMap::default(), spellings: Vec::new() }
    }

    pub fn reserve(&mut self, count: usize) {
        self.symbols.reserve(count);
    }

    /// The symbol that a spelling has as a name or a keyword.
    #[inline]
    pub fn symbol(&mut self, spelling: &'t [u8]) -> Symbol {
        *self.symbols.entry(spelling).or_insert_with(|| {
            self.spellings.push(spelling);
            let class = self.language.tables().keywords.get(spelling).copied();
            class.unwrap_or(Class::Name).with(self.spellings.len() as u32 - 1)
        })
    }
}
