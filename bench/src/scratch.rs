//! Temporary files, for the input and the output of other programs.

use std::fs;
use std::path::PathBuf;

use anyhow::Result;

/// A temporary file, removed when dropped.
pub struct Scratch(pub PathBuf);

impl Scratch {
    pub fn new(name: &str) -> Self {
        Self(std::env::temp_dir().join(format!("varmatch-bench-{}-{name}", std::process::id())))
    }

    pub fn with(name: &str, content: &[u8]) -> Result<Self> {
        let scratch = Self::new(name);
        fs::write(&scratch.0, content)?;
        Ok(scratch)
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        fs::remove_file(&self.0).ok();
    }
}
