//! What the searches for duplicates in text and in code share.

use std::io::{self, Read};

use varmatch::Error;

use crate::files::Target;
use crate::input::decompress;
use crate::output::{Progress, Turn, describe, shown};
use crate::remedies;
use crate::settings::Settings;
use crate::system::reader;

pub fn refusal(error: &Error) -> String {
    let hint = remedies::hint(error).map(|hint| format!("; {hint}"));
    format!("{}{}", error.cause(), hint.unwrap_or_default())
}

/// Gives `add` a file's name, whether the user named it, and its content. Passes on any warning that it returns, and
/// tells whether the file could be read.
pub fn read_target(
    settings: &Settings,
    (progress, turn): (&Progress, &mut Turn<'_>),
    target: Target,
    add: impl FnOnce(&[u8], bool, &mut dyn Read) -> io::Result<Option<String>>,
) -> bool {
    let (name, is_named) =
        (target.name(&settings.args).to_vec(), !matches!(target, Target::Found(_)));
    let read = || {
        if let Target::PassedOver(_, warning) = &target {
            return Ok(Some(shown(warning.as_bytes())));
        }
        let (opened, _) = target.open()?;
        let mut stored = progress.count(reader(opened.file()));
        if !settings.args.search_zip {
            return add(&name, is_named, &mut stored);
        }
        let mut content = decompress(stored)?;
        let warning = add(&name, is_named, &mut content)?;
        content.trailing_garbage().map_or(Ok(warning), Err)
    };
    let outcome = read();
    let is_read = outcome.is_ok();
    if let Some(message) = outcome
        .unwrap_or_else(|error| Some(describe(&error)))
        .filter(|_| !settings.args.no_messages)
    {
        turn.message(format!("{}: {message}", shown(&name)));
        turn.flush();
    }
    is_read
}
