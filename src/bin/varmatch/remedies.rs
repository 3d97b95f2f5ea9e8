//! The command's words for the changes of options that the library's errors and warnings suggest.

use varmatch::{Error, Remedy, Syntax, Unit};

pub fn words(remedy: Remedy) -> String {
    let words = match remedy {
        Remedy::Syntax(Syntax::Regex) => "use -P for a regex",
        Remedy::Syntax(Syntax::Hex) => "add --hex",
        Remedy::Unit(Unit::U8) => "use --unit u8",
        Remedy::Unit(Unit::Utf8) => "use --unit utf8",
        Remedy::WiderUnit => "choose a wider --unit",
        Remedy::AutoEngine => "leave out --engine",
        Remedy::WorkLimit => "raise --work-limit",
        Remedy::TableLimit => "raise --table-limit",
        Remedy::StreamLimit => "raise --stream-limit",
        other => return other.to_string(),
    };
    words.into()
}

/// The error's hint in these words.
pub fn hint(error: &Error) -> Option<String> {
    error.hint_with(&error.remedy().map(words).unwrap_or_default())
}
