//! Correlation of real sequences by the fast Fourier transform, with a bound on its error.
//!
//! **Half the size.** `2N` real values are packed into `N` complex ones, the second half as the
//! imaginary parts, and point `j` is turned by `j / N` of a right angle. A cyclic transform of
//! those points multiplies polynomials modulo `X^2N + 1`. Sums that wrap around come out wrong,
//! and no window uses them.
//!
//! **In the cache.** A long transform is a matrix: transforms of the columns, a turn of each point,
//! transforms of the rows. The spectrum is left in that order, since it is only ever multiplied by
//! another. So `rustfft` sees short transforms alone, and allocates little.
//!
//! **The error.** With `u = 2^-53`, a level of butterflies adds a relative error of at most `12u`:
//! `u` for the sum, `√5 u` for the product and `8u` for the root of unity. A transform has `log N`
//! levels, and we count 4 more for the turns and the product of spectra. A correlation is three
//! transforms, so by Cauchy-Schwarz each sum is off by less than `36 (log N + 4) u ‖x‖ ‖y‖`.

use std::f64::consts::FRAC_PI_2;
use std::ops::{Deref, Range};
use std::sync::Arc;

use rustfft::algorithm::Radix4;
use rustfft::{Fft, FftDirection, FftPlannerAvx, FftPlannerNeon, FftPlannerSse};

use crate::pattern::fallible::{collected, filled, make_room};
use crate::pattern::{Interrupt, Result};

pub(super) type Point = rustfft::num_complex::Complex<f64>;

const ZERO: Point = Point::new(0.0, 0.0);
/// The most points that are transformed as one row.
const MAX_SINGLE_ROW: usize = 1 << 14;
/// The points in a row of a longer transform.
const ROW: usize = 1 << 12;
/// The points gathered from neighbouring columns at a time, unless that is too few columns.
const STRIP: usize = 1 << 11;
const MIN_STRIP_COLUMNS: usize = 16;
/// A row's turns are products of a coarse and a fine one, with this many fine ones.
const FINE_TURNS: usize = 128;

/// The dimensions of a transform.
#[derive(Clone, Copy, Debug)]
pub(super) struct BlockSize {
    rows: usize,
    columns: usize,
}

impl BlockSize {
    /// A block that a pattern fills only a small part of wastes less; a short one stays in the cache.
    pub(super) fn for_pattern(length: usize) -> Self {
        let wanted = match length {
            0..=4096 => (8 * length).max(128),
            4097..=262_144 => 2 * length,
            _ => length + length / 2,
        };
        let points = wanted.next_power_of_two() / 2;
        let columns = if points <= MAX_SINGLE_ROW { points } else { ROW };
        Self { rows: points / columns, columns }
    }

    pub(super) fn points(self) -> usize {
        self.rows * self.columns
    }

    /// How many real values a transform takes.
    pub(super) fn values(self) -> usize {
        2 * self.points()
    }

    /// The size of one signal or spectrum.
    pub(super) fn signal_bytes(self) -> u64 {
        (self.points() * size_of::<Point>()) as u64
    }

    /// The size of a [`Transform`] and a [`Workspace`].
    pub(super) fn overhead_bytes(self) -> u64 {
        let turns = self.rows * (1 + self.fine_turns() + self.columns / self.fine_turns());
        let points = turns + self.rows * self.strip_columns() + 2 * self.columns;
        (self.plan_bytes() + points * size_of::<Point>()) as u64
    }

    /// A correlation's error, as a fraction of the product of the two Euclidean norms.
    pub(super) fn relative_error(self) -> f64 {
        36.0 * f64::from(self.points().ilog2() + 4) * (f64::EPSILON / 2.0)
    }

    /// Processor cycles for one transform, with the passes that fill and read it.
    pub(super) fn cycles(self) -> u64 {
        let per_point = match self.points().ilog2() {
            0..=10 => 10,
            11..=14 => 14,
            15..=17 => 24,
            _ => 39,
        };
        self.points() as u64 * per_point
    }

    /// More than `rustfft` allocates while it plans both directions of both transforms.
    fn plan_bytes(self) -> usize {
        16_384 + 4 * (self.rows + self.columns) * size_of::<Point>()
    }

