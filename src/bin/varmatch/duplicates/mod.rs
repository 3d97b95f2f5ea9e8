//! `--duplicates`: reads all files into one `corpus`, and lists the repeats that the library finds in it.
//! Copies in `code` have a report of their own.

mod code;
mod corpus;
mod ranking;
mod reading;

use std::io::Read;
use std::ops::ControlFlow;

use varmatch::{Options, Search, find_repeats};

use self::corpus::Corpus;
use self::ranking::Ranking;
use self::reading::{read_target, refusal};
use crate::files;
use crate::output::{Progress, Queue, RepeatPrinter, print_or_exit};
use crate::patterns::symbol_set;
use crate::search::{Outcome, with_progress};
use crate::settings::{Reading, Report, Settings};

const DEFAULT_MIN_LENGTH: usize = 50;

pub fn list(settings: &Settings) -> Result<Outcome, String> {
    if settings.reading == Reading::Code {
        return code::list(settings);
    }
    let parameters = symbol_set("--parameters", settings.args.parameters.as_deref(), settings)?;
    let options = parameters.into_iter().fold(settings.options(), Options::parameters);
    let options = options.threads(settings.threads());
    let (progress, queue, mut corpus) =
        (Progress::default(), Queue::default(), Corpus::new(settings));
    let mut ranking = Ranking::new(settings.limit);
    let mut printer = RepeatPrinter::new(settings, queue.turn(1));
    let lists = !matches!(settings.report, Report::Count | Report::Nothing);

    let (failed, count) = with_progress(settings, &progress, || {
        let failed = read_all(settings, &mut corpus, &progress, &queue);
        let min_length = settings.args.min_length.unwrap_or(DEFAULT_MIN_LENGTH);
        let (breaks, mut count) = (corpus.breaks(), 0);
        progress.set_repeats(count);
        let search =
            find_repeats(&corpus.text, &breaks, min_length, &options, &Search::new(), |it| {
                count += 1;
                progress.set_repeats(count);
                if lists {
                    ranking.add(it, &corpus, &mut printer);
                }
                let is_done = if lists { printer.printed } else { count } >= settings.limit;
                if is_done { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            });
        search.map(|_| (failed, count.min(settings.limit))).map_err(|error| refusal(&error))
    })?;
    ranking.print(&corpus, &mut printer);
    if settings.report == Report::Count {
        print_or_exit(format!("{count}\n").as_bytes());
    }
    // As in grep, -q succeeds on any match.
    let is_excused = settings.report == Report::Nothing && count > 0;
    Ok(Outcome { matched: count > 0, failed: failed && !is_excused })
}

/// Tells whether any file has failed.
fn read_all(
    settings: &Settings,
    corpus: &mut Corpus<'_>,
    progress: &Progress,
    queue: &Queue,
) -> bool {
    let (mut turn, mut failed) = (queue.turn(0), false);
    for target in files::targets(settings) {
        let add = |name: &[u8], is_named, source: &mut dyn Read| corpus.add(name, is_named, source);
        failed |= !read_target(settings, (progress, &mut turn), target, add);
    }
    failed
}
