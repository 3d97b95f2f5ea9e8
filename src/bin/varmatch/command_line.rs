//! The arguments as the parser takes them. It does not know grep's `-NUM`, which becomes `--context=NUM` here.

use std::env;
use std::ffi::OsString;

use clap::{Arg, CommandFactory};

use crate::args::Args;

pub fn arguments() -> Vec<OsString> {
    let all = Vec::from_iter(env::args_os());
    let may_have_number = |argument: &OsString| {
        let bytes = argument.as_encoded_bytes();
        matches!(bytes, [b'-', next, ..] if *next != b'-') && bytes.iter().any(u8::is_ascii_digit)
    };
    if all.iter().any(may_have_number) { rewritten(all) } else { all }
}

fn rewritten(all: Vec<OsString>) -> Vec<OsString> {
    let command = Args::command();
    let needs_value = |is_meant: &dyn Fn(&Arg) -> bool| {
        let option = command.get_arguments().find(|option| is_meant(option));
        option.is_some_and(|it| it.get_action().takes_values() && !it.is_require_equals_set())
    };
    let (mut rest, mut out) = (all.into_iter(), Vec::new());
    out.extend(rest.next());
    while let Some(argument) = rest.next() {
        let text = argument.to_string_lossy().into_owned();
        let mut value_follows = false;
        if text == "--" {
            out.extend([argument].into_iter().chain(rest.by_ref()));
        } else if let Some(name) = text.strip_prefix("--") {
            value_follows = needs_value(&|option| option.get_long() == Some(name));
            out.push(argument);
        } else if let Some(letters) = text.strip_prefix('-') {
            // From a letter that takes a value on, all is that option's.
            let last =
                letters.find(|letter| needs_value(&|option| option.get_short() == Some(letter)));
            let (flags, option) = letters.split_at(last.unwrap_or(letters.len()));
            value_follows = option.len() == 1;
            let mut numbers =
                flags.split(|it: char| !it.is_ascii_digit()).filter(|it| !it.is_empty());
            match numbers.next_back().filter(|_| argument.to_str().is_some()) {
                Some(number) => {
                    let others = flags.replace(|it: char| it.is_ascii_digit(), "") + option;
                    out.push(format!("--context={number}").into());
                    out.extend((!others.is_empty()).then(|| format!("-{others}").into()));
                }
                None => out.push(argument),
            }
        } else {
            out.push(argument);
        }
        out.extend(value_follows.then(|| rest.next()).flatten());
    }
    out
}
