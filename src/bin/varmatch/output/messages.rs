//! The two output streams, and the wording that messages share.

use std::io::{self, Write};
use std::path::Path;
use std::process;

use crate::exit;
use crate::settings::Settings;
use crate::style::escape;
use crate::system::{is_broken_pipe, print};

/// Writes to standard output. If nobody reads it any more, the command ends quietly.
pub fn print_or_exit(bytes: &[u8]) {
    match print(bytes) {
        Ok(()) => {}
        Err(error) if is_broken_pipe(&error) => process::exit(exit::MATCH.into()),
        Err(error) => {
            complain(&format!("write error: {}", describe(&error)));
            process::exit(exit::TROUBLE.into());
        }
    }
}

/// Writes a message to standard error. Text from outside must have gone through [`shown`].
pub fn complain(message: &str) {
    to_stderr(&format!("varmatch: {message}\n"));
}

/// Writes a warning that concerns no searched file, unless -s forbids it.
pub fn warn(settings: &Settings, warning: &str) {
    if !settings.args.no_messages {
        complain(warning);
    }
}

pub fn to_stderr(text: &str) {
    // There is nowhere left to report a failure to.
    let _ = io::stderr().write_all(text.as_bytes());
}

/// `bytes` for a message, with no control character left raw.
pub fn shown(bytes: &[u8]) -> String {
    let mut escaped = Vec::new();
    escape(bytes, &mut escaped, false);
    String::from_utf8_lossy(&escaped).into_owned()
}

pub fn shown_path(path: &Path) -> String {
    shown(path.as_os_str().as_encoded_bytes())
}

/// An error in the system's words, without its number.
pub fn describe(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error ").next().unwrap_or(&text).to_owned()
}