    fn fine_turns(self) -> usize {
        if self.rows == 1 { self.columns } else { FINE_TURNS }
    }

    fn strip_columns(self) -> usize {
        if self.rows == 1 { 0 } else { (STRIP / self.rows).max(MIN_STRIP_COLUMNS) }
    }
}

/// How the ranks of symbols are cut, so that rounding a correlation of them gives the true integer.
#[derive(Clone, Copy)]
pub(super) struct Limbs {
    pub(super) bits: u32,
}

impl Limbs {
    /// The longest limbs for which [`Self::error_bound`] is below a half.
    pub(super) fn new(size: BlockSize, length: usize) -> Self {
        let safe = |bits: &u32| Self { bits: *bits }.error_bound(size, length) < 0.5;
        Self { bits: (1..24).take_while(safe).last().unwrap_or(1) }
    }

    /// The largest correlation is `T² ⊗ mask - 2 T ⊗ constants`: three times a limb's square for
    /// each pair of a text value and a weight.
    pub(super) fn error_bound(self, size: BlockSize, length: usize) -> f64 {
        let largest = f64::from((1u32 << self.bits) - 1);
        let norms = (size.values() as f64 * length as f64).sqrt();
        3.0 * largest * largest * norms * size.relative_error()
    }

    /// How many limbs the ranks below `bound` have.
    pub(super) fn count(self, bound: u32) -> u32 {
        ((bound - 1).ilog2() + 1).div_ceil(self.bits)
    }

    #[inline]
    pub(super) fn get(self, rank: u32, limb: u32) -> f64 {
        f64::from((rank >> (limb * self.bits) & ((1 << self.bits) - 1)) as i32)
    }
}

/// A short transform in both directions.
struct Plans {
    forward: Arc<dyn Fft<f64>>,
    inverse: Arc<dyn Fft<f64>>,
}

pub(super) struct Transform {
    size: BlockSize,
    of_rows: Plans,
    of_columns: Plans,
    /// The turn of each row before the columns are transformed.
    row_turns: Vec<Point>,
    /// By row: the two factors of the turn of each point between the two steps.
    coarse_turns: Vec<Point>,
    fine_turns: Vec<Point>,
}

/// A transform in the service of one search, whose caller may end it.
#[derive(Clone, Copy)]
pub(super) struct Transformer<'a> {
    transform: &'a Transform,
    pub(super) interrupt: &'a Interrupt<'a>,
}

impl Deref for Transformer<'_> {
    type Target = Transform;

    fn deref(&self) -> &Transform {
        self.transform
    }
}

/// The memory that a transform works in.
pub(super) struct Workspace {
    strip: Vec<Point>,
    scratch: Vec<Point>,
}

impl Transform {
    pub(super) fn new(size: BlockSize) -> Result<Self> {
        Self::with_vectors(size, usize::MAX)
    }

    /// It uses the widest registers that the processor has, of up to so many bytes.
    pub(super) fn with_vectors(size: BlockSize, bytes: usize) -> Result<Self> {
        let BlockSize { rows, columns } = size;
        // `rustfft` aborts if it is refused memory, so see first that the memory is to be had.
        make_room(size.plan_bytes())?;
        // Lengths are powers of two. The general planner would link in plain code for every other length.
        let (mut avx, mut sse, mut neon) =
            (FftPlannerAvx::new(), FftPlannerSse::new(), FftPlannerNeon::new());
        let mut plan = |length, direction| match (&mut avx, &mut sse, &mut neon) {
            (Ok(planner), ..) if bytes >= 32 => planner.plan_fft(length, direction),
            (_, Ok(planner), _) if bytes >= 16 => planner.plan_fft(length, direction),
            (.., Ok(planner)) if bytes >= 16 => planner.plan_fft(length, direction),
            _ => Arc::new(Radix4::new(length, direction)),
        };
        let mut plans = |length| Plans {
            forward: plan(length, FftDirection::Forward),
            inverse: plan(length, FftDirection::Inverse),
        };
        let (of_rows, of_columns) = (plans(columns), plans(rows));
        let turns = |count: usize, step: usize| {
            collected((0..rows * count).map(|index| {
                let (row, column) = ((index / count) as i64, (index % count * step) as i64);
                turn(column * (1 - 4 * row), size.points())
            }))
        };
        Ok(Self {
            size,
            of_rows,
            of_columns,
            row_turns: collected((0..rows).map(|row| turn(row as i64, rows)))?,
            coarse_turns: turns(columns / size.fine_turns(), size.fine_turns())?,
            fine_turns: turns(size.fine_turns(), 1)?,
        })
    }

