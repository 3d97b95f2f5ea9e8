//! The command's exit statuses, which are grep's.

pub const MATCH: u8 = 0;
pub const NO_MATCH: u8 = 1;
pub const TROUBLE: u8 = 2;
