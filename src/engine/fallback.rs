//! The paper's two engines behind one face, with tables that are built when first needed.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use super::candidates::{Candidates, Estimate, Flow};
use super::fft::{self, Fft};
use super::kmp::{self, Kmp};
use super::problem::Problem;
use crate::pattern::{Engine, Result};
use crate::text::Symbols;

/// KMP or FFT for one pattern, shared by its searches.
pub(super) struct Fallback {
    pub(super) engine: Engine,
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
    Kmp(Arc<Kmp>, kmp::Scratch),
    Fft(Arc<Fft>, Box<fft::Scratch>),
}

impl Fallback {
    pub(super) fn new(engine: Engine, problem: &Problem) -> Self {
        let estimate =
            if engine == Engine::Kmp { Kmp::estimate(problem) } else { Fft::estimate(problem) };
        Self { engine, estimate, tables: Mutex::new(None), forgone: AtomicU64::new(0) }
    }

    pub(super) fn name(&self) -> &'static str {
        if self.engine == Engine::Kmp { "kmp" } else { "fft" }
    }

    pub(super) fn describe(&self, problem: &Problem) -> String {
        if self.engine == Engine::Kmp { Kmp::describe(problem) } else { Fft::describe(problem) }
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

    pub(super) fn build(&self, problem: &Problem) -> Result<()> {
        self.tables(problem).map(drop)
    }

    pub(super) fn runner(&self, problem: &Problem) -> Result<Runner> {
        Ok(match self.tables(problem)? {
            Tables::Kmp(kmp) => Runner::Kmp(Arc::clone(&kmp), kmp.scratch()?),
            Tables::Fft(fft) => Runner::Fft(Arc::clone(&fft), Box::new(fft.scratch()?)),
        })
    }

    /// Other threads wait for the one that builds, or each would allocate its own tables.
    fn tables(&self, problem: &Problem) -> Result<Tables> {
        let mut tables = self.tables.lock().unwrap_or_else(PoisonError::into_inner);
        let built = match &*tables {
            Some(built) => built.clone(),
            None if self.engine == Engine::Kmp => Tables::Kmp(Arc::new(Kmp::new(problem)?)),
            None => Tables::Fft(Arc::new(Fft::new(problem)?)),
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
        found: &mut Candidates<'_>,
    ) -> Result<Flow> {
        match self {
            Self::Kmp(kmp, scratch) => kmp.search(problem, text, starts, scratch, found),
            Self::Fft(fft, scratch) => fft.search(problem, text, starts, scratch, found),
        }
    }
}
