//! Every operation of every instruction set, against the same one lane at a time.

use bytemuck::bytes_of;
use fastrand::Rng;

use super::{BLOCK_REGISTERS, Isa, Kernel, Vector, each_lane, low_bits, nth_one, ones};

struct Operations;

impl Kernel for Operations {
    type Output = ();

    fn run<V: Vector>(self, vector: V) {
        let mut rng = Rng::with_seed(1);
        for _ in 0..500 {
            comparisons::<V, 1>(vector, &mut rng);
            comparisons::<V, 2>(vector, &mut rng);
            comparisons::<V, 4>(vector, &mut rng);
            comparisons::<V, 8>(vector, &mut rng);
            shuffles_and_shifts(vector, &mut rng);
        }
    }
}

fn comparisons<V: Vector, const W: usize>(vector: V, rng: &mut Rng) {
    let max = low_bits(8 * W);
    let value = rng.u64(..) & max;
    let mut bytes = bytes_of(&vector.splat::<W>(value)).to_vec();
    for _ in 0..V::BYTES / W {
        bytes[rng.usize(..V::BYTES)] ^= 1 << rng.u8(..8);
    }
    let lanes = vector.load(&bytes);
    assert_eq!(
        vector.equal::<W>(lanes, vector.splat::<W>(value)),
        each_lane::<W>(&bytes, |lane| lane == value)
    );

    let answers = vector.equal_lanes::<W>(lanes, vector.splat::<W>(value));
    for (answer, is_equal) in [(max, true), (0, false)] {
        let expected = each_lane::<W>(&bytes, |lane| (lane == value) == is_equal);
        assert_eq!(each_lane::<W>(bytes_of(&answers), |lane| lane == answer), expected);
    }

    let mut registers = [vector.splat::<W>(value | 1); BLOCK_REGISTERS];
    assert!(!vector.may_have_zero::<W>(registers));
    let (register, lane) = (rng.usize(..BLOCK_REGISTERS), rng.usize(..V::BYTES / W));
    bytemuck::bytes_of_mut(&mut registers[register])[lane * W..][..W].fill(0);
    assert!(vector.may_have_zero::<W>(registers));

    let added = rng.u64(..) & max;
    let sums = vector.add::<W>(lanes, vector.splat::<W>(added));
    for (sum, lane) in bytes_of(&sums).chunks(W).zip(bytes.chunks(W)) {
        let is_sum =
            |lane: u64| each_lane::<W>(sum, |sum| sum == lane.wrapping_add(added) & max) == 1;
        assert_eq!(each_lane::<W>(lane, is_sum), 1);
    }

    let first = value.saturating_sub(rng.u64(..=max) >> rng.u32(..64));
    let last = value.saturating_add(rng.u64(..=max) >> rng.u32(..64)).min(max);
    let expected = each_lane::<W>(&bytes, |lane| (first..=last).contains(&lane));
    assert_eq!(vector.in_range::<W>(lanes, first, last - first), expected);
    let outside = vector.outside_range::<W>(lanes, first, last - first);
    assert_eq!(each_lane::<W>(bytes_of(&outside), |lane| lane == 0), expected);
}

fn shuffles_and_shifts<V: Vector>(vector: V, rng: &mut Rng) {
    let words: [u64; 9] = std::array::from_fn(|_| rng.u64(..));
    let bytes = &bytes_of(&words)[..V::BYTES];
    let table = std::array::from_fn(|_| rng.u64(..));
    let expected = each_lane::<1>(bytes, |byte| table[byte as usize >> 6] & 1 << (byte & 63) != 0);
    assert_eq!(vector.in_table(vector.load(bytes), &table), expected);
    let outside = vector.outside_table(vector.load(bytes), &table);
    assert_eq!(each_lane::<1>(bytes_of(&outside), |byte| byte == 0), expected);

    let entries: [u8; 16] = bytemuck::cast([table[0], table[1]]);
    let is_absent =
        |byte: u64| entries.get(byte as usize / 8).is_none_or(|row| row >> (byte % 8) & 1 == 0);
    assert_eq!(
        vector.not_in_ascii_table(vector.load(bytes), &entries),
        each_lane::<1>(bytes, is_absent)
    );
    let looked_up = |shift: u32| {
        bytes.iter().map(|&byte| entries[byte as usize >> shift & 15]).collect::<Vec<_>>()
    };
    assert_eq!(bytes_of(&vector.look_up_low(vector.load(bytes), &entries)), looked_up(0));
    assert_eq!(bytes_of(&vector.look_up_high(vector.load(bytes), &entries)), looked_up(4));

    let mut part = bytes[..rng.usize(..V::BYTES)].to_vec();
    let loaded = vector.load_partial(&part);
    part.resize(V::BYTES, 0);
    assert_eq!(bytes_of(&loaded), part);

    let (count, mut shifted) = (rng.u32(..64), [0; 8]);
    vector.store_words(
        vector.funnel(vector.load_words(&words), vector.load_words(&words[1..]), count),
        &mut shifted,
    );
    for lane in 0..V::BYTES / 8 {
        assert_eq!(
            shifted[lane],
            ((u128::from(words[lane + 1]) << 64 | u128::from(words[lane])) >> count) as u64
        );
    }

    vector.store_words(vector.shift_down(vector.load_words(&words), count), &mut shifted);
    assert_eq!(shifted[..V::BYTES / 8], words.map(|word| word >> count)[..V::BYTES / 8]);

    let others = &bytes_of(&words)[8..];
    let (one, other) = (vector.load(bytes), vector.load(others));
    let differences = bytes.iter().zip(others).map(|(a, b)| a.saturating_sub(*b));
    assert_eq!(bytes_of(&vector.saturating_sub(one, other)), differences.collect::<Vec<_>>());
    let pairs = bytes.iter().zip(others).map(|(&low, &high)| u16::from_le_bytes([low, high]));
    assert!(pairs.eq((0..V::BYTES / 8).flat_map(|part| vector.interleave(one, other, part))));

    let (values, keep): ([u16; 8], u8) = (std::array::from_fn(|_| rng.u16(..)), rng.u8(..));
    let kept: Vec<u16> = ones(keep.into()).map(|lane| values[lane]).collect();
    assert_eq!(vector.compress(values, keep)[..kept.len()], kept);
}

#[test]
fn operations_equal_their_definitions() {
    Isa::all().for_each(|isa| isa.run(Operations));
}

#[test]
fn a_cap_is_never_exceeded() {
    for cap in Isa::all() {
        assert!(Isa::best(Some(cap.name())).unwrap().register_bytes() <= cap.register_bytes());
    }
}

#[test]
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
fn neon_is_found() {
    assert_eq!(Isa::all().last().map(Isa::name), Some(crate::InstructionSet::Neon));
}

#[test]
fn the_nth_one_is_the_nth_of_the_ones() {
    let mut rng = Rng::with_seed(2);
    for bits in (0..300).map(|_| rng.u64(..) & rng.u64(..)).chain([1, 1 << 63, u64::MAX]) {
        assert!(
            ones(bits).eq((0..bits.count_ones()).map(|count| nth_one(bits, count))),
            "{bits:#x}"
        );
    }
}
