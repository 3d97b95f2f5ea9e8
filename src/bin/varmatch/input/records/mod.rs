//! Files of named sequences, in FASTA or FASTQ.
//!
//! `reader` goes from record to record. The parser of each format takes text from a `cursor`, and adds its
//! letters to a `sequence`. `strand` gives the reverse complement of that.

mod circle;
mod cursor;
mod fasta;
mod fastq;
mod reader;
mod sequence;
mod strand;

pub use circle::Circle;
pub use reader::{Keep, RecordReader};
pub use strand::{ReverseStrand, StrandBuffer};
