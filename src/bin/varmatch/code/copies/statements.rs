//! Cuts a stretch of tokens to whole statements. It goes by tokens alone, since copies may be laid out differently.

use std::ops::Range;

use crate::code::symbol::{Bracket, COMMA, Class, SEMICOLON, Symbol};

fn is_block(symbol: Symbol, side: Class) -> bool {
    Class::of(symbol) == side && Bracket::of(symbol).is_some_and(Bracket::is_block)
}

pub fn ends_statement(symbol: Symbol) -> bool {
    symbol == SEMICOLON || is_block(symbol, Class::Close)
}

pub fn starts_statement_after(symbol: Symbol) -> bool {
    ends_statement(symbol) || is_block(symbol, Class::Open)
}

/// Where the first statement begins. The end of a block that began earlier is left out, if it has fewer than `least`
/// tokens. `is_at_start` tells whether a statement begins with the first token.
pub fn start(tokens: &[Symbol], mut is_at_start: bool, least: usize) -> usize {
    let (mut start, mut depth) = (0, 0_usize);
    for (index, &symbol) in tokens.iter().enumerate().take(least) {
        match Class::of(symbol) {
            Class::Open => depth += 1,
            Class::Close if depth > 0 => depth -= 1,
            Class::Close => (start, is_at_start) = (index + 1, ends_statement(symbol)),
            _ => {}
        }
    }
    // Part of a block's heading is kept, since the block would otherwise lose its brackets.
    let rest = tokens[start..].iter().position(|&it| starts_statement_after(it));
    match rest.map(|rest| start + rest) {
        Some(end) if !is_at_start && !is_block(tokens[end], Class::Open) => start = end + 1,
        // What stands before it differs, so this may be a name in one copy and a member in another.
        Some(_) if !is_at_start && Class::of(tokens[start]).is_name() => start += 1,
        _ => {}
    }
    start + tokens[start..].iter().take_while(|&&it| it == SEMICOLON || it == COMMA).count()
}

/// Where the last statement ends. A block that stays open is left out, if it has fewer than `least` tokens.
/// `is_at_end` tells whether a statement ends with the last token.
pub fn end(tokens: &[Symbol], is_at_end: bool, least: usize) -> usize {
    let (mut end, mut depth) = (tokens.len(), 0_usize);
    for (index, &symbol) in tokens.iter().enumerate().rev().take(least) {
        match Class::of(symbol) {
            Class::Close => depth += 1,
            Class::Open if depth > 0 => depth -= 1,
            Class::Open => end = index,
            _ => {}
        }
    }
    if end == tokens.len() && is_at_end {
        return end;
    }
    // The semicolons in the heading of a loop end nothing.
    let mut depth = 0_usize;
    let is_end = |&symbol: &Symbol| {
        let is_end = depth == 0 && ends_statement(symbol);
        depth = (depth + usize::from(Class::of(symbol) == Class::Close))
            .saturating_sub(usize::from(Class::of(symbol) == Class::Open));
        is_end
    };
    tokens[..end].iter().rposition(is_end).map_or(0, |last| last + 1)
}

/// The blocks that lie wholly in some tokens, each from the start of its heading.
pub fn blocks(tokens: &[Symbol]) -> Vec<Range<usize>> {
    let (mut open, mut blocks, mut statement) = (Vec::new(), Vec::new(), 0);
    for (index, &symbol) in tokens.iter().enumerate() {
        match Class::of(symbol) {
            Class::Open => open.push(statement),
            Class::Close => statement = open.pop().unwrap_or(usize::MAX),
            _ => {}
        }
        if is_block(symbol, Class::Close) && statement != usize::MAX {
            blocks.push(statement..index + 1);
        }
        if starts_statement_after(symbol) || statement == usize::MAX {
            statement = index + 1;
        }
    }
    blocks
}
