//! Finds the starts at which a pattern of varying length may match, for thousands of starts at once.
//!
//! The pattern is relaxed until it is a regular expression over sets: a copy becomes a run of whatever
//! its original may hold. That is evaluated backwards on bit streams. A *marker* stands at each position
//! from which the rest of the pattern can match, and each element moves the markers one symbol back, or
//! through a whole run:
//!
//! ```text
//! text        a t   1 2 - 7   3 -
//! \d          0 0 0 1 1 0 1 0 1 0
//! -\d         0 0 0 0 0 1 0 0 0 0
//! \d+-\d      0 0 0 1 1 0 0 0 0 0
//! ```
//!
//! What lies past the end of a tile or of the text is taken to fit, so no match is ever ruled out.
//!
//! | file | job |
//! | --- | --- |
//! | `plan` | the moves, and the check of the first copy |
//! | `constants` | required constants, without which most moves are spared |
//! | `compile` | from a relaxed pattern to a plan |
//! | `markers` | the moves on one tile |
//! | `planes` | compares the first symbols of a copy with its original, for all starts at once |
//! | `copies` | does the same more closely, at each start that is left |
//! | `narrow`, `tile` | the text under a tile |
//! | `apply` | takes a section of text through all of that |

mod apply;
mod compile;
mod constants;
mod copies;
mod markers;
mod narrow;
mod plan;
mod planes;
mod tile;

pub(super) use apply::{TILE, alone, with_copies};
