//! Finds patterns of constants and variables in byte and integer buffers.
