//! The files to search, in the order of their output: operands as given, directories by name.

use std::fs::Metadata;
use std::io;
use std::iter::{empty, once};
use std::path::{Path, PathBuf};

use same_file::Handle;

use crate::args::Args;
use crate::glob::Glob;
use crate::opened::{IS_DIRECTORY, Opened, metadata};
use crate::settings::Settings;
use crate::walk::{Entry, Walk, is_chosen};

pub enum Target {
    StandardInput,
    Operand(PathBuf),
    /// A file under a directory.
    Found(PathBuf),
    /// A place where the walk could not go on, or a wildcard that gave no files.
    Unreadable(PathBuf, io::Error),
    /// A place that the walk passed over, with the warning about it.
    PassedOver(PathBuf, String),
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
            } else if let Some(cause) = settings.unexpanded.get(path) {
                Box::new(once(Target::Unreadable(path.clone(), io::Error::other(cause.clone()))))
            } else {
                let is_walked = recursive && path.is_dir();
                match is_chosen(args, is_walked, |glob| glob.matches_operand(path)) {
                    true if is_walked => walk(path, args),
                    true => Box::new(once(Target::Operand(path.clone()))),
                    false => Box::new(empty()),
                }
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
            Self::Operand(path)
            | Self::Found(path)
            | Self::Unreadable(path, _)
            | Self::PassedOver(path, _) => path.as_os_str().as_encoded_bytes(),
        }
    }

    /// The open file with any metadata that it has. A directory is refused.
    pub fn open(self) -> io::Result<(Opened, Option<Metadata>)> {
        let opened = match self {
            Self::StandardInput => Handle::stdin().map(Opened::Handle),
            Self::Operand(path) | Self::Found(path) => Opened::new(&path),
            Self::Unreadable(_, error) => Err(error),
            Self::PassedOver(_, warning) => Err(io::Error::other(warning)),
        }?;
        match metadata(opened.file())? {
            Some(about) if about.is_dir() => Err(io::Error::other(IS_DIRECTORY)),
            about => Ok((opened, about)),
        }
    }
}

/// A glob that can match nothing, because it has a slash and fits no operand.
pub fn idle_glob(args: &Args) -> Option<&Glob> {
    let is_recursive = args.recursive || args.dereference_recursive;
    let mut globs = args.include.iter().chain(&args.exclude).chain(&args.exclude_dir);
    globs.find(|glob| {
        is_recursive
            && glob.has_slash()
            && !args.paths.iter().any(|path| glob.matches_operand(path))
    })
}

fn walk<'a>(root: &Path, args: &'a Args) -> Targets<'a> {
    Box::new(Walk::new(root, args).map(|(path, entry)| {
        let path = match path.strip_prefix(".") {
            Ok(rest) if args.paths.is_empty() && rest != Path::new("") => rest.to_owned(),
            _ => path,
        };
        match entry {
            Entry::File => Target::Found(path),
            Entry::Unreadable(error) => Target::Unreadable(path, error),
            Entry::Warning(warning) => Target::PassedOver(path, warning),
        }
    }))
}
