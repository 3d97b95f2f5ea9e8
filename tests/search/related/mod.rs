//! Related symbols: images, keys, parameters and DNA.

mod cases;
mod errors;
mod images;
mod keyed_sets;
mod keys;
mod parameters;
