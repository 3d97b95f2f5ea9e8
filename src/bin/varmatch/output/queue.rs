//! Output in the order of the files, whichever thread is done first, in bounded memory.
//!
//! Each file has a turn. The thread whose turn it is writes as it goes. Another gathers its output,
//! and waits for its turn once that is large. If it finishes first it parks the output and takes
//! the next file, unless too much is parked already.

use std::collections::BTreeMap;
use std::mem;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use super::messages::{complain, print_or_exit, to_stderr};

/// A thread that has gathered this much output waits for its turn.
const MAX_GATHERED: usize = 1 << 20;

/// The most bytes of output that finished files may have parked.
const MAX_PARKED: usize = 8 << 20;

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
    shows_status: bool,
}

/// Output that is not written yet.
#[derive(Default)]
struct Batch {
    bytes: Vec<u8>,
    /// The messages for standard error, each with the number of bytes that come before it.
    messages: Vec<(usize, String)>,
    /// If the batch begins with the separator before its file's first group, this is its length.
    first_separator: Option<usize>,
}

/// The output of one file. Dropping it passes the turn on.
pub struct Turn<'a> {
    queue: &'a Queue,
    number: usize,
    batch: Batch,
}

impl Queue {
    /// Every number from 0 up must be taken once.
    pub fn turn(&self, number: usize) -> Turn<'_> {
        Turn { queue: self, number, batch: Batch::default() }
    }

    /// Shows one line on standard error until something else is written, or removes it.
    pub fn show_status(&self, status: Option<&str>) {
        let mut state = self.lock();
        match status {
            Some(status) => {
                to_stderr(&format!("\r{status}\x1b[K\r"));
                state.shows_status = true;
            }
            None => state.remove_status(),
        }
    }

    /// Ends the command, with no status line left behind.
    pub fn exit(&self, status: u8) -> ! {
        let mut state = self.lock();
        state.remove_status();
        std::process::exit(status.into())
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wait_until(&self, ready: impl Fn(&State) -> bool) -> MutexGuard<'_, State> {
        let state = self.turn_passed.wait_while(self.lock(), |state| !ready(state));
        state.unwrap_or_else(PoisonError::into_inner)
    }
}

impl State {
    fn remove_status(&mut self) {
        if mem::take(&mut self.shows_status) {
            to_stderr("\x1b[K");
        }
    }

    fn write(&mut self, batch: &mut Batch) {
        if batch.is_empty() {
            return;
        }
        self.remove_status();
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
        size_of::<Self>() + self.bytes.capacity() + messages.sum::<usize>()
    }
}

impl Turn<'_> {
    /// The place to add whole lines to.
    pub fn bytes(&mut self) -> &mut Vec<u8> {
        &mut self.batch.bytes
    }

    pub fn message(&mut self, message: String) {
        self.batch.messages.push((self.batch.bytes.len(), message));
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
            state.turn += 1;
            let Some(next) = state.parked.remove(&state.turn) else { break };
            state.parked_size -= next.size();
            batch = next;
        }
        self.queue.turn_passed.notify_all();
    }
}
