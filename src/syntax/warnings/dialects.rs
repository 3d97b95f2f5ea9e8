//! Warns of the forms in a regex that later versions of PCRE2, or other libraries, read in another way.

use crate::pattern::{WarningKind, Warnings};

/// Braces that hold more bytes than this are left alone.
const MAX_BRACED: usize = 40;

/// The text between the brace that `rest` begins with and the next closing one.
fn braced(rest: &[u8]) -> Option<&str> {
    let length = rest[1..].iter().take(MAX_BRACED).position(|&byte| byte == b'}')?;
    str::from_utf8(&rest[1..=length]).ok()
}

/// Looks at a brace that is a constant. `rest` is the source from there on.
pub(super) fn of_brace(rest: &[u8], offset: usize, warnings: &mut Warnings) {
    let Some(inside) = braced(rest) else { return };
    let has_digit = inside.bytes().any(|byte| byte.is_ascii_digit());
    let numbers = || inside.splitn(2, ',').map(|number| number.trim_matches([' ', '\t']));
    if has_digit && numbers().all(|number| number.bytes().all(|byte| byte.is_ascii_digit())) {
        let count = numbers().collect::<Vec<_>>().join(",");
        let least = if count.starts_with(',') { "0" } else { "" };
        warnings.add(
            WarningKind::RegexVersion,
            offset,
            format_args!(
                "`{{{inside}}}` has white space, so it matches those very characters, as in PCRE2 10.42, \
                 though later versions read it as a count"
            ),
            format_args!(r"write {{{least}{count}}} for a count, or \{{ for the brace itself"),
        );
    } else if is_error_budget(inside) {
        warnings.add(
            WarningKind::ErrorBudgetInRegex,
            offset,
            format_args!("`{{{inside}}}` matches those very characters, and allows no errors"),
            r"allow mismatches with the option of that name or in the text syntax, or write \{ for the brace itself",
        );
    }
}

/// As Python's `regex` writes one, such as `s<=2` or `1<=e<3`, or as TRE does, such as `~2`.
fn is_error_budget(inside: &str) -> bool {
    let has = |signs: &[u8]| inside.bytes().any(|byte| signs.contains(&byte));
    let only =
        |signs: &[u8]| inside.bytes().all(|byte| byte.is_ascii_digit() || signs.contains(&byte));
    has(b"0123456789")
        && (has(b"eids") && has(b"<") && only(b"eids<=+, ")
            || inside.starts_with('~') && only(b"~"))
}

/// Looks at the `\p` or `\P` that `rest` begins with, where case is ignored.
pub(super) fn of_caseless_property(rest: &[u8], offset: usize, warnings: &mut Warnings) {
    let Some(inside) = rest.get(2..).filter(|rest| rest.starts_with(b"{")).and_then(braced) else {
        return;
    };
    let name = inside.to_ascii_lowercase().replace(['^', ' ', '_', '-'], "");
    if ["lu", "ll", "lt", "uppercaseletter", "lowercaseletter", "titlecaseletter"].contains(&&*name)
    {
        let written = format!(r"\{}{{{inside}}}", char::from(rest[1]));
        warnings.add(
            WarningKind::RegexVersion,
            offset,
            format_args!(
                "`{written}` heeds case although case is ignored, as in PCRE2 10.42 but not in its latest versions"
            ),
            r"write \p{L&} for a letter of either case, or put the set inside (?-i:…)",
        );
    }
}
