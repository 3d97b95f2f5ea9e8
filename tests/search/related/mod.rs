//! Related symbols: images, keys, parameters and DNA.

mod errors;
mod images;
mod keys;
mod parameters;
