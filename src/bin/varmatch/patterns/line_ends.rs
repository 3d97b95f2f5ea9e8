//! Finds a line end without which a pattern cannot match, in the text syntax or in a regex.
//!
//! The pattern is known to be valid. Where it is in doubt, no line end counts as needed.

use bstr::ByteSlice;
use varmatch::Syntax;

/// The ways to write a line end that count.
#[derive(Clone, Copy, PartialEq)]
pub enum Spellings {
    /// An escape such as `\n` or `\x0d`.
    Plain,
    /// Also `\R`, an octal escape such as `\015`, and a set of line ends alone.
    All,
}

/// What has been read of a group. A line end is given by the offset of its escape.
#[derive(Default)]
struct Group {
    /// The byte that ends it.
    closer: Option<u8>,
    /// The first line end that the present alternative needs.
    needs: Option<usize>,
    /// Whether it can match without that: by an earlier alternative, or as a negation or a condition.
    has_way_round: bool,
}

/// The offset of an escape for LF or CR that every match would have to cover. Only the line `ends` count.
pub fn needed(source: &[u8], syntax: Syntax, spellings: Spellings, ends: &[u8]) -> Option<usize> {
    let (mut group, mut outer, mut at) = (Group::default(), Vec::new(), 0);
    while let Some(rest @ [first, ..]) = source.get(at..) {
        let (mut needs, mut length) = (None, 1);
        match rest {
            _ if Some(*first) == group.closer => {
                needs = group.needs.filter(|_| !group.has_way_round);
                group = outer.pop()?;
            }
            // Comments, quotes and white space under the `x` flag may stand between an element and its repeat.
            [b'(', b'?', b'#', ..] | [b'\\', b'Q' | b'E', ..] => return None,
            [b'(', b'?', flags @ ..] if sets_x_flag(flags) => return None,
            [b'(', inside @ ..] => {
                let has_way_round =
                    ["?!", "?<!", "?("].iter().any(|sign| inside.starts_with_str(sign));
                let inner = Group { closer: Some(b')'), needs: None, has_way_round };
                outer.push(std::mem::replace(&mut group, inner));
            }
            [b'{', ..] if syntax == Syntax::Text => {
                let inner = Group { closer: Some(b'}'), ..Group::default() };
                outer.push(std::mem::replace(&mut group, inner));
            }
            [b'|', ..] => group.has_way_round |= group.needs.take().is_none(),
            [b'[', ..] => {
                length = set_length(rest, syntax)?;
                let counts =
                    spellings == Spellings::All && are_line_ends(&rest[1..length - 1], ends);
                needs = counts.then_some(at);
            }
            [b'\\', b'R', ..] if spellings == Spellings::All && ends.contains(&b'\r') => {
                (needs, length) = (Some(at), 2)
            }
            [b'\\', b'0', b'1', b'2' | b'5', ..] if spellings == Spellings::All => {
                (needs, length) = (are_line_ends(&rest[..4], ends).then_some(at), 4);
            }
            [b'\\', escape @ ..] => {
                length += escape_length(escape);
                needs = is_line_end(rest.get(1..length)?, ends).then_some(at);
            }
            _ => {}
        }
        at += length;
        group.needs = group.needs.or(needs.filter(|_| !may_be_left_out(&source[at..])));
    }
    group.needs.filter(|_| !group.has_way_round)
}

fn sets_x_flag(flags: &[u8]) -> bool {
    let mut letters = flags.iter().take_while(|&&byte| byte.is_ascii_alphabetic() || byte == b'^');
    letters.any(|&letter| letter == b'x')
}

/// Whether `rest` begins with repeats, of which one allows no copy.
fn may_be_left_out(mut rest: &[u8]) -> bool {
    loop {
        rest = match rest {
            [b'?' | b'*', ..] => return true,
            [b'+', b'?' | b'+', after @ ..] | [b'+', after @ ..] => after,
            [b'{', count @ ..] if count.first().is_some_and(u8::is_ascii_digit) => {
                if count.iter().take_while(|byte| byte.is_ascii_digit()).all(|&digit| digit == b'0')
                {
                    return true;
                }
                match count.split_once_str("}") {
                    Some((_, [b'?' | b'+', after @ ..] | after)) => after,
                    None => return false,
                }
            }
            _ => return false,
        }
    }
}

/// The length of the set in brackets that `rest` begins with.
fn set_length(rest: &[u8], syntax: Syntax) -> Option<usize> {
    let mut at = 1 + usize::from(rest.get(1) == Some(&b'^'));
    // A `]` in the first place is a member.
    at += usize::from(rest.get(at) == Some(&b']'));
    loop {
        at += match rest.get(at..)? {
            [b']', ..] => return Some(at + 1),
            [b'\\', b'Q' | b'E', ..] => return None,
            [b'\\', escape @ ..] => 1 + escape_length(escape),
            [b'[', b':', name @ ..] => {
                let is_in_name = |byte: &&u8| {
                    byte.is_ascii_alphabetic() || (**byte == b'^' && syntax == Syntax::Regex)
                };
                let length = name.iter().take_while(is_in_name).count();
                if length > 0 && name[length..].starts_with(b":]") {
                    length + "[::]".len()
                } else {
                    1
                }
            }
            _ => 1,
        }
    }
}

/// The length of what follows a backslash, as far as it could be mistaken for something else.
fn escape_length(escape: &[u8]) -> usize {
    let digits =
        |most| escape[1..].iter().take(most).take_while(|byte| byte.is_ascii_hexdigit()).count();
    match escape {
        [b'x' | b'o' | b'p' | b'P', b'{', ..] => escape.find_byte(b'}').map_or(1, |end| end + 1),
        [b'x', ..] => 1 + digits(2),
        [b'u', ..] => 1 + digits(4),
        [b'c', ..] => 2,
        _ => 1,
    }
}

/// Whether the `members` of a set are all escapes for line `ends`.
fn are_line_ends(members: &[u8], ends: &[u8]) -> bool {
    let counts = |escape: &[u8]| match escape {
        b"012" => true,
        b"015" => ends.contains(&b'\r'),
        _ => is_line_end(escape, ends),
    };
    members.strip_prefix(b"\\").is_some_and(|escapes| escapes.split_str("\\").all(counts))
}

/// Whether what follows a backslash stands for one of the line `ends`.
fn is_line_end(escape: &[u8], ends: &[u8]) -> bool {
    let number = |digits: &[u8], radix| u64::from_str_radix(digits.to_str().ok()?, radix).ok();
    let value = match escape {
        b"n" | [b'c', b'J' | b'j'] => Some(0x0a),
        b"r" | [b'c', b'M' | b'm'] => Some(0x0d),
        [b'x', b'{', digits @ .., b'}'] | [b'x' | b'u', digits @ ..] => number(digits, 16),
        [b'o', b'{', digits @ .., b'}'] => number(digits, 8),
        _ => None,
    };
    ends.iter().any(|&end| value == Some(end.into()))
}
