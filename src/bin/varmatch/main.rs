//! The `varmatch` command: grep for patterns of constants and variables.
//!
//! ```text
//! args ── settings ── patterns ── matcher ─┐
//!                     files ───── input ───┴─ search ── output
//! ```
//!
//! It uses the library through its public API alone.

mod args;
mod files;
mod generate;
mod input;
mod matcher;
mod output;
mod patterns;
mod search;
mod settings;
mod symbols;

use std::process::ExitCode;

use clap::Parser;

use crate::args::Args;
use crate::output::{complain, print_or_exit, shown};
use crate::settings::Settings;

/// grep's exit statuses.
const MATCH: u8 = 0;
const NO_MATCH: u8 = 1;
const TROUBLE: u8 = 2;

fn main() -> ExitCode {
    ExitCode::from(parse().and_then(run).unwrap_or_else(|message| {
        complain(&message);
        TROUBLE
    }))
}

fn parse() -> Result<Args, String> {
    let error = match Args::try_parse() {
        Ok(args) => return Ok(args),
        Err(help) if !help.use_stderr() => help.exit(),
        Err(error) => error.to_string(),
    };
    // It quotes the argument, which may be a file's name that a shell has filled in.
    let lines = error.trim_start_matches("error: ").lines().map(|line| shown(line.as_bytes()));
    Err(lines.collect::<Vec<_>>().join("\n"))
}

/// Returns the exit status, or the message for a fault that no search can start with.
fn run(args: Args) -> Result<u8, String> {
    if let Some(document) = args.generate {
        print_or_exit(&generate::render(document).map_err(|error| error.to_string())?);
        return Ok(MATCH);
    }
    let settings = Settings::new(args)?;
    let matcher = patterns::compile(&settings)?;
    if settings.args.explain {
        print_or_exit(format!("{}\n", matcher.explain().trim_end()).as_bytes());
        return Ok(MATCH);
    }
    let outcome = search::search_all(&settings, &matcher);
    Ok(match (outcome.failed, outcome.matched) {
        (true, _) => TROUBLE,
        (false, true) => MATCH,
        (false, false) => NO_MATCH,
    })
}
