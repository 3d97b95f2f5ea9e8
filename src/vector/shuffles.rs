//! Constants for the instruction sets that can shuffle bytes.

/// For each `keep`, the byte shuffle that does `Vector::compress`.
pub(super) static COMPRESSING_SHUFFLES: [[u8; 16]; 256] = {
    let mut shuffles = [[0; 16]; 256];
    let mut index = 0;
    while index < 256 * 8 {
        let (keep, lane) = (index / 8, index % 8);
        if keep >> lane & 1 == 1 {
            let to = usize::count_ones(keep & ((1 << lane) - 1)) as usize;
            shuffles[keep][2 * to] = 2 * lane as u8;
            shuffles[keep][2 * to + 1] = 2 * lane as u8 + 1;
        }
        index += 1;
    }
    shuffles
};

/// Byte `i` is `1 << i`.
pub(super) const BIT_OF_BYTE: u64 = 0x8040_2010_0804_0201;
