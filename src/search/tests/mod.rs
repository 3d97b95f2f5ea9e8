//! The drivers with a strategy of their own, so that no engine has a part in these tests.

mod iterator;
mod recording;
mod runs;
mod stream;
mod threads;
