//! The files to search, in the order of their output: operands as given, directories by name.

use std::fs::File;
use std::io;
use std::iter::once;
use std::path::{Path, PathBuf};

use same_file::Handle;
use walkdir::{DirEntry, WalkDir};

use crate::args::Args;
use crate::settings::Settings;

pub enum Target {
    StandardInput,
    Operand(PathBuf),
    /// A file under a directory.
    Found(PathBuf),
    /// A place where the walk could not go on.
    Unreadable(PathBuf, io::Error),
}

pub type Targets<'a> = Box<dyn Iterator<Item = Target> + Send + 'a>;

pub fn targets(settings: &Settings) -> Targets<'_> {
    let args = &settings.args;
    match (args.paths.is_empty(), settings.is_recursive()) {
        (true, false) => Box::new(once(Target::StandardInput)),
        (true, true) => walk(Path::new("."), args),
        (false, recursive) => Box::new(args.paths.iter().flat_map(move |path| -> Targets<'_> {
            if path == Path::new("-") {
                Box::new(once(Target::StandardInput))
            } else if recursive && path.is_dir() {
                walk(path, args)
            } else {
                Box::new(is_wanted(path, args).then(|| Target::Operand(path.clone())).into_iter())
            }
        })),
    }
}

/// Whether there may be more than one file.
pub fn are_several(settings: &Settings) -> bool {
    match &settings.args.paths[..] {
        [] => settings.is_recursive(),
        [only] => settings.is_recursive() && only.is_dir(),
        _ => true,
    }
}

impl Target {
    pub fn name<'a>(&'a self, args: &'a Args) -> &'a [u8] {
        match self {
            Self::StandardInput => args.label.as_encoded_bytes(),
            Self::Operand(path) | Self::Found(path) | Self::Unreadable(path, _) => {
                path.as_os_str().as_encoded_bytes()
            }
        }
    }

    pub fn open(self) -> io::Result<Handle> {
        match self {
            Self::StandardInput => Handle::stdin(),
            Self::Operand(path) | Self::Found(path) => Handle::from_file(File::open(path)?),
            Self::Unreadable(_, error) => Err(error),
        }
    }
}

/// The regular files under `root`. Devices and pipes could block for ever, and are left out.
fn walk<'a>(root: &Path, args: &'a Args) -> Targets<'a> {
    let is_implied = args.paths.is_empty();
    let named = move |path: &Path| match path.strip_prefix(".") {
        Ok(rest) if is_implied && rest != Path::new("") => rest.to_owned(),
        _ => path.to_owned(),
    };
    let is_entered = move |entry: &DirEntry| {
        let is_excluded = || matches_any(&args.exclude_dir, entry.path());
        !entry.file_type().is_dir() || (is_implied && entry.depth() == 0) || !is_excluded()
    };
    let entries = WalkDir::new(root).follow_links(args.dereference_recursive).sort_by_file_name();
    let root = root.to_owned();
    Box::new(entries.into_iter().filter_entry(is_entered).filter_map(move |entry| {
        match entry {
            Ok(entry) => (entry.file_type().is_file() && is_wanted(entry.path(), args))
                .then(|| Target::Found(named(entry.path()))),
            Err(error) => {
                let path = named(error.path().unwrap_or(&root));
                // A loop of links has no I/O error. It leads to files that are searched anyway.
                error.into_io_error().map(|error| Target::Unreadable(path, error))
            }
        }
    }))
}

fn is_wanted(path: &Path, args: &Args) -> bool {
    (args.include.is_empty() || matches_any(&args.include, path))
        && !matches_any(&args.exclude, path)
}

fn matches_any(globs: &[glob::Pattern], path: &Path) -> bool {
    let name = path.file_name().unwrap_or(path.as_os_str());
    globs.iter().any(|glob| glob.matches(&name.to_string_lossy()))
}
