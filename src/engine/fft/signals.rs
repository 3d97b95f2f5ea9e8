//! The arrays that correlations are computed in. All methods of one search share them.

use crate::engine::transform::{Point, Workspace};

/// A signal is empty if no method of the search has a use for it.
pub(super) struct Signals {
    pub(super) main: Vec<Point>,
    pub(super) spare: Vec<Point>,
    pub(super) workspace: Workspace,
}
