//! The `varmatch` command: grep for patterns of constants and variables.
//!
//! It uses the library through its public API alone. Each module below uses only those above it.
//!
//! | modules | job |
//! | --- | --- |
//! | `exit`, `style`, `symbols` | the exit statuses, colours, and how bytes divide into symbols |
//! | `system`, `opened` | what differs between Unix and Windows, and an open file |
//! | `glob`, `doubts` | globs for file names, and warnings that wait for a kind of input |
//! | `input` | turns a file's bytes into the bytes that are searched |
//! | `code` | turns source code into tokens, and finds snippets and copies among them |
//! | `usage`, `quantity` | the short help and the examples, and the numbers that options take |
//! | `arg_values`, `args`, `command_line`, `wildcards` | the options as typed, and on Windows the files that they stand for |
//! | `settings`, `conflicts`, `repeated`, `generate` | what the options mean together, those that clash or are given twice, and the man page |
//! | `snippets` | chooses each file's language, and holds the snippets for it |
//! | `walk`, `files` | list the files to search |
//! | `template`, `matcher` | what replaces a match, and one pattern or a set behind the same calls |
//! | `output` | prints lines, matches and messages, in the order of the files |
//! | `patterns` | reads and compiles the patterns |
//! | `search` | searches each file, and decides what is printed |
//! | `duplicates` | finds the repeats in all files together |

mod arg_values;
mod args;
mod code;
mod command_line;
mod conflicts;
mod doubts;
mod duplicates;
mod exit;
mod files;
mod generate;
mod glob;
mod input;
mod matcher;
mod opened;
mod output;
mod patterns;
mod quantity;
mod remedies;
mod repeated;
mod search;
mod settings;
mod snippets;
mod style;
mod symbols;
mod system;
mod template;
mod usage;
mod walk;
mod wildcards;

use std::io::{self, IsTerminal};
use std::process::ExitCode;

use clap::Parser;

use crate::args::Args;
use crate::exit::{MATCH, NO_MATCH, TROUBLE};
use crate::output::{complain, describe, end_command, print_or_exit, shown, shown_path, warn};
use crate::settings::Settings;

fn main() -> ExitCode {
    ExitCode::from(parse().and_then(run).unwrap_or_else(|message| {
        complain(&message);
        TROUBLE
    }))
}

fn parse() -> Result<Args, String> {
    let error = match Args::try_parse_from(command_line::arguments()) {
        Ok(args) => return Ok(args),
        Err(help) if !help.use_stderr() && io::stdout().is_terminal() => help.exit(),
        // Unlike the parser's own way of printing, this reports a failure.
        Err(help) if !help.use_stderr() => {
            print_or_exit(help.to_string().as_bytes());
            end_command(MATCH)
        }
        Err(error) => error.to_string(),
    };
    // The message quotes the argument, which may be a file's name with control characters in it.
    let lines = error.trim_start_matches("error: ").lines().map(|line| shown(line.as_bytes()));
    Err(lines.collect::<Vec<_>>().join("\n"))
}

/// Returns the exit status, or the message for a fault that keeps the search from starting.
fn run(args: Args) -> Result<u8, String> {
    if let Some(document) = args.generate {
        print_or_exit(&generate::render(document).map_err(|error| error.to_string())?);
        return Ok(MATCH);
    }
    if args.no_filename && args.first_operand.is_none() && !args.needs_no_operand() {
        print_or_exit(usage::short_help().as_bytes());
        return Ok(MATCH);
    }
    let mut settings = Settings::new(args)?;
    conflicts::check(&settings)?;
    settings.args.exclude.extend(patterns::excluded_globs(&settings.args.exclude_from)?);
    for warning in repeated::warnings(&settings.args) {
        warn(&settings, &shown(warning.as_bytes()));
    }
    if cfg!(windows) {
        expand_wildcards(&mut settings)?;
    }
    let matcher = (!settings.args.duplicates).then(|| patterns::compile(&settings)).transpose()?;
    if let Some(matcher) = matcher.as_ref().filter(|_| settings.args.explain) {
        print_or_exit(format!("{}\n", matcher.explain().trim_end()).as_bytes());
        return Ok(MATCH);
    }
    if let Some(glob) = files::idle_glob(&settings.args) {
        let glob = shown(glob.source.as_bytes());
        let cause =
            "matches nothing, since a glob sees only the last part of a name in a directory";
        warn(&settings, &format!("warning: `{glob}` {cause}; leave out the part up to its last /"));
    }
    let outcome = match &matcher {
        Some(matcher) => search::search_all(&settings, matcher),
        None => duplicates::list(&settings)?,
    };
    Ok(match (outcome.failed, outcome.matched) {
        (true, _) => TROUBLE,
        (false, true) => MATCH,
        (false, false) => NO_MATCH,
    })
}

fn expand_wildcards(settings: &mut Settings) -> Result<(), String> {
    if settings.is_recursive()
        && let Some(path) = wildcards::without_directories(&settings.args)
    {
        let cause = "matches no directory for -r to enter; choose files below one with --include";
        warn(settings, &format!("warning: `{}` {cause}", shown_path(path)));
    }
    settings.unexpanded = wildcards::expand(&mut settings.args)
        .map_err(|(path, error)| format!("{}: {}", shown_path(&path), describe(&error)))?;
    Ok(())
}
