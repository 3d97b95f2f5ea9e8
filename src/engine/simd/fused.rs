//! The *fused pass*: a few checks on a tile at once, with no answer leaving the vector registers until all
//! are made.
//!
//! It takes a *block* of eight registers at a time, with a lane for each start. Each op ORs its differences
//! into those lanes, so the starts that pass are the lanes that stay zero. The ops are interpreted, and eight
//! registers make that cost little.

use std::ops::Range;

use super::fusion::Fusion;
use super::op::{Group, Op};
use super::prober::Prober;
use super::tile::{TILE_WORDS, Tile};
use crate::vector::{BLOCK_REGISTERS, Prefetch, Vector};

type Registers<V> = [<V as Vector>::Register; BLOCK_REGISTERS];

/// Whether a pass is worth its code. The older instruction sets have one only where a register holds many symbols.
pub(super) const fn is_compiled<V: Vector, const W: usize>() -> bool {
    V::SHUFFLES || V::BYTES / W >= 4
}

/// The starts in a block.
pub(super) const fn block_starts<V: Vector, const W: usize>() -> usize {
    BLOCK_REGISTERS * V::BYTES / W
}

/// The most starts from `first` on that a pass can take without reading past the text.
#[cfg_attr(optimised, inline(always))]
pub(super) fn room<V: Vector, const W: usize>(
    prober: &Prober<'_, V, W>,
    fusion: &Fusion,
    first: usize,
) -> usize {
    let symbols = (prober.text.len() / W).saturating_sub(first + fusion.reach as usize);
    symbols - symbols % block_starts::<V, W>()
}

/// Makes a tile of up to `size` starts from `starts`, in which those that pass are alive, and returns the start
/// after it. The tile begins with the first block that may have a survivor. There must be `room` for all
/// `starts`. If few blocks are expected to have one, so that the text `is_sparse`, each is first tested as a whole.
#[cfg_attr(optimised, inline(always))]
pub(super) fn apply_fused<V: Vector, const W: usize>(
    prober: &Prober<'_, V, W>,
    fusion: &Fusion,
    (starts, size): (Range<usize>, usize),
    is_sparse: bool,
    tile: &mut Tile,
) -> usize {
    let (vector, reach, each) = (prober.vector, fusion.reach as usize * W, block_starts::<V, W>());
    let blocks = starts.len().div_ceil(each);
    let text = &prober.text[starts.start * W..][..blocks * each * W + reach];
    let pass = Pass::<V, W> { vector, text, blocks, tile_blocks: size.div_ceil(each), is_sparse };
    let written = vector.enter(
        #[cfg_attr(optimised, inline(always))]
        || match *fusion.ops() {
            // These two are most searches for constants, and cheap enough for the interpreter to matter.
            [op @ Op::Constant(..)] => pass.sweep(&[op], tile),
            [op @ Op::Constants(..)] => pass.sweep(&[op], tile),
            ref ops => pass.sweep(ops, tile),
        },
    );
    tile.take_written(vector, starts, written.start * each..written.end * each)
}

#[derive(Clone, Copy)]
struct Pass<'a, V, const W: usize> {
    vector: V,
    text: &'a [u8],
    /// The blocks in the text, and the most in a tile.
    blocks: usize,
    tile_blocks: usize,
    is_sparse: bool,
}

impl<V: Vector, const W: usize> Pass<'_, V, W> {
    const STARTS: usize = block_starts::<V, W>();
    const BYTES: usize = BLOCK_REGISTERS * V::BYTES;

    /// Returns the blocks of the tile. If no start passes, there are none, after the last.
    #[cfg_attr(optimised, inline(always))]
    fn sweep(self, ops: &[Op], tile: &mut Tile) -> Range<usize> {
        let (vector, mut written, mut next) = (self.vector, self.blocks..self.blocks, 0);
        let size = self.text.len() - (self.blocks - 1) * Self::BYTES;
        while next < written.end {
            let number = next;
            next += 1;
            let text = &self.text[number * Self::BYTES..][..size];
            Prefetch::all_ahead_of(vector, &text[..Self::BYTES]);
            let mut block = Block::<V, W> { vector, text, lanes: [vector.zero(); _] };
            for op in ops {
                block.apply(op);
            }
            if self.is_sparse && !vector.may_have_zero::<W>(block.lanes) {
                continue;
            }
            if written.is_empty() {
                written = number..self.blocks.min(number + self.tile_blocks);
                tile.live.0[..TILE_WORDS].fill(0);
            }
            let (first, lanes) = ((number - written.start) * Self::STARTS, V::BYTES / W);
            let words = &mut tile.live.0[first / 64..][..Self::STARTS.div_ceil(64)];
            let mut bits = 0;
            for index in 0..BLOCK_REGISTERS {
                bits |=
                    vector.equal::<W>(block.lanes[index], vector.zero()) << (index * lanes % 64);
                if (index + 1) * lanes % 64 == 0 {
                    words[index * lanes / 64] = std::mem::take(&mut bits);
                }
            }
            if Self::STARTS < 64 {
                words[0] |= bits << (first % 64);
            }
        }
        written
    }
}

