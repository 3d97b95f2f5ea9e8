//! Patterns of varying length.

mod api;
mod calls;
mod cases;
mod distant;
mod limits;
mod memory;
mod ordinary;
mod properties;
mod stalls;
mod yara;

use varmatch::{Options, Pattern, Syntax};

fn compile(syntax: Syntax, source: &str, options: Options) -> Pattern {
    Pattern::compile(source, &options.syntax(syntax)).unwrap_or_else(|it| panic!("{source}: {it}"))
}
