//! The globs of `--include`, `--exclude` and `--exclude-dir`, which are grep's and so those of `fnmatch`.
//!
//! The crates for globs have other rules: none has POSIX classes, and they give `**` or braces a meaning.
//! On Windows, case is ignored and `\` is a separator, as in the names themselves.

use std::ops::RangeInclusive;
use std::path::{MAIN_SEPARATOR, Path};

#[derive(Clone, Debug)]
pub struct Glob {
    pub source: String,
    pieces: Vec<Piece>,
}

#[derive(Clone, Debug)]
enum Piece {
    Star,
    Literal(char),
    Set { is_negated: bool, members: Vec<Member> },
}

#[derive(Clone, Debug)]
enum Member {
    Range(RangeInclusive<char>),
    Class(fn(char) -> bool),
}

impl Glob {
    pub fn new(source: &str) -> Result<Self, String> {
        // Any name lies under some directories, or under none.
        let characters: Vec<char> =
            with_slashes(source).trim_start_matches("**/").chars().collect();
        let (mut rest, mut pieces) = (&characters[..], Vec::new());
        loop {
            let (piece, after) = match rest {
                [] => return Ok(Self { source: source.into(), pieces }),
                ['*', after @ ..] => (Piece::Star, after),
                ['?', after @ ..] => (Piece::ANY, after),
                ['[', inside @ ..] => set(inside)?.unwrap_or((Piece::Literal('['), inside)),
                ['\\', literal, after @ ..] | [literal, after @ ..] => {
                    (Piece::Literal(*literal), after)
                }
            };
            pieces.push(piece);
            rest = after;
        }
    }

    /// One in which only `*` and `?` have a meaning.
    pub fn wildcard(source: &str) -> Self {
        let piece = |character| match character {
            '*' => Piece::Star,
            '?' => Piece::ANY,
            literal => Piece::Literal(literal),
        };
        Self { source: source.into(), pieces: source.chars().map(piece).collect() }
    }

    /// Whether it is for a path, and so cannot match a name alone.
    pub fn has_slash(&self) -> bool {
        self.pieces.iter().any(|piece| matches!(piece, Piece::Literal('/')))
    }

    /// Whether it matches the last part of `path`.
    pub fn matches_name(&self, path: &Path) -> bool {
        self.matches(&path.file_name().unwrap_or(path.as_os_str()).to_string_lossy())
    }

    /// Whether it matches a path that the user gave. With a slash, it may match from any part on. Without
    /// one it sees the last part as it was typed, so that `d` leaves `d/` alone, as in grep.
    pub fn matches_operand(&self, path: &Path) -> bool {
        let typed = with_slashes(&path.to_string_lossy());
        let path = typed.trim_end_matches('/');
        if !self.has_slash() {
            // On Windows, a drive may come before the name.
            let is_joint = |it| it == '/' || cfg!(windows) && it == ':';
            return self.matches(&typed[path.rfind(is_joint).map_or(0, |at| at + 1)..]);
        }
        self.matches(path) || path.match_indices('/').any(|(at, _)| self.matches(&path[at + 1..]))
    }

    /// After a mismatch only the last star has to cover more, so the time is at most quadratic.
    pub fn matches(&self, name: &str) -> bool {
        let (mut pieces, mut rest) = (&self.pieces[..], name.chars());
        let mut last_star = None;
        loop {
            if let [Piece::Star, after @ ..] = pieces {
                (pieces, last_star) = (after, Some((after, rest.clone())));
                continue;
            }
            match (pieces, rest.next()) {
                ([], None) => return true,
                ([piece, after @ ..], Some(next)) if piece.covers(next) => pieces = after,
                _ => {
                    let Some((after, uncovered)) = &mut last_star else { return false };
                    if uncovered.next().is_none() {
                        return false;
                    }
                    (pieces, rest) = (*after, uncovered.clone());
                }
            }
        }
    }
}

impl Piece {
    const ANY: Self = Self::Set { is_negated: true, members: Vec::new() };

    fn covers(&self, character: char) -> bool {
        let holds = |member: &Member| match member {
            Member::Range(range) => spellings(character).any(|it| range.contains(&it)),
            Member::Class(holds) => spellings(character).any(holds),
        };
        match self {
            Self::Star => true,
            Self::Literal(literal) => spellings(character).any(|it| it == *literal),
            Self::Set { is_negated, members } => members.iter().any(holds) != *is_negated,
        }
    }
}

fn with_slashes(path: &str) -> String {
    path.replace(MAIN_SEPARATOR, "/")
}

/// The characters that mean the same in a name as this one, itself included.
fn spellings(character: char) -> impl Iterator<Item = char> {
    fn alone(mut case: impl ExactSizeIterator<Item = char>) -> Option<char> {
        if case.len() == 1 { case.next() } else { None }
    }
    let cases =
        cfg!(windows).then(|| [alone(character.to_lowercase()), alone(character.to_uppercase())]);
    cases.into_iter().flatten().flatten().chain([character])
}

/// The set whose `[` stands before `inside`, and what follows it. There is none if it is not closed.
fn set(inside: &[char]) -> Result<Option<(Piece, &[char])>, String> {
    let is_negated = matches!(inside, ['!' | '^', ..]);
    let (mut rest, mut members) = (&inside[is_negated.into()..], Vec::new());
    loop {
        // A `]` in the first place is a member.
        if let ([']', after @ ..], false) = (rest, members.is_empty()) {
            return Ok(Some((Piece::Set { is_negated, members }, after)));
        }
        if let ['[', ':', name @ ..] = rest {
            let (name, after) =
                name.split_at(name.iter().take_while(|letter| letter.is_ascii_lowercase()).count());
            if let [':', ']', after @ ..] = after {
                members.push(Member::Class(class(&name.iter().collect::<String>())?));
                rest = after;
                continue;
            }
        }
        let Some((first, after)) = set_character(rest) else { return Ok(None) };
        let range_end = match after {
            ['-', end @ ..] if end.first() != Some(&']') => set_character(end),
            _ => None,
        };
        let (last, after) = range_end.unwrap_or((first, after));
        members.push(Member::Range(first..=last));
        rest = after;
    }
}

fn set_character(rest: &[char]) -> Option<(char, &[char])> {
    match rest {
        ['[', '.', character, '.', ']', after @ ..]
        | ['[', '=', character, '=', ']', after @ ..]
        | ['\\', character, after @ ..]
        | [character, after @ ..] => Some((*character, after)),
        [] => None,
    }
}

fn class(name: &str) -> Result<fn(char) -> bool, String> {
    Ok(match name {
        "alnum" => char::is_alphanumeric,
        "alpha" => char::is_alphabetic,
        "blank" => |it| it == ' ' || it == '\t',
        "cntrl" => char::is_control,
        "digit" => |it| it.is_ascii_digit(),
        "graph" => |it| !it.is_control() && !it.is_whitespace(),
        "lower" => char::is_lowercase,
        "print" => |it| !it.is_control(),
        "punct" => |it| !it.is_control() && !it.is_whitespace() && !it.is_alphanumeric(),
        "space" => char::is_whitespace,
        "upper" => char::is_uppercase,
        "xdigit" => |it| it.is_ascii_hexdigit(),
        _ => {
            return Err(format!(
                "`[:{name}:]` is no class; write one such as [:alpha:] or [:digit:]"
            ));
        }
    })
}