    pub(super) fn size(&self) -> BlockSize {
        self.size
    }

    pub(super) fn with<'a>(&'a self, interrupt: &'a Interrupt<'a>) -> Transformer<'a> {
        Transformer { transform: self, interrupt }
    }

    pub(super) fn workspace(&self) -> Result<Workspace> {
        let plans = [&self.of_rows, &self.of_columns].into_iter();
        let plans = plans.flat_map(|plans| [&plans.forward, &plans.inverse]);
        let scratch = plans.map(|plan| plan.get_inplace_scratch_len()).max().unwrap_or(0);
        let strip = self.size.rows * self.size.strip_columns();
        Ok(Workspace { strip: filled(ZERO, strip)?, scratch: filled(ZERO, scratch)? })
    }
}

impl Transformer<'_> {
    pub(super) fn signal(&self) -> Result<Vec<Point>> {
        self.interrupt.filled(ZERO, self.size.points())
    }

    /// Lets the caller end the search, after a step on so many points.
    fn poll(&self, points: usize) -> Result<()> {
        self.interrupt.spend(10 * points as u64)
    }

    /// The spectrum of a pattern's weights, in the form that multiplies a text's spectrum.
    pub(super) fn kernel(
        &self,
        weights: impl ExactSizeIterator<Item = f64>,
        workspace: &mut Workspace,
    ) -> Result<Vec<Point>> {
        let mut kernel = self.signal()?;
        load(&mut kernel, weights);
        self.forward_kernel(&mut kernel, workspace)?;
        Ok(kernel)
    }

    /// Turns loaded weights into a kernel.
    pub(super) fn forward_kernel(
        &self,
        signal: &mut [Point],
        workspace: &mut Workspace,
    ) -> Result<()> {
        self.forward(signal, workspace)?;
        let scale = 1.0 / self.size.points() as f64;
        signal.iter_mut().for_each(|point| *point = point.conj() * scale);
        self.poll(signal.len())
    }

    /// Turns loaded values into their spectrum.
    pub(super) fn forward(&self, signal: &mut [Point], workspace: &mut Workspace) -> Result<()> {
        self.transform_columns::<false>(signal, workspace)?;
        for (index, row) in signal.chunks_exact_mut(self.size.columns).enumerate() {
            self.turn_row::<false>(index, row);
            self.of_rows.forward.process_with_scratch(row, &mut workspace.scratch);
            self.poll(row.len())?;
        }
        Ok(())
    }

    /// Turns a spectrum times a kernel into the correlation: value `i` is the sum of each weight
    /// `j` times the text's value `i + j`. `multiply` makes each range of the product in its turn,
    /// which saves a pass through memory.
    pub(super) fn inverse(
        &self,
        signal: &mut [Point],
        workspace: &mut Workspace,
        multiply: impl Fn(&mut [Point], Range<usize>),
    ) -> Result<()> {
        let columns = self.size.columns;
        for (index, row) in signal.chunks_exact_mut(columns).enumerate() {
            multiply(row, index * columns..(index + 1) * columns);
            self.of_rows.inverse.process_with_scratch(row, &mut workspace.scratch);
            self.turn_row::<true>(index, row);
            self.poll(columns)?;
        }
        self.transform_columns::<true>(signal, workspace)
    }

    /// Turns loaded values into their correlation with a kernel.
    pub(super) fn correlate(
        &self,
        signal: &mut [Point],
        kernel: &[Point],
        work: &mut Workspace,
    ) -> Result<()> {
        self.forward(signal, work)?;
        self.inverse_of_product(signal, kernel, work)
    }

    /// The same, from a spectrum and a kernel in either order.
    pub(super) fn inverse_of_product(
        &self,
        signal: &mut [Point],
        other: &[Point],
        work: &mut Workspace,
    ) -> Result<()> {
        self.inverse(signal, work, |row, range| {
            row.iter_mut().zip(&other[range]).for_each(|(point, factor)| *point *= factor);
        })
    }

    fn turn_row<const BACK: bool>(&self, index: usize, row: &mut [Point]) {
        let directed = |turn: Point| if BACK { turn.conj() } else { turn };
        let count = self.size.fine_turns();
        let fine = &self.fine_turns[index * count..][..count];
        if self.size.rows == 1 {
            return row.iter_mut().zip(fine).for_each(|(point, &turn)| *point *= directed(turn));
        }
        let coarse = &self.coarse_turns[index * (row.len() / count)..];
        for (points, coarse) in row.chunks_exact_mut(count).zip(coarse) {
            points.iter_mut().zip(fine).for_each(|(point, fine)| *point *= directed(coarse * fine));
        }
    }

    fn transform_columns<const BACK: bool>(
        &self,
        signal: &mut [Point],
        work: &mut Workspace,
    ) -> Result<()> {
        let BlockSize { rows, columns } = self.size;
        if rows == 1 {
            return Ok(());
        }
        let width = self.size.strip_columns();
        let plan = if BACK { &self.of_columns.inverse } else { &self.of_columns.forward };
        for left in (0..columns).step_by(width) {
            self.poll(rows * width)?;
            for (row, turn) in self.row_turns.iter().enumerate() {
                let points = &signal[row * columns + left..][..width];
                for (column, &point) in work.strip.chunks_exact_mut(rows).zip(points) {
                    column[row] = if BACK { point } else { point * turn };
                }
            }
            plan.process_with_scratch(&mut work.strip, &mut work.scratch);
            for (row, turn) in self.row_turns.iter().enumerate() {
                let points = &mut signal[row * columns + left..][..width];
                for (column, point) in work.strip.chunks_exact(rows).zip(points) {
                    *point = if BACK { column[row] * turn.conj() } else { column[row] };
                }
            }
        }
        Ok(())
    }
}

