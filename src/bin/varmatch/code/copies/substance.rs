//! Tells code from tables and lists, whose stretches are alike under a renaming without being copies.
//!
//! The *variety* of a stretch is the number of its different runs of four tokens, where all names count as one and so do
//! all literals. A list has little, however long it is. The bounds are in percent of the least length of a copy.

use foldhash::HashSet;

use super::corpus::Corpus;
use super::statements::blocks;
use crate::code::symbol::{Bracket, Class, SEMICOLON, Symbol, operator};

const RUN: usize = 4;
/// A whole function needs so much variety.
const FOR_FUNCTIONS: usize = 36;
/// Other statements need so much if they have a branch or a loop and keep half their names, and more if only one holds.
const FOR_BOTH: usize = 80;
const FOR_EITHER: usize = 110;
/// The variety of code grows faster than so many times the square root of its length, and that of a long table does not.
const PER_ROOT: usize = 5;

/// The keywords that only statements have, and the further ones that begin a block which is no function.
const CONTROL: &str =
    "if for foreach while loop switch match try with return throw raise goto yield";
const NO_FUNCTION: &str = "else elif do case catch except class using lock synchronized";

/// The fewest tokens in a copy that holds a whole function, and in any other.
#[derive(Clone, Copy)]
pub struct Lengths {
    pub function: usize,
    pub statements: usize,
}

/// What a stretch is, from the least to the most worth merging.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Substance {
    /// It is a list, or too short.
    None,
    Statements,
    /// It holds a whole function of the least length.
    Function,
}

fn is_among(list: &str, corpus: &Corpus, symbol: Symbol) -> bool {
    Class::of(symbol) == Class::Keyword
        && list.split(' ').any(|word| word.as_bytes() == corpus.word(symbol))
}

fn is_function(corpus: &Corpus, block: &[Symbol]) -> bool {
    let (mut depth, mut has_parameters, mut assigns) = (0_usize, false, false);
    for &symbol in block.iter().take_while(|&&it| !Bracket::of(it).is_some_and(Bracket::is_block)) {
        if depth == 0 {
            has_parameters |=
                [Bracket::Round.symbol(Class::Open, 0), operator(b"=>")].contains(&symbol);
            assigns |= symbol == operator(b"=");
        }
        depth += usize::from(Class::of(symbol) == Class::Open);
        depth = depth.saturating_sub(usize::from(Class::of(symbol) == Class::Close));
    }
    // In `rows = (int[]){1, 2}` the parentheses hold a type.
    let is_table =
        assigns && !block.iter().any(|&it| it == SEMICOLON || is_among(CONTROL, corpus, it));
    has_parameters
        && !is_table
        && ![CONTROL, NO_FUNCTION].iter().any(|list| is_among(list, corpus, block[0]))
}

impl Substance {
    /// `other` is a copy of the `tokens`.
    pub fn of(corpus: &Corpus, [tokens, other]: [&[Symbol]; 2], lengths: Lengths) -> Self {
        let least = lengths.function;
        let shape = |&symbol: &Symbol| match Class::of(symbol) {
            class @ (Class::Literal | Class::Name | Class::Member) => class.with(0),
            _ => symbol,
        };
        let (shapes, mut runs) = (Vec::from_iter(tokens.iter().map(shape)), HashSet::default());
        let needed = PER_ROOT * tokens.len().isqrt();
        let count =
            shapes.windows(RUN).filter(|&run| runs.insert(run)).take(needed.max(2 * least)).count();
        let variety = 100 * count / least;
        if variety < FOR_FUNCTIONS {
            return Self::None;
        }
        if blocks(tokens)
            .into_iter()
            .any(|block| block.len() >= least && is_function(corpus, &tokens[block]))
        {
            return Self::Function;
        }
        if tokens.len() < lengths.statements {
            return Self::None;
        }
        let names = HashSet::from_iter(
            tokens.iter().zip(other).filter(|pair| Class::of(*pair.0).is_name()),
        );
        let keeps_names =
            2 * names.iter().filter(|(one, other)| one == other).count() >= names.len();
        let has_control = is_among(CONTROL, corpus, tokens[0])
            || tokens
                .windows(2)
                .any(|pair| pair[0] != operator(b"#") && is_among(CONTROL, corpus, pair[1]));
        // Declarations have neither.
        let acts = tokens
            .iter()
            .filter(|&&it| it == operator(b"=") || Class::of(it) == Class::Member)
            .count()
            > 2;
        let is_enough = match (has_control, keeps_names) {
            (true, true) => variety >= FOR_BOTH,
            (false, false) => false,
            _ => variety >= FOR_EITHER && (has_control || acts),
        };
        if is_enough && count >= needed { Self::Statements } else { Self::None }
    }
}
