//! Finds the bases and IUPAC codes in a pattern, which stand only for themselves without `--dna`.

/// Fewer letters in lower case, as in `ab+c`, are no sure sign of a motif.
const MIN_LOWER_CASE: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Codes {
    /// They may be there to find gaps or uncertain bases, as in `N+` and `[^ACGTN]`.
    MaybeLiteral,
    /// They are part of a motif, as in `RAATTY` and `GANTC`.
    Motif,
}

pub struct Letters {
    /// The codes for several bases, if it has any.
    pub codes: Option<Codes>,
    /// The single bases outside sets.
    pub bases: Vec<u8>,
}

/// There are none if some letter is no IUPAC code. Letters in braces, after a backslash, and in a group's
/// flags or name do not count.
pub fn letters(source: &[u8]) -> Option<Letters> {
    let (mut rest, mut depth, mut is_in_set) = (source, 0_usize, false);
    let (mut has_codes, mut outside_sets) = (false, Vec::new());
    while let [first, after @ ..] = rest {
        let letter = first.to_ascii_uppercase();
        let mut skipped = 0;
        match (letter, after) {
            (b'\\', [_, ..]) => skipped = 1,
            (b'(', [b'?', head @ ..]) => {
                let is_in_head = |byte: &&u8| byte.is_ascii_alphanumeric() || b"<_-".contains(byte);
                skipped = 1 + head.iter().take_while(is_in_head).count();
            }
            (b'{', _) => depth += 1,
            (b'}', _) => depth = depth.saturating_sub(1),
            (b'[' | b']', _) => is_in_set = letter == b'[',
            _ if depth > 0 || !letter.is_ascii_alphabetic() => {}
            _ if b"ACGTURYSWKMBDHVN".contains(&letter) => {
                has_codes |= !is_base(&letter);
                outside_sets.extend((!is_in_set).then_some(*first));
            }
            _ => return None,
        }
        rest = &after[skipped..];
    }
    let is_code = |letter: &u8| {
        !is_base(letter) && (letter.is_ascii_uppercase() || outside_sets.len() >= MIN_LOWER_CASE)
    };
    let is_gap = outside_sets.iter().all(|letter| b"Nn".contains(letter));
    let is_motif = outside_sets.iter().any(is_code) && !is_gap;
    let codes = has_codes.then_some(if is_motif { Codes::Motif } else { Codes::MaybeLiteral });
    Some(Letters { codes, bases: outside_sets.into_iter().filter(is_base).collect() })
}

fn is_base(letter: &u8) -> bool {
    b"ACGTUacgtu".contains(letter)
}