/// The turn by `count / per_right_angle` right angles. The angle is reduced in integers, exactly.
fn turn(count: i64, per_right_angle: usize) -> Point {
    let whole = per_right_angle as i64;
    let (sin, cos) = (count.rem_euclid(whole) as f64 / whole as f64 * FRAC_PI_2).sin_cos();
    match count.div_euclid(whole).rem_euclid(4) {
        0 => Point::new(cos, sin),
        1 => Point::new(-sin, cos),
        2 => Point::new(-cos, -sin),
        _ => Point::new(sin, -cos),
    }
}

/// Fills a signal with `values`, and zeros after them.
#[inline]
pub(super) fn load(signal: &mut [Point], mut values: impl ExactSizeIterator<Item = f64>) {
    let (used, unused) = signal.split_at_mut(values.len().min(signal.len()));
    used.iter_mut().zip(&mut values).for_each(|(point, value)| *point = Point::new(value, 0.0));
    unused.fill(ZERO);
    signal.iter_mut().zip(values).for_each(|(point, value)| point.im = value);
}

/// Value `index` of a signal.
#[inline]
pub(super) fn value(signal: &[Point], index: usize) -> f64 {
    signal.get(index).map_or_else(|| signal[index - signal.len()].im, |point| point.re)
}

/// Adds to each total a term made of the signal's value and the item with the same index.
#[inline]
pub(super) fn add_terms<T: Copy>(
    totals: &mut [f64],
    signal: &[Point],
    items: &[T],
    term: impl Fn(f64, T) -> f64,
) {
    let (low, high) = totals.split_at_mut(totals.len().min(signal.len()));
    for ((total, point), &item) in high.iter_mut().zip(signal).zip(&items[low.len()..]) {
        *total += term(point.im, item);
    }
    for ((total, point), &item) in low.iter_mut().zip(signal).zip(items) {
        *total += term(point.re, item);
    }
}
