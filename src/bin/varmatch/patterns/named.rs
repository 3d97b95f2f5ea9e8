//! The lines of a file for `--named-patterns`: comments, and patterns as in `NAME = PATTERN`.

use bstr::ByteSlice;

use crate::output::shown;

/// The characters of a name beside letters and digits. They leave out those that come before an `=` in
/// the syntaxes, so that a pattern without a name is not cut in two.
const PUNCTUATION: &str = " _-.:/$";

pub struct Named {
    pub name: String,
    pub pattern: Vec<u8>,
}

/// Reads a line that is not blank. It gives `None` for a comment.
pub fn parse(line: &[u8]) -> Result<Option<Named>, String> {
    let line = line.trim_ascii_start();
    if line.starts_with(b"#") {
        return Ok(None);
    }
    let form = "write NAME = PATTERN, or # before a comment";
    let Some((name, pattern)) = line.split_once_str("=").filter(|(name, _)| !name.is_empty())
    else {
        return Err(format!("this line has no name; {form}, or read a file without names with -f"));
    };
    let is_allowed =
        |character: char| character.is_alphanumeric() || PUNCTUATION.contains(character);
    let name = name.trim_ascii_end();
    let Some(name) = name.to_str().ok().filter(|name| name.chars().all(is_allowed)) else {
        return Err(format!(
            "`{}` is no name, which has only letters, digits, spaces and `{}`; {form}",
            shown(name),
            PUNCTUATION.trim()
        ));
    };
    match trimmed(pattern) {
        [] => Err(format!("`{name}` has no pattern; {form}")),
        pattern => Ok(Some(Named { name: name.into(), pattern: pattern.into() })),
    }
}

/// A pattern without the white space around it, but with a space that a backslash escapes.
fn trimmed(pattern: &[u8]) -> &[u8] {
    let pattern = pattern.trim_ascii_start();
    let bare = pattern.trim_ascii_end();
    let backslashes = bare.iter().rev().take_while(|&&byte| byte == b'\\').count();
    pattern.get(..bare.len() + backslashes % 2).unwrap_or(bare)
}
