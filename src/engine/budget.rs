//! How much work an engine may do before it stops and lets its caller consider another.
//!
//! The budget is a leaky bucket. Work drains it, and each start that is searched refills it a little,
//! so it runs dry only where the text stays hard for a while.

/// A bucket of processor cycles. Each start searched adds `rate`, and it holds up to `limit`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    rate: u64,
    limit: u64,
    /// The starts searched and the work done since the bucket was last full.
    starts: u64,
    work: u64,
}

impl Budget {
    pub(crate) const UNLIMITED: Self = Self::new(0, u64::MAX);

    pub(crate) const fn new(rate: u64, limit: u64) -> Self {
        Self { rate, limit, starts: 0, work: 0 }
    }

    /// The same record of work under other terms.
    pub(crate) fn with_terms(self, rate: u64, limit: u64) -> Self {
        Self { rate, limit, ..self }
    }

    /// Books some work, and tells whether the search may go on.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn spend(&mut self, starts: usize, work: u64) -> bool {
        self.starts = self.starts.wrapping_add(starts as u64);
        self.work = self.work.wrapping_add(work);
        let excess = self.excess();
        if excess == 0 {
            (self.starts, self.work) = (0, 0);
        }
        excess <= self.limit
    }

    /// The work beyond what the rate allows.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn excess(&self) -> u64 {
        self.work.saturating_sub(self.starts.wrapping_mul(self.rate))
    }

    pub(crate) fn is_spent(&self) -> bool {
        self.excess() > self.limit
    }

    /// The starts searched while the bucket was running dry.
    pub(crate) fn starts(&self) -> u64 {
        self.starts
    }

    /// The cycles a start has cost while the bucket was running dry.
    pub(crate) fn observed_rate(&self) -> u64 {
        self.work / self.starts.max(1)
    }
}
