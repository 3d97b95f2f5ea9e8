//! `--duplicates`: reads all files into one `corpus`, and lists the repeats that the library finds in it.

mod corpus;
mod ranking;

use std::io;
use std::ops::ControlFlow;

use varmatch::{Error, Options, Search, find_repeats};

use self::corpus::Corpus;
use self::ranking::Ranking;
use crate::files::{self, Target};
use crate::input::decompress;
use crate::output::{Progress, Queue, RepeatPrinter, describe, print_or_exit, shown};
use crate::patterns::symbol_set;
use crate::remedies;
use crate::search::{Outcome, with_progress};
use crate::settings::{Report, Settings};
use crate::system::reader;

const DEFAULT_MIN_LENGTH: usize = 50;

pub fn list(settings: &Settings) -> Result<Outcome, String> {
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

fn refusal(error: &Error) -> String {
    let hint = remedies::hint(error).map(|hint| format!("; {hint}"));
    format!("{}{}", error.cause(), hint.unwrap_or_default())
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
        let name = target.name(&settings.args).to_vec();
        let message = match target {
            Target::PassedOver(_, warning) => Some(shown(warning.as_bytes())),
            _ => read(settings, corpus, progress, target, &name).unwrap_or_else(|error| {
                failed = true;
                Some(describe(&error))
            }),
        };
        if let Some(message) = message.filter(|_| !settings.args.no_messages) {
            turn.message(format!("{}: {message}", shown(&name)));
            turn.flush();
        }
    }
    failed
}

/// Returns any warning about the file.
fn read(
    settings: &Settings,
    corpus: &mut Corpus<'_>,
    progress: &Progress,
    target: Target,
    name: &[u8],
) -> io::Result<Option<String>> {
    let is_named = !matches!(target, Target::Found(_));
    let (opened, _) = target.open()?;
    let mut stored = progress.count(reader(opened.file()));
    if !settings.args.search_zip {
        return corpus.add(name, is_named, &mut stored);
    }
    let mut content = decompress(stored)?;
    let warning = corpus.add(name, is_named, &mut content)?;
    content.trailing_garbage().map_or(Ok(warning), Err)
}
