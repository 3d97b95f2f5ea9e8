//! What is true of a pattern, whatever the text.
//!
//! Only this folder, and the compiler of the backtracker, look at the nodes of a tree in order to search for it.
//! No `match` on a node has a wildcard arm here, so a new kind of node does not compile until each says what it
//! means.
//!
//! | file | job |
//! | --- | --- |
//! | `relation`, `problem` | a pattern of fixed length, as the engines take it |
//! | `rarity` | how rare a symbol is taken to be before any text has been seen |
//! | `relaxed`, `relax` | a simpler pattern that matches wherever the tree does, which the filters are made from |
//! | `skips` | the part of a tree up to `(*SKIP)`, which is all that a filter may test |
//! | `required` | the parts of fixed length that every match has |
//! | `spelling`, `formula` | the literals that a text must hold, as bytes |
//! | `recurrence` | the n-grams that stand twice where a pattern has a copy |
//! | `tandem` | strings that are followed at once by their copies |
//! | `pieces` | the pieces of a part with a budget, one of which is exact |
//! | `windows` | writes a tree with budgets, or the ways in which it can begin, out symbol by symbol |
//! | `unroll` | writes a tree, or the ways in which it can begin, out as problems |

#![deny(clippy::wildcard_enum_match_arm)]

pub(crate) mod formula;
mod pieces;
mod problem;
pub(crate) mod rarity;
pub(crate) mod recurrence;
mod relation;
mod relax;
mod relaxed;
pub(crate) mod required;
mod skips;
pub(crate) mod spelling;
mod tandem;
#[cfg(test)]
pub(crate) mod tests;
mod unroll;
pub(crate) mod windows;

pub(crate) use problem::Problem;
pub(crate) use relation::{Link, Relation};
pub(crate) use relaxed::{Kind, Part, Relaxed};
pub(crate) use skips::cut_at_skips;
pub(crate) use tandem::Tandem;
pub(crate) use unroll::Unroller;
