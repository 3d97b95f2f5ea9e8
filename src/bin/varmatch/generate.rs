//! The man page and the shells' completions, made from the options so that they cannot go stale.

use std::io;

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;

use crate::args::{Args, Document};

/// The sections of the man page that the options do not give, with a mark where the options go.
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
    let page = PAGE.replace("@VERSION@", varmatch::VERSION);
    Ok(page.replace("@OPTIONS@\n", &String::from_utf8_lossy(&options)).into_bytes())
}
