//! Memory between two unreadable pages, where a read outside the text ends the process.
#![allow(unsafe_code)]

use std::ptr::null_mut;

use super::dice::Dice;

/// Zeroed memory, which takes no room until it is written.
pub struct Fence {
    mapping: *mut u8,
    page: usize,
    room: usize,
}

impl Fence {
    pub fn new(size: usize) -> Self {
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
        // SAFETY: the mapping is new, and only pages inside it are opened.
        unsafe {
            let page = libc::sysconf(libc::_SC_PAGESIZE) as usize;
            let room = (size + 128).next_multiple_of(page);
            let mapping = libc::mmap(null_mut(), room + 2 * page, libc::PROT_NONE, flags, -1, 0);
            assert_ne!(mapping, libc::MAP_FAILED, "cannot map {size} bytes");
            let open = libc::PROT_READ | libc::PROT_WRITE;
            assert_eq!(libc::mprotect(mapping.byte_add(page), room, open), 0);
            Self { mapping: mapping.cast(), page, room }
        }
    }

    pub fn bytes(&mut self) -> &mut [u8] {
        // SAFETY: these are the open pages, which live as long as `self`.
        unsafe { std::slice::from_raw_parts_mut(self.mapping.add(self.page), self.room) }
    }

    /// A copy of the text: against one of the unreadable pages, or at any alignment between bytes
    /// that continue it, so that a read outside it would change the answer.
    pub fn place(&mut self, dice: &mut Dice, text: &[u8]) -> &[u8] {
        let bytes = self.bytes();
        let anywhere = dice.within(1..=64);
        let start = dice.pick(&[0, bytes.len() - text.len(), anywhere]);
        let end = start + text.len();
        bytes[start..end].copy_from_slice(text);
        let (head, tail) = (text.len().min(start).min(64), text.len().min(bytes.len() - end));
        bytes[start - head..start].copy_from_slice(&text[..head]);
        bytes[end..end + tail.min(64)].copy_from_slice(&text[text.len() - tail.min(64)..]);
        &bytes[start..end]
    }
}

impl Drop for Fence {
    fn drop(&mut self) {
        // SAFETY: the mapping is ours, and nothing borrows it any more.
        unsafe { libc::munmap(self.mapping.cast(), self.room + 2 * self.page) };
    }
}
