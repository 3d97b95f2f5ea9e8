//! How a search opens each tile: with a fused or a streamed pass, and then with which checks, or with a whole test.
//!
//! It begins with a guess. Once that has cost enough, the probes are measured in the text, and the choice is
//! made again. If the starts that survive the pass still cost too much, it gets the check that they fail most.
//! Each step waits until about its price has been lost, so a short search pays for none.

use super::fusion::Fusion;
use super::guess::Worths;
use super::op::{LOAD_COST, Setting};
use super::streamed::{Streamed, survivors_cost};
use super::survivors::{Ask, Survivors};
use super::test::Test;

/// About the cycles that measuring or questioning takes, and those for each leading test besides.
const PRICE: u64 = 1500;
const PRICE_PER_TEST: u64 = 200;
/// Without a loss, the first measurement is due after so many times its price.
const PRICES_PER_MEASUREMENT: u64 = 32;
/// Each later measurement waits four times as long, and so does a questioning after one that was in vain. The
/// waits grow so many times.
const MAX_BACKOFFS: u8 = 3;
/// About the cycles on a block for its bits, where those are always taken.
const BITS_COST: u32 = 6;
/// About the cycles of the mispredicted branches that lead to a rare survivor.
const SURPRISE_COST: u64 = 80;
/// With more than so many words of survivors in a tile, it is cheaper to take the bits of every block than to
/// branch. Words are counted in sixteenths, and the latest tile makes a quarter of their average.
const MAX_SPARSE_WORDS: u32 = 2;
const SIXTEENTHS: u32 = 16;
/// A pass that leaves so many words, and that no check can help, only delays the whole tests.
const HOPELESS_WORDS: u32 = 12;
/// What whole tests take beside a pass, in percent of their estimate. The benchmark's random rows set these.
const WHOLE_PERCENT: u32 = 115;
const WIDE_WHOLE_PERCENT: u32 = 150;

/// Between two measurements, streamed passes are tried for so many tests.
const MAX_GIVEN_UP: u32 = 4;

/// About the cycles that a whole test takes on the starts of a block.
pub(super) type TestCost<'a> = &'a dyn Fn(&Test) -> u32;

#[derive(Clone, Debug)]
pub(super) struct Opening {
    pub(super) fusion: Fusion,
    worths: Worths,
    /// The width of symbols that the fusion is made for, or 0 before the first tile.
    width: u8,
    /// Whether the pass is cheaper than whole tests.
    pub(super) is_fused: bool,
    /// The pass that is cheaper than both, its cycles on a block, and those of the next best way.
    pub(super) streamed: Option<Streamed>,
    streamed_cost: u32,
    rival_cost: u32,
    /// A bit for each test whose streamed pass has left too many starts since the last measurement.
    given_up: u32,
    live_words: u32,
    price: u64,
    /// What survivors have cost since that last was too little to matter, and on how many blocks.
    loss: u64,
    blocks: u64,
    backoffs: u8,
    /// The cycles since the last measurement.
    work: u64,
    measurements: u8,
}

impl Opening {
    pub(super) const NEW: Self = Self {
        fusion: Fusion::EMPTY,
        worths: Worths([0; _]),
        width: 0,
        is_fused: false,
        streamed: None,
        streamed_cost: 0,
        rival_cost: 0,
        given_up: 0,
        live_words: 0,
        price: PRICE,
        loss: 0,
        blocks: 0,
        backoffs: 0,
        work: 0,
        measurements: 0,
    };

    #[cfg_attr(optimised, inline(always))]
    pub(super) fn is_for(&self, width: usize) -> bool {
        usize::from(self.width) == width
    }

    /// Makes the first guess, or fits the ops to another width.
    #[inline(never)]
    pub(super) fn fit(&mut self, setting: &Setting<'_>, test_cost: TestCost<'_>) {
        if self.width == 0 {
            self.worths = Worths::guessed(setting);
            self.price = PRICE + PRICE_PER_TEST * setting.plan.leading as u64;
            self.fusion = self.worths.fusion(setting);
        } else {
            self.fusion = Fusion::of(setting, self.fusion.checks());
        }
        self.width = setting.width as u8;
        self.weigh(setting, test_cost);
    }

    #[cfg_attr(optimised, inline(always))]
    pub(super) fn wants_measurement(&self) -> bool {
        self.work > (PRICES_PER_MEASUREMENT * self.price) << (2 * self.measurements)
            || self.measurements == 0 && self.has_lost_a_price()
    }

    /// Chooses anew. A pass that leaves few survivors gives way only to a cheaper one.
    #[inline(never)]
    pub(super) fn note_measurement(
        &mut self,
        setting: &Setting<'_>,
        worths: Worths,
        test_cost: TestCost<'_>,
    ) {
        let fusion = worths.fusion(setting);
        if !self.is_fused || self.loss > 0 || fusion.cost < self.fusion.cost {
            self.fusion = fusion;
        }
        (self.worths, self.work, self.given_up) = (worths, 0, 0);
        self.measurements = MAX_BACKOFFS.min(self.measurements + 1);
        self.weigh(setting, test_cost);
    }

