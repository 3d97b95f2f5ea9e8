//! The files under a directory, in order of name, and the options that leave some out.

use std::io;
use std::path::{Path, PathBuf};

use ignore::{IncrementalIgnore, WalkBuilder};
use walkdir::WalkDir;

use crate::args::Args;
use crate::glob::Glob;
use crate::snippets::is_code;

pub enum Entry {
    File,
    /// The walk could not go on here.
    Unreadable(io::Error),
    Warning(String),
}

/// Gives the regular files. Devices and pipes could block for ever, and are left out.
pub struct Walk<'a> {
    args: &'a Args,
    root: PathBuf,
    entries: walkdir::IntoIter,
    ignore_files: Option<IncrementalIgnore>,
    /// A fault in an ignore file, which is still to be reported.
    fault: Option<String>,
}

impl<'a> Walk<'a> {
    pub fn new(root: &Path, args: &'a Args) -> Self {
        let entries =
            WalkDir::new(root).follow_links(args.dereference_recursive).sort_by_file_name();
        let skips_ignored = args.skip_ignored || args.code.is_some() && !args.no_ignore;
        let ignore_files = skips_ignored.then(|| ignore_files(root)).flatten();
        Self { args, root: root.into(), entries: entries.into_iter(), ignore_files, fault: None }
    }

    /// Whether to search or enter something under the root.
    fn admits(&mut self, path: &Path, is_directory: bool) -> bool {
        let is_wanted = is_directory
            || self.args.code.is_none()
            || is_code(self.args, path.as_os_str().as_encoded_bytes());
        if !is_wanted || !is_chosen(self.args, is_directory, |glob| glob.matches_name(path)) {
            return false;
        }
        let Some(ignore_files) = &mut self.ignore_files else { return true };
        let relative = path.strip_prefix(&self.root).unwrap_or(path);
        let (verdict, fault) = ignore_files.matched_with_errors(relative, is_directory);
        self.fault = fault.map(|fault| format!("warning: an ignore rule was passed over: {fault}"));
        !verdict.is_ignore()
    }

    fn judge(&mut self, entry: walkdir::Result<walkdir::DirEntry>) -> Option<(PathBuf, Entry)> {
        match entry {
            Ok(entry) => {
                let kind = entry.file_type();
                let is_admitted = entry.depth() == 0 || self.admits(entry.path(), kind.is_dir());
                if kind.is_dir() && !is_admitted {
                    self.entries.skip_current_dir();
                }
                (kind.is_file() && is_admitted).then(|| (entry.into_path(), Entry::File))
            }
            Err(error) => {
                // As in grep, a link that leads nowhere counts as a file.
                let path = error.path().unwrap_or(&self.root).to_owned();
                let is_admitted = path == self.root || self.admits(&path, path.is_dir());
                let is_loop = || Entry::Warning("warning: recursive directory loop".into());
                is_admitted
                    .then(|| (path, error.into_io_error().map_or_else(is_loop, Entry::Unreadable)))
            }
        }
    }
}

impl Iterator for Walk<'_> {
    type Item = (PathBuf, Entry);

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Some(fault) = self.fault.take() {
                return Some((self.root.clone(), Entry::Warning(fault)));
            }
            let entry = self.entries.next()?;
            if let Some(found) = self.judge(entry) {
                return Some(found);
            }
        }
    }
}

/// Whether the globs let a file be searched or a directory be entered. An exclusion wins.
pub fn is_chosen(args: &Args, is_directory: bool, matches: impl Fn(&Glob) -> bool) -> bool {
    let any = |globs: &[Glob]| globs.iter().any(&matches);
    match is_directory {
        true => !any(&args.exclude_dir),
        false => (args.include.is_empty() || any(&args.include)) && !any(&args.exclude),
    }
}

/// In a repository, the `.gitignore` files above its top do not count. Outside one, all do.
fn ignore_files(root: &Path) -> Option<IncrementalIgnore> {
    let is_in_repository =
        root.canonicalize().is_ok_and(|root| root.ancestors().any(|top| top.join(".git").exists()));
    // The crate takes `-` for standard input, but that is never the root of a walk.
    WalkBuilder::new(root).require_git(is_in_repository).build_matchers().pop()
}
