//! `-E` is read as `-P`. This refuses the patterns that grep would read in another way.

use std::collections::{HashSet, VecDeque};

use bstr::ByteSlice;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::nfa::thompson;
use regex_automata::util::{start, syntax};
use regex_automata::{Anchored, MatchKind};

use super::caret;
use super::source::Source;
use crate::output::shown;
use crate::settings::{Report, Settings};

/// The comparison of the two ways to choose a match gives up after so many pairs of states.
const MAX_STATES: usize = 2000;

pub fn check(Source { text, origin, .. }: &Source, settings: &Settings) -> Result<(), String> {
    if let Some((offset, hint)) = first_difference(text) {
        let cause = "-E is read as -P, and grep -E reads this in another way";
        return Err(format!("{origin}{cause}\n{}", caret::point_at(text, offset, hint)));
    }
    let args = &settings.args;
    let shows_ends = settings.report.prints_matches()
        || settings.report == Report::Lines && (args.only_matching || args.replace.is_some());
    match (shows_ends && !args.line_regexp).then(|| cut_short(text, settings)).flatten() {
        Some(example) => Err(format!(
            "{origin}-E is read as -P, which would match only a part of `{}` where grep -E takes the longest \
             match; put longer alternatives first, or use -P",
            shown(&example)
        )),
        None => Ok(()),
    }
}

/// The offset of the first form that has two readings, and a way out.
fn first_difference(source: &[u8]) -> Option<(usize, &'static str)> {
    let (mut at, mut follows_repeat) = (0, false);
    while at < source.len() {
        let rest = &source[at..];
        let count =
            || rest[1..].iter().take_while(|&&it| it.is_ascii_digit() || it == b',').count();
        let (length, is_repeat) = match rest {
            [b'\\', b'<' | b'>', ..] => {
                return Some((at, r"write \b, or [[:<:]] and [[:>:]] with -P"));
            }
            [b'\\', b'`' | b'\'', ..] => {
                return Some((at, "write ^ or $, or leave the backslash out"));
            }
            [b'\\', b'1'..=b'9', b'0'..=b'9', ..] => {
                return Some((at, "put the last digit in brackets, or use -P"));
            }
            [b'\\', letter, ..]
                if letter.is_ascii_alphanumeric() && !b"wWsSbB123456789".contains(letter) =>
            {
                return Some((
                    at,
                    "use -P for this escape, or leave the backslash out for the letter",
                ));
            }
            [b'\\', ..] => (2, false),
            [b'(', b'?' | b'*', ..] => return Some((at, "use -P for this kind of group")),
            [b'?' | b'+', ..] if follows_repeat => {
                return Some((at, "use -P for a lazy or a possessive repeat"));
            }
            [b'{', b',', b'}', ..] => return Some((at, "write * for any number")),
            [b'*' | b'+' | b'?', ..] => (1, true),
            [b'{', ..] if count() > 0 && rest.get(count() + 1) == Some(&b'}') => {
                (count() + 2, true)
            }
            [b'[', ..] => match bracketed(rest) {
                Ok(length) => (length, false),
                Err(offset) => {
                    return Some((
                        at + offset,
                        r"write \\ for a backslash in a set, or use -P for an escape",
                    ));
                }
            },
            _ => (1, false),
        };
        (at, follows_repeat) = (at + length, is_repeat);
    }
    None
}

/// The length of the set that `source` begins with, or the offset of a backslash that would escape something in it.
fn bracketed(source: &[u8]) -> Result<usize, usize> {
    let first = 1 + usize::from(source.get(1) == Some(&b'^'));
    let mut at = first;
    while at < source.len() && (at == first || source[at] != b']') {
        at += match &source[at..] {
            [b'\\', b'\\', ..] => 2,
            [b'\\', ..] => return Err(at),
            [b'[', b':', rest @ ..] => rest.find(":]").map_or(1, |end| end + 4),
            _ => 1,
        };
    }
    Ok(at + 1)
}

/// A text that matches as a whole, although the first way through the regex ends sooner. It is not looked for in a
/// regex that has no automaton, such as one with a backreference.
fn cut_short(source: &[u8], settings: &Settings) -> Option<Vec<u8>> {
    source.find_byteset("|?*+{")?;
    let end = if settings.args.word_regexp { r"\b{end-half}" } else { "" };
    let regex = format!("(?:{}){end}", source.to_str().ok()?);
    let automaton = |kind| {
        let syntax = syntax::Config::new()
            .unicode(false)
            .utf8(false)
            .case_insensitive(settings.args.ignore_case);
        let nfa = thompson::Config::new().utf8(false).nfa_size_limit(Some(1 << 20));
        let dfa = DFA::builder()
            .configure(DFA::config().match_kind(kind))
            .syntax(syntax)
            .thompson(nfa)
            .build(&regex)
            .ok()?;
        let mut cache = dfa.create_cache();
        let start =
            dfa.start_state(&mut cache, &start::Config::new().anchored(Anchored::Yes)).ok()?;
        Some((dfa, cache, start))
    };
    let (all, mut of_all, all_start) = automaton(MatchKind::All)?;
    let (first, mut of_first, first_start) = automaton(MatchKind::LeftmostFirst)?;
    let (mut pending, mut seen) =
        (VecDeque::from([(all_start, first_start, Vec::new())]), HashSet::new());
    while let Some((longest, chosen, text)) =
        pending.pop_front().filter(|_| seen.len() < MAX_STATES)
    {
        // A state means nothing once its cache has been cleared.
        let is_valid = |one: &Cache| (one.clear_count() == 0).then_some(());
        for byte in (b' '..=u8::MAX).chain([b'\t']) {
            let next = (
                all.next_state(&mut of_all, longest, byte).ok()?,
                first.next_state(&mut of_first, chosen, byte).ok()?,
            );
            is_valid(&of_all).and(is_valid(&of_first))?;
            if !next.0.is_dead() && seen.insert(next) {
                pending.push_back((next.0, next.1, [&text[..], &[byte]].concat()));
            }
        }
        let ends = (
            all.next_eoi_state(&mut of_all, longest).ok()?,
            first.next_eoi_state(&mut of_first, chosen).ok()?,
        );
        is_valid(&of_all).and(is_valid(&of_first))?;
        if ends.0.is_match() && !ends.1.is_match() {
            return Some(text);
        }
    }
    None
}
