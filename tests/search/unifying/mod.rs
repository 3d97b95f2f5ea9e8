//! Variables in the text: an example that is unified with each window.

mod cases;
mod exhaustive;
mod naive;
mod properties;
