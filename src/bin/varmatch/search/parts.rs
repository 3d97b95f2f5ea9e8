//! Searches one large file on several threads, with the output that one thread would give.
//!
//! Each thread takes the next part and searches it as if it were a file, on the guess that no earlier part ends
//! the search. One that does end it makes the later ones void: by an error, by the one match that is wanted, or
//! by turning out to be binary, after which it searches the rest of the file itself.

use std::io;
use std::sync::atomic::AtomicU64;
use std::sync::{Mutex, PoisonError};

use super::division::{Division, PartReader};
use super::file::{FileSearch, Sharing};
use super::reading::{Extent, read};
use super::run::{Run, on_threads};
use crate::output::Queue;

/// Returns the number of lines or matches that were selected.
pub fn search(
    run: &Run<'_>,
    whole: &mut FileSearch<'_, '_>,
    division: Division<'_>,
) -> io::Result<u64> {
    let (file, threads) = (division.file, run.settings.threads().min(division.most_parts()));
    let (queue, said, failure) = (Queue::default(), Mutex::new(whole.said), Mutex::new(None));
    let parts = Mutex::new(division.enumerate());
    let next = || parts.lock().unwrap_or_else(PoisonError::into_inner).next();
    on_threads(threads, || {
        while !queue.is_closed()
            && let Some((number, part)) = next()
        {
            let (mut printer, end) = (
                whole.printer.for_part(queue.turn_of_part(number)),
                AtomicU64::new(part.bytes.end),
            );
            let mut search = whole.for_part(&mut printer, Sharing::new(&said, &end, number == 0));
            let mut source = run.progress.count_part(PartReader::new(file, &part, &end));
            match read(&mut search, &mut source, Extent::Part(&part)) {
                Ok(selected) => {
                    printer.turn.tally().selected = selected;
                    if selected >= run.settings.limit {
                        printer.turn.close_queue();
                    }
                }
                Err(error) if printer.turn.close_queue() => {
                    *failure.lock().unwrap_or_else(PoisonError::into_inner) = Some(error);
                }
                Err(_) => {}
            }
        }
    });
    whole.said = said.into_inner().unwrap_or_else(PoisonError::into_inner);
    let failure = failure.into_inner().unwrap_or_else(PoisonError::into_inner);
    failure.map_or(Ok(queue.tally().selected), Err)
}
