//! What the property tests and the differential fuzz target share.
//!
//! [`generate`] makes a [`model::Case`], [`naive`] says what its matches are, and [`check`] asks
//! the library for them through every engine, instruction set and entry point. When an answer
//! differs, [`shrink`] cuts the case down before it is printed. [`varying`] does the same for
//! patterns of varying length, and [`related`] defines images and the letters of DNA.

pub mod check;
pub mod compile;
pub mod dice;
pub mod entry_points;
pub mod fence;
pub mod generate;
pub mod model;
pub mod naive;
pub mod related;
pub mod settings;
pub mod shrink;
pub mod texts;
pub mod varying;
