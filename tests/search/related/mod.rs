//! Related symbols: images, keys, parameters and DNA.

mod cases;
mod errors;
mod images;
mod keys;
mod parameters;
