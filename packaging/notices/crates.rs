//! Asks Cargo which crates end up in a binary, and finds the licence files in their sources.

use std::collections::BTreeSet;
use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// How the names of licence files begin, in any case.
const LICENCE_NAMES: [&str; 6] =
    ["licence", "license", "unlicense", "copying", "copyright", "notice"];
/// What lies in these is never linked.
const UNLINKED_FOLDERS: [&str; 5] = ["tests", "benches", "examples", "target", ".git"];

pub struct Crate {
    /// Its name and version, as in `libc v0.2.1`.
    pub title: String,
    /// The licence that its manifest declares.
    pub licence: String,
    /// Each licence file's path in the crate, with its text.
    pub files: Vec<(String, String)>,
}

/// The crates that are linked into the package in the current folder. `flags` choose its features.
pub fn linked(cargo: &str, target: &str, flags: &[String]) -> Result<Vec<Crate>> {
    let run = |arguments: &[&str]| -> Result<String> {
        let output =
            Command::new(cargo).args(arguments).args(flags).stderr(Stdio::inherit()).output()?;
        if !output.status.success() {
            return Err(format!("cargo {} failed; try cargo fetch first", arguments[0]).into());
        }
        Ok(String::from_utf8(output.stdout)?)
    };
    // The tree knows which features are in use, and only the metadata knows where the sources are.
    let edges = "--edges=normal,no-proc-macro";
    let tree = run(&["tree", edges, "--prefix=none", "--format={p}|{l}|", "--target", target])?;
    let folders = folders(&run(&["metadata", "--format-version=1", "--filter-platform", target])?)?;
    // The Python package depends on the library, which is no third party.
    let others = tree.lines().skip(1).filter(|line| !line.starts_with("varmatch v"));
    let packages: BTreeSet<_> = others.filter_map(title_and_licence).collect();
    let read = |(title, licence): (String, String)| {
        let folder = folders.iter().find(|(known, _)| *known == title);
        let (_, folder) = folder.ok_or_else(|| format!("the source of {title} is not found"))?;
        let mut files = Vec::new();
        add_licence_files(folder, "", &mut files)?;
        files.sort();
        Ok(Crate { title, licence, files })
    };
    packages.into_iter().map(read).collect()
}

/// A crate that is not from a registry has its place after its version.
fn title_and_licence(line: &str) -> Option<(String, String)> {
    let mut fields = line.split('|');
    Some((fields.next()?.split(" (").next()?.to_owned(), fields.next()?.to_owned()))
}

/// The title and the folder of each package in Cargo's metadata.
fn folders(metadata: &str) -> Result<Vec<(String, PathBuf)>> {
    let read = |rest: &str| {
        let path = PathBuf::from(rest.split('"').next().unwrap_or(rest).replace(r"\\", r"\"));
        let manifest = fs::read_to_string(&path)?;
        let value = |key| {
            let line = manifest.lines().find_map(|line| line.strip_prefix(key));
            line.and_then(|line| line.split('"').nth(1)).unwrap_or_default()
        };
        Ok((format!("{} v{}", value("name ="), value("version =")), path.with_file_name("")))
    };
    metadata.split(r#""manifest_path":""#).skip(1).map(read).collect()
}

/// Bundled code and data have licence files of their own, deeper in the crate.
fn add_licence_files(folder: &Path, place: &str, files: &mut Vec<(String, String)>) -> Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        let path = format!("{place}{name}");
        let is_licence =
            |part: &str| LICENCE_NAMES.iter().any(|start| part.to_lowercase().starts_with(start));
        if entry.path().is_dir() {
            if !UNLINKED_FOLDERS.contains(&name.as_str()) {
                add_licence_files(&entry.path(), &format!("{path}/"), files)?;
            }
        } else if path.split('/').any(is_licence) && !name.ends_with(".rs") {
            let text = String::from_utf8_lossy(&fs::read(entry.path())?).replace("\r\n", "\n");
            files.push((path, text.trim_start_matches('\n').trim_end().to_owned()));
        }
    }
    Ok(())
}
