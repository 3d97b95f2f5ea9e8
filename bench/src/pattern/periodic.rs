//! Periodic texts and long patterns that keep every start alive, with counts that are known in advance.
//!
//! The text repeats `period` different symbols. Each variable keeps to one place in the period and occurs at
//! least twice, so the pattern matches at every start. One variable out of its place makes it fail at every
//! start. A nearly periodic text has a foreign symbol now and then, never two within the pattern's length,
//! and exactly the starts that cover one fail.

use fastrand::Rng;

use super::{Mode, Query, Syntax, Unit};

#[derive(Clone, Copy)]
pub struct Family {
    pub variables: usize,
    /// Where this is less than `variables`, those that share a place take turns at random.
    period: usize,
    mode: Mode,
    unit: Unit,
}

impl Family {
    pub const FEW_IN_TURN: Self =
        Self { variables: 3, period: 3, mode: Mode::Injective, unit: Unit::U8 };
    pub const FEW_SHUFFLED: Self =
        Self { variables: 4, period: 2, mode: Mode::Function, unit: Unit::U8 };
    pub const MANY_IN_TURN: Self =
        Self { variables: 2000, period: 2000, mode: Mode::Injective, unit: Unit::U16 };
    pub const MANY_SHUFFLED: Self =
        Self { variables: 2000, period: 2, mode: Mode::Function, unit: Unit::U16 };
}

#[derive(Clone, Copy, PartialEq)]
pub enum Failure {
    Never,
    AtLast,
    AtRandom,
}

#[derive(Clone, Copy)]
pub struct Case {
    pub family: Family,
    pub length: usize,
    pub failure: Failure,
    pub nearly: bool,
}

impl Case {
    pub fn label(&self) -> String {
        let Family { variables, period, .. } = self.family;
        let order = if variables == period { "in turn" } else { "shuffled" };
        let text = if self.nearly { "nearly periodic" } else { "periodic" };
        let failure = match self.failure {
            Failure::Never => "matches",
            Failure::AtLast => "fails last",
            Failure::AtRandom => "fails at random",
        };
        format!("{variables} {order}, {text}, {failure}, m={}", self.length)
    }

    pub fn query(&self, seed: u64) -> Query {
        let Family { variables, period, mode, unit } = self.family;
        let mut rng = Rng::with_seed(seed);
        let misplaced = match self.failure {
            Failure::Never => None,
            Failure::AtLast => Some(self.length - 1),
            Failure::AtRandom => Some(rng.usize(2 * variables..self.length)),
        };
        let names: Vec<String> =
            (0..variables).map(|variable| format!("{{v{variable}}}")).collect();
        let name = |at: usize| match at {
            _ if at < 2 * variables => names[at % variables].as_str(),
            _ if Some(at) == misplaced => &names[(at + 1) % period],
            _ => &names[at % period + period * rng.usize(..variables / period)],
        };
        Query::new(&(0..self.length).map(name).collect::<String>(), Syntax::Text, mode, unit)
    }

    /// A text of `symbols` symbols, and the number of matches in it.
    pub fn text(&self, symbols: usize, seed: u64) -> (Vec<u8>, u64) {
        let Family { period, unit, .. } = self.family;
        let width = unit.bytes();
        let encode = |symbol: usize| {
            if width == 1 { vec![symbol as u8] } else { (symbol as u16).to_ne_bytes().into() }
        };
        let mut text =
            (0..period).flat_map(encode).collect::<Vec<u8>>().repeat(symbols.div_ceil(period));
        text.truncate(symbols * width);

        let mut rng = Rng::with_seed(seed);
        let (mut clean_from, mut matches) = (0, 0);
        while clean_from < symbols {
            let clean = if self.nearly { rng.usize(self.length..2 * self.length) } else { symbols };
            let foreign = symbols.min(clean_from + clean);
            matches += (foreign - clean_from + 1).saturating_sub(self.length);
            if foreign < symbols {
                text[foreign * width..][..width].fill(0xff);
            }
            clean_from = foreign + 1;
        }
        (text, if self.failure == Failure::Never { matches as u64 } else { 0 })
    }
}
