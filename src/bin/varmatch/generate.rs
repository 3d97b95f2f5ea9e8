//! The man page and the shells' completions, made from the options so that they cannot go stale.

use std::io;

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;

use crate::arg_values::Document;
use crate::args::Args;
use crate::usage;

/// The sections of the man page that the options do not give, with marks for the options and the examples.
const PAGE: &str = include_str!("varmatch.1.in");

pub fn render(document: Document) -> io::Result<Vec<u8>> {
    let shell = match document {
        Document::Man => return man_page(),
        Document::CompleteBash => Shell::Bash,
        Document::CompleteZsh => Shell::Zsh,
        Document::CompleteFish => Shell::Fish,
    };
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Args::command(), "varmatch", &mut script);
    Ok(script)
}

fn man_page() -> io::Result<Vec<u8>> {
    let mut options = Vec::new();
    Man::new(Args::command()).render_options_section(&mut options)?;
    let examples: String = usage::examples()
        .map(|(purpose, command)| {
            format!(".PP\n{purpose}:\n.RS 2\n.nf\n.B {}\n.fi\n.RE\n", roff(&command))
        })
        .collect();
    let page = PAGE.replace("@VERSION@", varmatch::VERSION).replace("@EXAMPLES@\n", &examples);
    Ok(page.replace("@OPTIONS@\n", &String::from_utf8_lossy(&options)).into_bytes())
}

/// Escapes the characters that roff would interpret or typeset, so that a command can be copied from the page.
fn roff(command: &str) -> String {
    command.replace('\\', r"\e").replace('-', r"\-").replace('\'', r"\(aq")
}
