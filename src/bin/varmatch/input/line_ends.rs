//! The second stage of text reading: CRLF and a lone CR become LF.

use std::io;

use memchr::memchr;

use super::offsets::OffsetMap;

#[derive(Default)]
pub struct LineEnds {
    /// A CR ends its line at once, so that a slow pipe is not waited for; an LF next is dropped.
    after_cr: bool,
    /// Whether the text has had an LF, and a CR with something else after it.
    pub has_lf: bool,
    pub has_lone_cr: bool,
    pub offsets: OffsetMap,
}

impl LineEnds {
    /// Whether the next bytes need no rewriting if they have no CR.
    pub fn is_idle(&self) -> bool {
        !self.after_cr
    }

    /// Notes what the next bytes hold, before they are rewritten.
    pub fn look_at(&mut self, bytes: &[u8]) {
        self.has_lf = self.has_lf || memchr(b'\n', bytes).is_some();
    }

    /// Rewrites the next bytes of the text in place, and returns how many are left.
    pub fn unify(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let (mut read, mut written) = (0, 0);
        while read < bytes.len() {
            if self.after_cr && bytes[read] == b'\n' {
                self.offsets.dropped(1);
                read += 1;
            } else {
                self.has_lone_cr |= self.after_cr;
            }
            let cr = memchr(b'\r', &bytes[read..]);
            let length = cr.map_or(bytes.len() - read, |cr| cr + 1);
            if read > written {
                bytes.copy_within(read..read + length, written);
            }
            self.offsets.copied(length)?;
            (read, written) = (read + length, written + length);
            self.after_cr = cr.is_some();
            if self.after_cr {
                bytes[written - 1] = b'\n';
            }
        }
        Ok(written)
    }
}
