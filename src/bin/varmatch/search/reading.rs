//! Chooses the reader and the kind of search for a file, or for a part of one.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

use super::division::Part;
use super::file::FileSearch;
use super::lines::LineSearch;
use super::matches::MatchSearch;
use super::{across, code, records};
use crate::input::{RawReader, TextOptions, TextReader};
use crate::settings::Reading;

/// As in grep, -m leaves standard input just after the last selected line, so that the next command
/// can go on from there.
pub struct Rewind<'a> {
    pub file: &'a File,
    /// The offset at which this search began.
    pub origin: u64,
}

/// What a source holds of its file.
pub enum Extent<'a> {
    Whole(Option<Rewind<'a>>),
    Part(&'a Part),
}

/// Returns the number of lines, records or matches that were selected.
pub fn read(
    search: &mut FileSearch<'_, '_>,
    source: &mut dyn Read,
    extent: Extent<'_>,
) -> io::Result<u64> {
    let settings = search.settings;
    let (rewind, part) = match extent {
        Extent::Whole(rewind) => (rewind, &Part::WHOLE),
        Extent::Part(part) => (None, part),
    };
    let mut options = settings.text_options();
    // The message for a limit names an offset.
    options.exact_offsets |= search.matcher.varies;
    match settings.reading {
        _ if settings.limit == 0 => Ok(0),
        Reading::Raw => {
            let search = MatchSearch::new(search)?.within(part.bytes.start, part.starts.clone());
            search.whole(&mut RawReader::new(source, part.bytes.start))
        }
        Reading::Fasta => records::search(search, source, options),
        Reading::Code => code::search(search, source, options),
        Reading::Text => {
            let by_matches = settings.report.goes_by_matches();
            let exact_offsets = options.exact_offsets || rewind.is_some() && !by_matches;
            let mut reader = TextReader::new(source, TextOptions { exact_offsets, ..options });
            if settings.keeps_cr() {
                reader = reader.keeping_bytes();
            }
            if part.bytes.start > 0 {
                reader = reader.resuming(part.bytes.start, search.said.findings);
            }
            if by_matches {
                return MatchSearch::new(search)?.whole(&mut reader);
            }
            let is_across = settings.args.multiline || !settings.args.at.is_empty();
            let mut lines = LineSearch::new(search);
            let searched = if is_across {
                across::search(&mut lines, &mut reader)
            } else {
                lines.search(&mut reader)
            };
            let (selected, stop) = lines.finish();
            searched?;
            if let Some((Rewind { mut file, origin }, stop)) = rewind.zip(stop) {
                file.seek(SeekFrom::Start(origin + stop))?;
            }
            Ok(selected)
        }
    }
}
