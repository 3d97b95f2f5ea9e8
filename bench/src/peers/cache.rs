//! The slow peers' results from earlier runs, for tuning. A line holds a key, a time and a count.

use std::collections::HashMap;
use std::fs::File;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};
use std::io::{Write, read_to_string};
use std::path::Path;

use anyhow::{Context, Result};

use crate::measure::Timing;

#[derive(Default)]
pub struct Cache {
    file: Option<File>,
    known: HashMap<u64, Timing>,
}

impl Cache {
    /// Without a path nothing is remembered.
    pub fn open(path: Option<&Path>) -> Result<Self> {
        let Some(path) = path else { return Ok(Self::default()) };
        let file = File::options().read(true).append(true).create(true).open(path);
        let file = file.with_context(|| format!("cannot open {}", path.display()))?;
        let known = read_to_string(&file)?.lines().map(read_entry).collect::<Option<_>>();
        Ok(Self {
            file: Some(file),
            known: known.with_context(|| format!("{} is not a cache", path.display()))?,
        })
    }

    pub fn get_or_measure(
        &self,
        key: impl Hash,
        measure: impl FnOnce() -> Result<Timing>,
    ) -> Result<Timing> {
        let key = BuildHasherDefault::<DefaultHasher>::new().hash_one(key);
        if let Some(&timing) = self.known.get(&key) {
            return Ok(timing);
        }
        let timing = measure()?;
        if let Some(mut file) = self.file.as_ref() {
            file.write_all(format!("{key} {} {}\n", timing.seconds, timing.count).as_bytes())?;
        }
        Ok(timing)
    }
}

fn read_entry(line: &str) -> Option<(u64, Timing)> {
    let [key, seconds, count] = line.split(' ').collect::<Vec<_>>()[..] else { return None };
    Some((key.parse().ok()?, Timing { seconds: seconds.parse().ok()?, count: count.parse().ok()? }))
}
