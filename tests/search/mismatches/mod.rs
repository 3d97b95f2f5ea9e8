//! Patterns with budgets of mismatches.

mod cases;
mod large;
mod properties;