    fn weigh(&mut self, setting: &Setting<'_>, test_cost: TestCost<'_>) {
        let whole = self.worths.whole_cost(setting, &self.fusion, test_cost);
        let percent = if setting.width == 1 { WHOLE_PERCENT } else { WIDE_WHOLE_PERCENT };
        // The loads at the pivot are aligned, and so take half as long. A pass without ops has none.
        let own = self.fusion.cost.checked_sub(LOAD_COST / 2);
        self.is_fused = own.is_some_and(|own| 100 * own < percent * whole);
        self.weigh_streamed(
            setting,
            own.filter(|_| self.is_fused).unwrap_or(percent * whole / 100),
        );
    }

    /// Takes the cheapest streamed pass, if that beats a way which takes so many cycles on a block.
    fn weigh_streamed(&mut self, setting: &Setting<'_>, cycles: u32) {
        let worths = &self.worths;
        let rival =
            cycles as f32 + survivors_cost(setting, worths.of_checks(setting, &self.fusion));
        let may_stream = setting.may_stream && self.given_up.count_ones() < MAX_GIVEN_UP;
        let offers = (0..setting.plan.leading as u8)
            .filter(|&test| may_stream && self.given_up >> test & 1 == 0)
            .filter_map(|test| Streamed::best(setting, test, worths.0[usize::from(test)].into()));
        // A sample cannot tell how rare a rare answer is, so the rival's survivors alone do not decide.
        let offers =
            offers.filter(|offer| offer.1 < rival && offer.0.cost(setting) < cycles as f32);
        let best = offers.min_by(|one, other| one.1.total_cmp(&other.1));
        self.rival_cost = rival as u32;
        self.stream(setting, best.map(|offer| offer.0));
    }

    fn stream(&mut self, setting: &Setting<'_>, streamed: Option<Streamed>) {
        self.streamed = streamed;
        self.streamed_cost = streamed.map_or(0, |streamed| streamed.cost(setting) as u32);
        (self.loss, self.blocks) = (0, 0);
    }

    /// Gives a streamed pass that leaves too many starts more checks, or else gives it up.
    #[inline(never)]
    pub(super) fn mend_streamed(&mut self, setting: &Setting<'_>, test_cost: TestCost<'_>) {
        let Some(streamed) = self.streamed else { return };
        match streamed.grown(setting).filter(|it| it.cost(setting) < self.rival_cost as f32) {
            Some(grown) => self.stream(setting, grown.grown(setting).or(Some(grown))),
            None => {
                self.given_up |= 1 << streamed.test;
                self.weigh(setting, test_cost);
            }
        }
    }

    #[cfg_attr(optimised, inline(always))]
    pub(super) fn is_sparse(&self) -> bool {
        self.live_words <= MAX_SPARSE_WORDS * SIXTEENTHS
    }

    /// Notes that a pass over so many blocks has left so many words alive, and returns its estimated cycles.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn note_pass(&mut self, blocks: usize, live_words: u32) -> u64 {
        let cost = match self.streamed {
            Some(_) => self.streamed_cost,
            None => self.fusion.cost + if self.is_sparse() { 0 } else { BITS_COST },
        };
        self.loss += SURPRISE_COST * u64::from(live_words.min(MAX_SPARSE_WORDS));
        self.live_words = (3 * self.live_words + live_words * SIXTEENTHS) / 4;
        self.blocks += blocks as u64;
        blocks as u64 * u64::from(cost)
    }

    /// Notes the cycles of a tile, and the part of them that went to the survivors of a pass.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn note_tile(&mut self, work: u64, loss: u64) {
        (self.work, self.loss) = (self.work + work, self.loss + loss);
        if self.loss < self.tolerance() {
            (self.loss, self.blocks) = (0, 0);
        }
    }

    /// The loss that one more load could not win back, nor another way than the streamed pass.
    #[cfg_attr(optimised, inline(always))]
    fn tolerance(&self) -> u64 {
        let lead = self.streamed.map(|_| self.rival_cost.saturating_sub(self.streamed_cost));
        self.blocks * u64::from(lead.map_or(LOAD_COST, |lead| lead.min(2 * LOAD_COST)))
    }

    #[cfg_attr(optimised, inline(always))]
    pub(super) fn has_lost_a_price(&self) -> bool {
        self.loss > self.tolerance() + (self.price << (2 * self.backoffs)) / 2
    }

    /// Adds the check that the survivors call for, if there is one, and tells whether there was.
    #[inline(never)]
    pub(super) fn hear(
        &mut self,
        setting: &Setting<'_>,
        survivors: &mut Survivors,
        ask: Ask<'_>,
        test_cost: TestCost<'_>,
    ) -> bool {
        let check =
            survivors.question(setting, &self.fusion, self.loss as f32 / self.blocks as f32, ask);
        let is_added = check.is_some_and(|check| self.fusion.add(setting, check));
        self.backoffs = if is_added { 0 } else { MAX_BACKOFFS.min(self.backoffs + 1) };
        self.weigh(setting, test_cost);
        let is_whole = self.fusion.decided.count_ones() as usize == setting.plan.tests.len();
        self.is_fused &= is_added || is_whole || self.live_words < HOPELESS_WORDS * SIXTEENTHS;
        is_added
    }
}
