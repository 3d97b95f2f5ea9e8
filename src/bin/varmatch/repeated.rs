//! Options that were given with several values, of which only the last counts.
//!
//! That is what a user expects of a setting such as `--color` or `-m`, which an alias may hold too. But those
//! below say what to find, and so look as if they add up.

use clap::{ArgAction, CommandFactory};

use crate::args::Args;
use crate::command_line;

const RUN_AGAIN: &str = "run one search for each";
const JOIN_SETS: &str = "join them in one set, as in [a-z0-9]";

/// The warnings for them.
pub fn warnings(args: &Args) -> Vec<String> {
    let options = [
        (
            "key",
            args.key.is_some(),
            "run one search for each kind, and write lengths as in xor:1-8",
        ),
        ("like_file", args.like_file.is_some(), RUN_AGAIN),
        ("unit", args.unit.is_some(), RUN_AGAIN),
        ("encoding", args.encoding.is_some(), RUN_AGAIN),
        ("pattern_encoding", args.pattern_encoding.is_some(), "save the files in one encoding"),
        ("domain", args.domain.is_some(), JOIN_SETS),
        ("parameters", args.parameters.is_some(), JOIN_SETS),
    ];
    if !options.iter().any(|&(_, is_given, _)| is_given) {
        return Vec::new();
    }
    let command = options.iter().fold(Args::command(), |command, (id, ..)| {
        command.mut_arg(id, |option| option.action(ArgAction::Append))
    });
    let Ok(matches) = command.try_get_matches_from(command_line::arguments()) else {
        return Vec::new();
    };
    let warning = |(id, _, way_out): (&str, bool, &str)| {
        let mut values = matches.get_raw(id)?;
        let last = values.next_back()?;
        let dropped = values.find(|&value| value != last)?;
        let (option, last, dropped) = (id.replace('_', "-"), last.display(), dropped.display());
        Some(format!("warning: --{option} {last} replaces --{option} {dropped}; {way_out}"))
    };
    options.into_iter().filter_map(warning).collect()
}
