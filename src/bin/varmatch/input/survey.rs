//! One pass over fresh text that tells whether any later stage has work to do on it.

use super::vectors::with_wide_vectors;

/// So many bytes are looked at side by side, which fill two registers of AVX2.
const LANES: usize = 64;

#[derive(Debug, PartialEq)]
pub struct Survey {
    pub has_nul_or_cr: bool,
    pub is_ascii: bool,
}

impl Survey {
    pub fn of(text: &[u8]) -> Self {
        with_wide_vectors(
            #[inline(always)]
            || Self::by_lanes(text),
        )
    }

    /// It has no branch, so that the compiler vectorises it.
    #[inline(always)]
    fn by_lanes(text: &[u8]) -> Self {
        let (mut least, mut all) = ([u8::MAX; LANES], [0; LANES]);
        let (groups, rest) = text.as_chunks::<LANES>();
        let mut last = [b' '; LANES];
        last[..rest.len()].copy_from_slice(rest);
        for groups in [groups, &[last]] {
            for group in groups {
                for lane in 0..LANES {
                    least[lane] = least[lane].min(group[lane].min(group[lane] ^ b'\r'));
                    all[lane] |= group[lane];
                }
            }
        }
        Self { has_nul_or_cr: least.contains(&0), is_ascii: all.is_ascii() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_byte_is_seen_at_any_place() {
        for byte in 0..=u8::MAX {
            let expected =
                Survey { has_nul_or_cr: byte == 0 || byte == b'\r', is_ascii: byte < 0x80 };
            for place in 0..2 * LANES + 3 {
                let mut text = [b'\n'; 2 * LANES + 3];
                text[place] = byte;
                assert_eq!(Survey::of(&text), expected);
                assert_eq!(Survey::by_lanes(&text), expected);
            }
        }
    }
}
