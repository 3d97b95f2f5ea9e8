//! Output in the order of the files, whichever thread is done first, in bounded memory.
//!
//! Each file has a turn. The thread whose turn it is writes as it goes. Another gathers its output,
//! and waits for its turn once that is large. If it finishes first it parks the output and takes
//! the next file, unless too much is parked already.
//!
//! The parts of one large file take turns in the same way, in a queue of their own. A part numbers its lines
//! from 1, and the queue corrects those numbers when it knows how many lines came before.

use std::collections::BTreeMap;
use std::mem;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use super::messages::{complain, print_or_exit, to_stderr};
use crate::style::{Out, decimal};

/// A thread that has gathered this much output waits for its turn at the end of a line. With twice as much it does
/// so at once, and therefore a long line is not held a second time.
const MAX_GATHERED: usize = 1 << 20;

/// So many bytes are gathered at a time.
const PIECE: usize = 16 << 10;

/// The most bytes of output that finished files may have parked.
const MAX_PARKED: usize = 8 << 20;

/// Whether standard error shows a status line. It is locked while anything is written.
static SHOWS_STATUS: Mutex<bool> = Mutex::new(false);

#[derive(Default)]
pub struct Queue {
    state: Mutex<State>,
    turn_passed: Condvar,
}

#[derive(Default)]
struct State {
    /// The number of the file whose output is written now.
    turn: usize,
    parked: BTreeMap<usize, Batch>,
    parked_size: usize,
    /// Whether a group of lines has been written, so that the next needs a separator.
    has_group: bool,
    /// The sums of the turns that are over.
    tally: Tally,
    /// The turns after this one are void.
    last: Option<usize>,
}

/// What a part of a file has had.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub lines: u64,
    pub selected: u64,
}

/// Output that is not written yet.
#[derive(Default)]
struct Batch {
    bytes: Vec<u8>,
    /// The messages for standard error, each with the number of bytes that come before it.
    messages: Vec<(usize, String)>,
    /// If the batch begins with the separator before its file's first group, this is its length.
    first_separator: Option<usize>,
    /// The line numbers of a part, each with the place of its digits.
    numbers: Vec<(usize, u64)>,
    tally: Tally,
}

/// The output of one file. Dropping it passes the turn on.
pub struct Turn<'a> {
    queue: &'a Queue,
    number: usize,
    batch: Batch,
    is_part: bool,
    /// Whether a line's number has been added.
    pub has_line_numbers: bool,
}

impl Queue {
    /// Every number from 0 up must be taken once.
    pub fn turn(&self, number: usize) -> Turn<'_> {
        Turn {
            queue: self,
            number,
            batch: Batch::default(),
            is_part: false,
            has_line_numbers: false,
        }
    }

    /// As `turn`, for a part of a file.
    pub fn turn_of_part(&self, number: usize) -> Turn<'_> {
        Turn {
            queue: self,
            number,
            batch: Batch::default(),
            is_part: true,
            has_line_numbers: false,
        }
    }

    /// Whether a turn has made all later ones void.
    pub fn is_closed(&self) -> bool {
        self.lock().last.is_some()
    }

    /// The sums of the turns that are over and not void.
    pub fn tally(&self) -> Tally {
        self.lock().tally
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wait_until(&self, ready: impl Fn(&State) -> bool) -> MutexGuard<'_, State> {
        let state = self.turn_passed.wait_while(self.lock(), |state| !ready(state));
        state.unwrap_or_else(PoisonError::into_inner)
    }
}

/// Shows one line on standard error until something else is written, or removes it.
pub fn show_status(status: Option<&str>) {
    let Some(status) = status else { return drop(without_status()) };
    let mut is_shown = SHOWS_STATUS.lock().unwrap_or_else(PoisonError::into_inner);
    to_stderr(&format!("\r{status}\x1b[K\r"));
    *is_shown = true;
}

/// Ends the command, with no status line left behind.
pub fn end_command(status: u8) -> ! {
    let _locked = without_status();
    std::process::exit(status.into())
}

fn without_status() -> MutexGuard<'static, bool> {
    let mut is_shown = SHOWS_STATUS.lock().unwrap_or_else(PoisonError::into_inner);
    if mem::take(&mut *is_shown) {
        to_stderr("\x1b[K");
    }
    is_shown
}

impl State {
    fn is_void(&self, turn: usize) -> bool {
        self.last.is_some_and(|last| turn > last)
    }

    fn write(&mut self, batch: &mut Batch) {
        if self.is_void(self.turn) {
            *batch = Batch::default();
        }
        if batch.is_empty() {
            return;
        }
        batch.renumber(self.tally.lines);
        let _locked = without_status();
        let mut written = 0;
        if let Some(length) = batch.first_separator.take()
            && !mem::replace(&mut self.has_group, true)
        {
            written = length;
        }
        for (after, message) in batch.messages.drain(..) {
            let after = after.max(written);
            print_or_exit(&batch.bytes[written..after]);
            complain(&message);
            written = after;
        }
        print_or_exit(&batch.bytes[written..]);
        batch.bytes.clear();
    }
}

