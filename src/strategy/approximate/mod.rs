//! The strategies for patterns of fixed length with budgets of mismatches, which can be written out as windows.
//!
//! Counters rule out most starts, and the distance is worked out at the rest.
//!
//! | file | job |
//! | --- | --- |
//! | `under_key` | the windows of a pattern under a key |
//! | `member` | decides one start of one pattern, and reads its match |
//! | `single` | searches for one pattern |
//! | `group` | searches for many at once |

mod group;
mod member;
mod single;
mod under_key;

pub(super) use group::Group;
pub(super) use single::Approximate;
