//! `--code --duplicates`: lexes the files side by side, and reports the renamed copies in them.

use std::collections::HashSet;
use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::Path;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Mutex, PoisonError};

use super::reading::{read_target, refusal};
use crate::args::Args;
use crate::code::copies::{self, Corpus, Document, is_generated};
use crate::code::{MAX_TEXT, by_extension, lex};
use crate::files::{self, Target};
use crate::input::{Input, TextReader};
use crate::output::{
    CopyReport, Progress, Queue, Suspect, TOO_LONG, complain, describe, describe_fault, shown_path,
    warn,
};
use crate::search::{Outcome, on_threads, with_progress};
use crate::settings::{Report, Settings};
use crate::snippets::language_of;
use crate::style::Out;

const OPEN_EXCLUSION: &str =
    "warning: a comment excludes all the rest of this file; end that with varmatch:ignore-end";

#[derive(Default)]
struct Gathered {
    corpus: Mutex<Corpus>,
    skipped: AtomicUsize,
    failed: AtomicBool,
}

pub fn list(settings: &Settings) -> Result<Outcome, String> {
    let args = &settings.args;
    args.html
        .iter()
        .try_for_each(|path| check_page(args, path).map_err(|error| in_page(path, &error)))?;
    let (progress, least) = (Progress::default(), args.min_length);
    let (corpus, groups, skipped, failed) = with_progress(settings, &progress, || {
        let Gathered { corpus, skipped, failed } = gather(settings, &progress);
        let (mut corpus, mut count) =
            (corpus.into_inner().unwrap_or_else(PoisonError::into_inner), 0);
        corpus.finish();
        progress.set_repeats(count);
        let groups =
            copies::find(&corpus, least, settings.options().threads(settings.threads()), || {
                count += 1;
                progress.set_repeats(count);
            });
        (corpus, groups, skipped.into_inner(), failed.into_inner())
    });
    let groups = groups.map_err(|error| refusal(&error))?;
    let report = CopyReport::new(&corpus, &groups, args.max_count.unwrap_or(u64::MAX), skipped);
    if let Some(path) = &args.html {
        let written = File::create(path)
            .map(BufWriter::new)
            .and_then(|mut out| report.html(&mut out).and_then(|()| out.flush()));
        written.map_err(|error| in_page(path, &error))?;
    }
    print(settings, &report);
    let Some(most) = args.fail_above else {
        return Ok(Outcome { matched: !groups.is_empty(), failed });
    };
    if report.percent() > most && !args.quiet {
        complain(&format!(
            "{:.2}% of the lines are duplicated, which is above {most}%",
            report.percent()
        ));
    }
    Ok(Outcome { matched: report.percent() <= most, failed })
}

/// A page that cannot be written should not cost a search, nor one whose name was forgotten a file of code.
fn check_page(args: &Args, path: &Path) -> io::Result<()> {
    let is_operand =
        args.paths.iter().any(|operand| same_file::is_same_file(operand, path).unwrap_or(false));
    if is_operand || by_extension(path.as_os_str().as_encoded_bytes()).next().is_some() {
        return Err(io::Error::other(
            "--html would write over code; name the page, as in --html copies.html",
        ));
    }
    File::options().append(true).create(true).open(path).map(drop)
}

fn in_page(path: &Path, error: &io::Error) -> String {
    format!("{}: {}", shown_path(path), describe(error))
}

/// A file that is reached twice is no copy of itself.
fn each_file_once(settings: &Settings) -> Vec<Target> {
    let (may_repeat, mut seen) =
        (settings.args.paths.len() > 1 || settings.args.dereference_recursive, HashSet::new());
    let is_new = |target: &Target| match target {
        Target::Operand(path) | Target::Found(path) if may_repeat => {
            path.canonicalize().ok().is_none_or(|real| seen.insert(real))
        }
        _ => true,
    };
    files::targets(settings).filter(is_new).collect()
}

fn print(settings: &Settings, report: &CopyReport<'_>) {
    let queue = Queue::default();
    let mut out = queue.turn(0);
    match settings.report {
        Report::Nothing => return,
        _ if settings.args.sarif => report.sarif(&mut out),
        Report::Json => report.json(&mut out),
        Report::Count => out.add(format!("{}\n", report.groups.len()).as_bytes()),
        _ => return report.text(&mut out, settings),
    }
    drop(out);
    report.omission().inspect(|omission| warn(settings, omission));
}

fn gather(settings: &Settings, progress: &Progress) -> Gathered {
    let (targets, gathered, queue) =
        (each_file_once(settings), Gathered::default(), Queue::default());
    let threads = settings.threads().min(targets.len());
    if targets.is_empty() {
        warn(
            settings,
            "warning: no file of code was found; choose others with --include or --no-ignore",
        );
    }
    progress.expect_files(targets.len() as u64);
    let targets = Mutex::new(targets.into_iter().enumerate());
    let next = || targets.lock().unwrap_or_else(PoisonError::into_inner).next();
    on_threads(threads, || {
        while let Some((number, target)) = next() {
            let mut turn = queue.turn(number);
            if matches!(target, Target::StandardInput) {
                turn.wait();
            }
            let add = |name: &[u8], is_named, source: &mut dyn Read| {
                gathered.add(settings, (number, name), is_named, source)
            };
            if !read_target(settings, (progress, &mut turn), target, add) {
                gathered.failed.store(true, Relaxed);
            }
        }
    });
    gathered
}

impl Gathered {
    /// Returns any warning about the file.
    fn add(
        &self,
        settings: &Settings,
        (number, name): (usize, &[u8]),
        is_named: bool,
        source: &mut dyn Read,
    ) -> io::Result<Option<String>> {
        let (args, mut input) = (&settings.args, TextReader::new(source, settings.text_options()));
        while input.fill()? {
            if input.held().bytes.len() > MAX_TEXT {
                return Err(io::Error::other(TOO_LONG));
            }
        }
        let (text, findings) = (input.held().bytes, input.findings());
        if findings.binary && args.skip_binary {
            return Ok(None);
        }
        let tokens = lex(text, language_of(args, name, text));
        if !args.no_ignore && is_generated(name, text, &tokens) {
            self.skipped.fetch_add(1, Relaxed);
            return Ok(None);
        }
        let warning = Suspect { findings, head: text, is_named }.warning(settings, false);
        let warning = warning.or_else(|| describe_fault(&tokens, text, (is_named, findings)));
        let document = Document::new(number, name, (text, tokens), args.html.is_some());
        let warning = warning.or(document.has_open_exclusion.then(|| OPEN_EXCLUSION.into()));
        self.corpus.lock().unwrap_or_else(PoisonError::into_inner).add(document)?;
        Ok(warning)
    }
}