impl Batch {
    fn is_empty(&self) -> bool {
        self.bytes.is_empty() && self.messages.is_empty()
    }

    fn size(&self) -> usize {
        let messages = self.messages.iter().map(|(_, message)| message.len());
        size_of::<Self>()
            + self.bytes.capacity()
            + size_of_val(&self.numbers[..])
            + messages.sum::<usize>()
    }

    /// Adds so many `lines` to each line number.
    fn renumber(&mut self, lines: u64) {
        if self.numbers.is_empty() {
            return;
        }
        let mut bytes = Vec::with_capacity(self.bytes.len() + 8 * self.numbers.len());
        let (mut copied, mut places) =
            (0, self.messages.iter_mut().map(|message| &mut message.0).peekable());
        for (at, number) in self.numbers.drain(..) {
            while let Some(place) = places.next_if(|place| **place <= at) {
                *place += bytes.len() - copied;
            }
            bytes.extend_from_slice(&self.bytes[copied..at]);
            decimal(&mut bytes, lines + number);
            copied = at + number.ilog10() as usize + 1;
        }
        places.for_each(|place| *place += bytes.len() - copied);
        bytes.extend_from_slice(&self.bytes[copied..]);
        self.bytes = bytes;
    }
}

impl Turn<'_> {
    /// Adds bytes that the batch has no room for. Where it may not grow, or cannot, it is written first.
    #[cold]
    fn add_in_pieces(&mut self, bytes: &[u8]) {
        for piece in bytes.chunks(PIECE) {
            let gathered = &mut self.batch.bytes;
            if gathered.len() + PIECE > 2 * MAX_GATHERED
                || gathered.try_reserve(piece.len()).is_err()
            {
                self.wait();
            }
            self.batch.bytes.extend_from_slice(piece);
        }
    }

    pub fn message(&mut self, message: String) {
        self.batch.messages.push((self.batch.bytes.len(), message));
    }

    /// Adds the digits of a line's number.
    pub fn line_number(&mut self, number: u64) {
        decimal(self, number);
        self.has_line_numbers = true;
        if self.is_part {
            let at = self.batch.bytes.len() - number.ilog10() as usize - 1;
            self.batch.numbers.push((at, number));
        }
    }

    /// What is added to the queue's sums when this turn is over.
    pub fn tally(&mut self) -> &mut Tally {
        &mut self.batch.tally
    }

    /// Whether an earlier turn has made this one void so far.
    pub fn is_void(&self) -> bool {
        self.queue.lock().is_void(self.number)
    }

    /// Makes all later turns void. It tells whether this one counts, and so has done that.
    pub fn close_queue(&mut self) -> bool {
        self.wait();
        *self.queue.lock().last.get_or_insert(self.number) == self.number
    }

    /// Says that the file's output so far is a separator, which the first file of all leaves out.
    pub fn mark_first_separator(&mut self) {
        self.batch.first_separator = Some(self.batch.bytes.len());
    }

    /// Writes what is gathered, if that takes no waiting.
    pub fn flush(&mut self) {
        if !self.batch.is_empty() {
            let mut state = self.queue.lock();
            if state.turn == self.number {
                state.write(&mut self.batch);
            }
        }
    }

    /// Waits for this file's turn and writes, if much output is gathered.
    #[inline]
    pub fn write_if_large(&mut self) {
        if self.batch.bytes.len() >= MAX_GATHERED {
            self.wait();
        }
    }

    /// Waits for the earlier files, and writes what is gathered.
    pub fn wait(&mut self) {
        self.queue.wait_until(|state| state.turn == self.number).write(&mut self.batch);
    }
}

impl Out for Turn<'_> {
    #[inline]
    fn add(&mut self, bytes: &[u8]) {
        let gathered = &mut self.batch.bytes;
        match bytes.len() <= gathered.capacity() - gathered.len() {
            true => gathered.extend_from_slice(bytes),
            false => self.add_in_pieces(bytes),
        }
    }
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        let mut batch = mem::take(&mut self.batch);
        let size = batch.size();
        let can_go =
            |state: &State| state.turn == self.number || state.parked_size + size <= MAX_PARKED;
        let state = &mut *self.queue.wait_until(can_go);
        if state.turn != self.number {
            state.parked.insert(self.number, batch);
            state.parked_size += size;
            return;
        }
        debug_assert!(!state.parked.contains_key(&self.number));
        loop {
            state.write(&mut batch);
            state.tally.lines += batch.tally.lines;
            state.tally.selected += batch.tally.selected;
            state.turn += 1;
            let Some(next) = state.parked.remove(&state.turn) else { break };
            state.parked_size -= next.size();
            batch = next;
        }
        self.queue.turn_passed.notify_all();
    }
}