struct Block<'a, V: Vector, const W: usize> {
    vector: V,
    /// The text from the block's first start on.
    text: &'a [u8],
    lanes: Registers<V>,
}

impl<'a, V: Vector, const W: usize> Block<'a, V, W> {
    /// The symbols at one position from each start.
    #[cfg_attr(optimised, inline(always))]
    fn view(&self, position: u32) -> &'a [u8] {
        let (first, size) = (position as usize * W, BLOCK_REGISTERS * V::BYTES);
        assert!(first <= self.text.len() - size);
        &self.text[first..][..size]
    }

    /// Takes the differences that `of` finds in the symbols at some positions.
    #[cfg_attr(optimised, inline(always))]
    fn reject<const N: usize>(
        &mut self,
        positions: [u32; N],
        of: impl Fn([V::Register; N]) -> V::Register,
    ) {
        let (vector, mut views) = (self.vector, [&self.text[..0]; N]);
        for index in 0..N {
            views[index] = self.view(positions[index]);
        }
        for register in 0..BLOCK_REGISTERS {
            let mut symbols = [vector.zero(); N];
            for index in 0..N {
                symbols[index] = vector.load(&views[index][register * V::BYTES..]);
            }
            self.lanes[register] = vector.or(self.lanes[register], of(symbols));
        }
    }

    #[cfg_attr(optimised, inline(always))]
    fn apply(&mut self, op: &Op) {
        let vector = self.vector;
        match *op {
            Op::Constant(at, constant) => {
                let constant = vector.splat::<W>(constant);
                self.reject(
                    [at],
                    #[cfg_attr(optimised, inline(always))]
                    |[it]| vector.xor(it, constant),
                );
            }
            Op::Constants(both, [one, other]) => {
                let (one, other) = (vector.splat::<W>(one), vector.splat::<W>(other));
                self.reject(
                    both,
                    #[cfg_attr(optimised, inline(always))]
                    |[a, b]| vector.or(vector.xor(a, one), vector.xor(b, other)),
                );
            }
            Op::Groups(Group { at: [a, b, c], size }, Group { at: [d, e, _], size: other }) => {
                match (size, other) {
                    (1, _) => self.groups::<2, 1>([a, d]),
                    (2, 0) => self.groups::<2, 2>([a, b]),
                    (2, 1) => self.groups::<3, 2>([a, b, d]),
                    (2, _) => self.groups::<4, 2>([a, b, d, e]),
                    (_, 0) => self.groups::<3, 3>([a, b, c]),
                    (_, 1) => self.groups::<4, 3>([a, b, c, d]),
                    (_, _) => self.groups::<5, 3>([a, b, c, d, e]),
                }
            }
            Op::Related { changed, other, add, flip } => {
                let (add, flip) = (vector.splat::<W>(add), vector.splat::<W>(flip));
                self.reject(
                    [changed, other],
                    #[cfg_attr(optimised, inline(always))]
                    |[changed, other]| {
                        vector.xor(vector.xor(vector.add::<W>(changed, add), flip), other)
                    },
                );
            }
            Op::Range { at, first, span } if V::SHUFFLES => {
                self.reject(
                    [at],
                    #[cfg_attr(optimised, inline(always))]
                    |[it]| vector.outside_range::<W>(it, first, span),
                );
            }
            Op::Table(at, ref table) if V::SHUFFLES => {
                let lowest = vector.splat::<W>(0xff);
                self.reject(
                    [at],
                    #[cfg_attr(optimised, inline(always))]
                    |[it]| vector.and(vector.outside_table(it, table), lowest),
                );
            }
            Op::Few(at, ref entries) if V::SHUFFLES => {
                let lowest = vector.splat::<W>(0xff);
                self.reject(
                    [at],
                    #[cfg_attr(optimised, inline(always))]
                    |[it]| vector.and(vector.xor(vector.look_up_low(it, entries), it), lowest),
                );
            }
            Op::Range { .. } | Op::Table(..) | Op::Few(..) => unreachable!("these need shuffles"),
        }
    }

    /// The `FIRST` positions are one group, and any others are the second.
    #[cfg_attr(optimised, inline(always))]
    fn groups<const N: usize, const FIRST: usize>(&mut self, positions: [u32; N]) {
        let vector = self.vector;
        self.reject(
            positions,
            #[cfg_attr(optimised, inline(always))]
            |symbols| {
                let mut all = vector.zero();
                for index in 1..N {
                    let difference = match index == FIRST {
                        true => vector.equal_lanes::<W>(symbols[0], symbols[index]),
                        false => vector.xor(symbols[index - 1], symbols[index]),
                    };
                    all = vector.or(all, difference);
                }
                all
            },
        );
    }
}
