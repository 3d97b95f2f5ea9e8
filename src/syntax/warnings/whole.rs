//! Warns of a source that looks as if it were written in another notation.

use crate::pattern::{Options, Remedy, Syntax, WarningKind, Warnings};

const BASES: &[u8] = b"ACGTU";
const IUPAC_CODES: &[u8] = b"ACGTURYSWKMBDHVN";
const AMINO_ACIDS: &[u8] = b"ACDEFGHIKLMNPQRSTVWY";
/// A shorter word is no more likely to be a motif than a shape.
const MIN_MOTIF: usize = 4;

pub(super) fn shape(source: &[u8], options: &Options, warnings: &mut Warnings) {
    let all_of = |letters: &[u8]| source.iter().all(|byte| letters.contains(byte));
    let count_of = |letters: &[u8]| letters.iter().filter(|letter| source.contains(letter)).count();
    // A shape names its variables from the start of the alphabet, as in ABCA.
    let is_shape = || count_of(b"ABCD") == count_of(IUPAC_CODES) && count_of(b"AB") == 2;
    let is_mostly_bases =
        || 2 * source.iter().filter(|byte| BASES.contains(byte)).count() > source.len();
    let is_motif = || options.dna || source.len() >= MIN_MOTIF && is_mostly_bases();
    if all_of(IUPAC_CODES) && count_of(BASES) >= 2 && !is_shape() && is_motif() {
        warnings.add(
            WarningKind::SequenceLetters,
            0,
            "the capital letters of a shape are variables, and not bases",
            Remedy::Syntax(Syntax::Text).between("for a motif, ", " with the DNA flag"),
        );
    }
    let has_repeat =
        || (b'a'..=b'z').filter(|letter| source.contains(letter)).count() < source.len();
    if source.iter().all(u8::is_ascii_lowercase) && has_repeat() {
        warnings.add(
            WarningKind::NoVariables,
            0,
            "this shape has no variables, so it matches only itself",
            "write the variables as capital letters, as in ABBA",
        );
    }
}

/// PROSITE writes `N-{P}-[ST]-{P}` for a motif in which `{P}` is any amino acid but P.
pub(super) fn prosite(source: &[u8], warnings: &mut Warnings) {
    let is_acid = |byte: &u8| AMINO_ACIDS.contains(byte);
    if !source
        .iter()
        .all(|byte| is_acid(byte) || byte.is_ascii_digit() || b"x-.,[](){}<>^$".contains(byte))
    {
        return;
    }
    // Each part but the first follows a brace, and has the name or the count before its own.
    let (mut offset, mut first, mut has_constants) = (0, None, false);
    for part in source.split(|&byte| byte == b'{') {
        let (name, rest) = part.split_at(part.iter().position(|&byte| byte == b'}').unwrap_or(0));
        if offset > 0 && (1..=AMINO_ACIDS.len()).contains(&name.len()) && name.iter().all(is_acid) {
            first.get_or_insert((offset - 1, name));
        }
        has_constants |= rest.iter().any(is_acid);
        offset += part.len() + 1;
    }
    if let Some((offset, name)) = first.filter(|_| has_constants) {
        let name = name.escape_ascii();
        warnings.add(
            WarningKind::SequenceLetters,
            offset,
            format_args!("`{{{name}}}` is a variable, and so covers any symbol"),
            format_args!("for PROSITE's meaning, write the set [^{name}]"),
        );
    }
}

/// Without a wildcard, it could as well be meant for a hex dump.
pub(super) fn hex_as_text(source: &[u8], warnings: &mut Warnings) {
    let words = || source.split(|&byte| byte == b' ').filter(|word| !word.is_empty());
    let is_wildcard = |word: &[u8]| matches!(word, b"?" | b"??");
    let is_byte = |word: &[u8]| word.len() == 2 && word.iter().all(u8::is_ascii_hexdigit);
    if words().all(|word| is_byte(word) || is_wildcard(word))
        && words().any(is_wildcard)
        && words().filter(|word| is_byte(word)).count() >= 2
    {
        warnings.add(
            WarningKind::LooksLikeHex,
            0,
            "the digits and spaces of this pattern are read as characters",
            Remedy::Syntax(Syntax::Hex).between("", " to search for bytes"),
        );
    }
}
