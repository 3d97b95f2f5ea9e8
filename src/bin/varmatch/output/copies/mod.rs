//! The report of `--code --duplicates`, as text, JSON, SARIF or a page.

mod html;
mod json;
mod report;
mod sarif;
mod text;

pub use report::CopyReport;
