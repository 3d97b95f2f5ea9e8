//! The search of FASTA and FASTQ files: each record apart, on one strand or on both.
//!
//! The reverse strand is searched as a text of its own, after the forward one. So a pattern means the same
//! on both, whatever it holds.

use std::io::{self, Read};

use varmatch::Pattern;

use super::file::FileSearch;
use super::matches::MatchSearch;
use crate::input::{Circle, Input, Keep, RecordReader, ReverseStrand, StrandBuffer, TextOptions};
use crate::output::{NOT_BASES, Record, Strand};
use crate::settings::Report;

/// Returns the number of records that were selected, or else that of the matches.
pub fn search(
    file: &mut FileSearch<'_, '_>,
    source: impl Read,
    options: TextOptions,
) -> io::Result<u64> {
    let (settings, args) = (file.settings, &file.settings.args);
    let keep = Keep {
        sequence: args.both_strands || args.circular,
        text: settings.report == Report::Records,
    };
    let mut input = RecordReader::new(source, options, keep);
    let contexts = file.matcher.patterns().iter().map(Pattern::context);
    let margin =
        contexts.map(|(behind, reach)| reach.unwrap_or(usize::MAX).max(behind)).max().unwrap_or(0);
    let (mut search, mut buffer) = (MatchSearch::new(file)?, StrandBuffer::default());
    let (counts_matches, mut selected) = (settings.report.goes_by_matches(), 0);
    while selected < settings.limit
        && let Some(name) = input
            .next_record(&mut || search.file.printer.turn.flush())
            .map_err(|error| input.explained(error, args.search_zip))?
    {
        // One match decides whether a record is selected.
        let before = search.matches();
        let limit = if counts_matches { settings.limit } else { before + 1 };
        let record = Record { name: &name, strand: None, circle: None };
        if args.circular {
            while search.file.fill(&mut input)? {}
            let mut circle = Circle::new(&input, margin)?;
            let record = Record { circle: Some((input.held().end(), circle.margin)), ..record };
            search_strands(&mut search, (&mut circle, &mut buffer), record, limit)?;
        } else {
            search_strands(&mut search, (&mut input, &mut buffer), record, limit)?;
        }
        if search.file.is_skipped() {
            break;
        }
        if counts_matches {
            selected = search.matches();
        } else if (search.matches() > before) != args.invert_match {
            selected += 1;
            if keep.text {
                let text = input.record_text(&mut || search.file.printer.turn.flush())?;
                search.file.printer.record(text);
            }
        }
    }
    let has_matches = search.matches() > 0;
    if let Some(are_bases) = input.looks_like_bases() {
        check_letters(file, input.sample(), are_bases, has_matches);
    }
    Ok(selected)
}

fn search_strands(
    search: &mut MatchSearch<'_, '_, '_>,
    (input, buffer): (&mut impl Input, &mut StrandBuffer),
    record: Record<'_>,
    limit: u64,
) -> io::Result<()> {
    let has_both = search.file.settings.args.both_strands;
    search.record(
        input,
        Record { strand: has_both.then_some(Strand::Forward), ..record },
        limit,
    )?;
    if has_both && search.matches() < limit && !search.file.is_skipped() {
        let strand = Some(Strand::Reverse { length: input.held().end() });
        search.record(
            &mut ReverseStrand::new(input, buffer),
            Record { strand, ..record },
            limit,
        )?;
    }
    Ok(())
}

/// Warns if the options do not fit the letters of the file.
fn check_letters(file: &mut FileSearch<'_, '_>, sample: &[u8], are_bases: bool, has_matches: bool) {
    let (args, doubts) = (&file.settings.args, &file.matcher.doubts);
    let has_codes = doubts.iupac_codes.is_some() && !(has_matches && doubts.codes_may_be_literal);
    if are_bases && has_codes {
        file.raise(doubts.iupac_codes.as_ref());
    } else if are_bases && !has_matches && doubts.is_spelled_otherwise(sample, args.ignore_case) {
        file.raise(doubts.spelling.as_ref());
    } else if !are_bases && !has_matches && (args.dna || args.both_strands) {
        file.warn(NOT_BASES);
    }
}
