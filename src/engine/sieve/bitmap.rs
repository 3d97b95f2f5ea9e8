//! Lists the starts in a bitmap of candidates, with the processor's own instructions for bits.

use crate::vector::{Isa, Kernel, Vector, write_ones};

/// Writes the positions of the set bits of `words`, plus `first`, to `room`, for as long as that has 64
/// places left. Returns the number of words that it has read, and of positions that it has written.
pub(crate) fn positions(
    isa: Isa,
    words: &[u64],
    first: usize,
    room: &mut [usize],
) -> (usize, usize) {
    isa.run(Positions { words, first, room })
}

struct Positions<'a> {
    words: &'a [u64],
    first: usize,
    room: &'a mut [usize],
}

impl Kernel for Positions<'_> {
    type Output = (usize, usize);

    #[cfg_attr(optimised, inline(always))]
    fn run<V: Vector>(self, vector: V) -> (usize, usize) {
        let Self { words, first, room } = self;
        vector.enter(
            #[cfg_attr(optimised, inline(always))]
            move || {
                let (mut read, mut written) = (0, 0);
                while read < words.len() && written + 64 <= room.len() {
                    if words[read..].first_chunk() == Some(&[0; 8]) {
                        read += 8;
                        continue;
                    }
                    for &word in &words[read..words.len().min(read + 8)] {
                        if written + 64 > room.len() {
                            break;
                        }
                        written +=
                            write_ones(word, &mut room[written..], |bit| first + 64 * read + bit);
                        read += 1;
                    }
                }
                (read, written)
            },
        )
    }
}
