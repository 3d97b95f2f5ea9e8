//! The plain way to find a shape with mismatches: at each window, bind or excuse each new variable, and leave the
//! window as soon as the budget is spent.
//!
//! No other tool does this job, so the benchmark has its own peer. Symbols are small ids that index its table.

const UNBOUND: u32 = u32::MAX;

pub struct NaiveMismatches {
    shape: Vec<usize>,
    /// By variable, its value, and in injective mode by symbol, whether a variable has it.
    values: Vec<u32>,
    is_taken: Vec<bool>,
    injective: bool,
}

impl NaiveMismatches {
    /// All symbols of the text are below `ids`.
    pub fn new(shape: &[usize], injective: bool, ids: usize) -> Self {
        Self {
            shape: shape.into(),
            values: vec![UNBOUND; shape.len()],
            is_taken: vec![false; ids],
            injective,
        }
    }

    pub fn count(&mut self, text: &[u32], most: u64) -> u64 {
        text.windows(self.shape.len()).filter(|window| self.fits(window, 0, most)).count() as u64
    }

    fn fits(&mut self, window: &[u32], from: usize, mut left: u64) -> bool {
        for at in from..window.len() {
            let (variable, symbol) = (self.shape[at], window[at]);
            if self.values[variable] == symbol {
                continue;
            }
            if self.values[variable] == UNBOUND && !self.is_taken[symbol as usize] {
                (self.values[variable], self.is_taken[symbol as usize]) = (symbol, self.injective);
                let fits = self.fits(window, at + 1, left);
                (self.values[variable], self.is_taken[symbol as usize]) = (UNBOUND, false);
                if fits {
                    return true;
                }
            }
            let Some(fewer) = left.checked_sub(1) else { return false };
            left = fewer;
        }
        true
    }
}
