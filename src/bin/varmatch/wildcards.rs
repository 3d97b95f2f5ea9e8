//! Expands `*` and `?` in the names of files, which the shells of Windows leave to each program.
//!
//! It works on the parsed options, so a pattern is never taken for a name. No name on Windows can hold either
//! character, so neither needs an escape. The crates for this job give `[` a meaning, and names often have one.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::path::{Component, Path, PathBuf, is_separator};
use std::{fs, io, mem};

use crate::args::Args;
use crate::glob::Glob;

/// The operands that could not be expanded, each with the cause.
pub type Unexpanded = BTreeMap<PathBuf, String>;

/// Expands every argument that names a file. An operand that fails stays in its place, so that the others are
/// still searched. A file of patterns that fails is returned with the cause.
pub fn expand(args: &mut Args) -> Result<Unexpanded, (PathBuf, io::Error)> {
    let files_or_fault = |path: &Path| files(path).map_err(|error| (path.to_owned(), error));
    for paths in [&mut args.pattern_files, &mut args.named_patterns] {
        for path in mem::take(paths) {
            paths.extend(files_or_fault(&path)?);
        }
    }
    if let Some(path) = args.like_file.take() {
        let mut found = files_or_fault(&path)?;
        if found.len() > 1 {
            let cause = format!("{} files match, and --like-file takes one", found.len());
            return Err((path, io::Error::other(cause)));
        }
        args.like_file = found.pop();
    }
    let mut unexpanded = Unexpanded::new();
    for path in mem::take(&mut args.paths) {
        match files(&path) {
            Ok(found) => args.paths.extend(found),
            Err(error) => {
                unexpanded.insert(path.clone(), error.to_string());
                args.paths.push(path);
            }
        }
    }
    Ok(unexpanded)
}

/// An operand whose wildcard matches only files, so that -r has nothing to enter. With `findstr /s`, it would
/// be matched in every directory below.
pub fn without_directories(args: &Args) -> Option<&PathBuf> {
    let mut wildcards = args.paths.iter().filter(|path| path.components().any(has_wildcard));
    wildcards.find(|path| files(path).is_ok_and(|found| !found.iter().any(|it| it.is_dir())))
}

/// The paths that `path` stands for, in order of name. There is at least one.
fn files(path: &Path) -> io::Result<Vec<PathBuf>> {
    if !path.components().any(has_wildcard) {
        return Ok(vec![path.to_owned()]);
    }
    let mut found = vec![PathBuf::new()];
    for part in path.components() {
        if part.as_os_str() == "**" {
            return Err(io::Error::other("`**` enters no directories; use -r with --include"));
        }
        for folder in mem::take(&mut found) {
            let names = match has_wildcard(part) {
                true => matching_names(&folder, part.as_os_str())?,
                false => vec![part.as_os_str().to_owned()],
            };
            found.extend(names.iter().map(|name| folder.join(name)));
        }
    }
    let wants_directories = path.to_string_lossy().ends_with(is_separator);
    found.retain(|path| !is_absent(path) && (!wants_directories || path.is_dir()));
    if found.is_empty() {
        return Err(io::Error::other("no file matches this wildcard"));
    }
    // A file of that name is not standard input.
    let unmistakable = |path: PathBuf| if path == Path::new("-") { r".\-".into() } else { path };
    Ok(found.into_iter().map(unmistakable).collect())
}

/// The `?` in a prefix such as `\\?\C:` is none.
fn has_wildcard(part: Component<'_>) -> bool {
    matches!(part, Component::Normal(name) if name.to_string_lossy().contains(['*', '?']))
}

fn matching_names(folder: &Path, wildcard: &OsStr) -> io::Result<Vec<OsString>> {
    let folder = if folder == Path::new("") { Path::new(".") } else { folder };
    if is_absent(folder) || folder.is_file() {
        return Ok(Vec::new());
    }
    let wildcard = wildcard.to_string_lossy();
    // As in cmd.exe, `*.*` and `name.*` also match names without an extension.
    let globs = [&wildcard, wildcard.strip_suffix(".*").unwrap_or(&wildcard)].map(Glob::wildcard);
    let mut names = Vec::new();
    for entry in fs::read_dir(folder)? {
        let name = entry?.file_name();
        if globs.iter().any(|glob| glob.matches(&name.to_string_lossy())) {
            names.push(name);
        }
    }
    names.sort();
    Ok(names)
}

/// A path that cannot be looked at may exist. It is kept, so that the attempt to read it names the cause.
fn is_absent(path: &Path) -> bool {
    use io::ErrorKind::{NotADirectory, NotFound};
    path.symlink_metadata().is_err_and(|error| matches!(error.kind(), NotFound | NotADirectory))
}
