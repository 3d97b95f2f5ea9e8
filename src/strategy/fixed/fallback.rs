//! The paper's two engines behind one face. They are the *fallbacks* for a text on which the SIMD engine
//! is slow. Their tables are built when a search first needs them, and are then shared by all searches.

use std::ops::{Index, IndexMut, Range};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use crate::analysis::Problem;
use crate::engine::fft::{self, Fft};
use crate::engine::kmp::{self, Kmp};
use crate::engine::{Candidates, Estimate};
use crate::pattern::{ByteCount, Engine, Error, Flow, Interrupt, Remedy, Result};
use crate::text::Symbols;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Algorithm {
    Kmp,
    Fft,
}

impl Algorithm {
    pub(super) const ALL: [Self; 2] = [Self::Kmp, Self::Fft];

    /// The fallback that this option makes search the whole text, if it names one.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn forced_by(engine: Engine) -> Option<Self> {
        match engine {
            Engine::Kmp => Some(Self::Kmp),
            Engine::Fft => Some(Self::Fft),
            Engine::Auto | Engine::Simd => None,
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Kmp => "kmp",
            Self::Fft => "fft",
        }
    }

    pub(super) fn describe(self, problem: &Problem) -> String {
        match self {
            Self::Kmp => Kmp::describe(problem),
            Self::Fft => Fft::describe(problem),
        }
    }

    fn estimate(self, problem: &Problem) -> Estimate {
        match self {
            Self::Kmp => Kmp::estimate(problem),
            Self::Fft => Fft::estimate(problem),
        }
    }

    fn tables(self, problem: &Problem, interrupt: &Interrupt<'_>) -> Result<Tables> {
        Ok(match self {
            Self::Kmp => Tables::Kmp(Arc::new(Kmp::new(problem, interrupt)?)),
            Self::Fft => Tables::Fft(Arc::new(Fft::new(problem, interrupt)?)),
        })
    }
}

/// A value for each algorithm.
#[derive(Default)]
pub(super) struct PerAlgorithm<T>([T; Algorithm::ALL.len()]);

impl<T> Index<Algorithm> for PerAlgorithm<T> {
    type Output = T;

    fn index(&self, algorithm: Algorithm) -> &T {
        &self.0[algorithm as usize]
    }
}

impl<T> IndexMut<Algorithm> for PerAlgorithm<T> {
    fn index_mut(&mut self, algorithm: Algorithm) -> &mut T {
        &mut self.0[algorithm as usize]
    }
}

/// KMP or FFT for one pattern, shared by its searches.
pub(super) struct Fallback {
    algorithm: Algorithm,
    pub(super) estimate: Estimate,
    tables: Mutex<Option<Tables>>,
    /// The cycles that the tables would have saved all searches so far.
    forgone: AtomicU64,
}

#[derive(Clone)]
enum Tables {
    Kmp(Arc<Kmp>),
    Fft(Arc<Fft>),
}

/// The tables with one search's working memory.
pub(super) enum Runner {
    Kmp(Arc<Kmp>, kmp::KmpScratch),
    Fft(Arc<Fft>, Box<fft::FftScratch>),
}

impl Fallback {
    /// Estimates each algorithm for a problem, and builds nothing.
    pub(super) fn all(problem: &Problem) -> Box<PerAlgorithm<Self>> {
        Box::new(PerAlgorithm(Algorithm::ALL.map(|algorithm| Self {
            algorithm,
            estimate: algorithm.estimate(problem),
            tables: Mutex::new(None),
            forgone: AtomicU64::new(0),
        })))
    }

    /// Notes that a search of so many starts took `work` cycles on other engines.
    pub(super) fn note_search(&self, starts: usize, work: u64) {
        self.forgone
            .fetch_add(work.saturating_sub(self.search_cost(starts as u64)), Ordering::Relaxed);
    }

    /// The cycles that building the tables would still take, less what going without them has cost.
    /// So a pattern that is searched often gets tables that no single search would pay for.
    pub(super) fn build_cost(&self) -> u64 {
        let is_missing = self.tables.try_lock().is_ok_and(|tables| tables.is_none());
        if is_missing {
            self.estimate.build.saturating_sub(self.forgone.load(Ordering::Relaxed))
        } else {
            0
        }
    }

    /// The cycles that searching so many starts takes.
    pub(super) fn search_cost(&self, starts: u64) -> u64 {
        starts.div_ceil(self.estimate.block as u64).saturating_mul(self.estimate.per_block)
    }

    /// Builds the tables now, unless they would take more than `limit` bytes.
    pub(super) fn build(&self, problem: &Problem, limit: usize) -> Result<()> {
        let (needed, limit) = (self.estimate.memory, limit as u64);
        if needed <= limit {
            return self.tables(problem, Interrupt::never()).map(drop);
        }
        let cause = format!(
            "the {} engine would need {} ({needed} bytes) for this pattern, and the limit is {}",
            self.algorithm.name(),
            ByteCount(needed),
            ByteCount(limit)
        );
        Err(Error::limit(cause)
            .with_hint(Remedy::TableLimit.between("use the auto engine, or ", "")))
    }

    pub(super) fn runner(&self, problem: &Problem, interrupt: &Interrupt<'_>) -> Result<Runner> {
        Ok(match self.tables(problem, interrupt)? {
            Tables::Kmp(kmp) => Runner::Kmp(Arc::clone(&kmp), kmp.scratch()?),
            Tables::Fft(fft) => Runner::Fft(Arc::clone(&fft), Box::new(fft.scratch(interrupt)?)),
        })
    }

    /// Other threads wait for the one that builds, or each would allocate its own tables.
    fn tables(&self, problem: &Problem, interrupt: &Interrupt<'_>) -> Result<Tables> {
        let mut tables = self.tables.lock().unwrap_or_else(PoisonError::into_inner);
        let built = match &*tables {
            Some(built) => built.clone(),
            None => self.algorithm.tables(problem, interrupt)?,
        };
        Ok(tables.insert(built).clone())
    }
}

impl Runner {
    pub(super) fn search(
        &mut self,
        problem: &Problem,
        text: Symbols<'_>,
        starts: Range<usize>,
        interrupt: &Interrupt<'_>,
        found: &mut Candidates<'_>,
    ) -> Flow {
        match self {
            Self::Kmp(kmp, scratch) => kmp.search(text, starts, (scratch, interrupt), found),
            Self::Fft(fft, scratch) => {
                fft.search(problem, text, starts, (scratch, interrupt), found)
            }
        }
    }
}
