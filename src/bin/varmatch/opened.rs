//! A file that is open to be searched, and what can be known of it before it is read.

use std::fs::{File, Metadata};
use std::io;
use std::path::Path;

use same_file::Handle;

use crate::system::has_metadata;

pub const IS_DIRECTORY: &str = "Is a directory; add -r to search the files in it";

pub enum Opened {
    Handle(Handle),
    /// A pipe or a device on Windows, which has no identity.
    Device(File),
}

impl Opened {
    pub fn new(path: &Path) -> io::Result<Self> {
        match File::open(path) {
            Ok(file) if has_metadata(&file) => Handle::from_file(file).map(Self::Handle),
            Ok(file) => Ok(Self::Device(file)),
            // Windows says only that access is denied.
            Err(_) if cfg!(windows) && path.is_dir() => Err(io::Error::other(IS_DIRECTORY)),
            Err(error) => Err(error),
        }
    }

    pub fn file(&self) -> &File {
        match self {
            Self::Handle(handle) => handle.as_file(),
            Self::Device(file) => file,
        }
    }

    pub fn is(&self, other: &Handle) -> bool {
        matches!(self, Self::Handle(handle) if handle == other)
    }
}

/// There is none for a pipe or a device on Windows.
pub fn metadata(file: &File) -> io::Result<Option<Metadata>> {
    has_metadata(file).then(|| file.metadata()).transpose()
}

/// The size of a regular file. Any other has none.
pub fn regular_size(file: &File) -> Option<u64> {
    metadata(file).ok().flatten().filter(Metadata::is_file).map(|about| about.len())
}
