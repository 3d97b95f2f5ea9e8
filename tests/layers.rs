//! The source keeps the shape that ARCHITECTURE.md describes. Test code is left out of the account.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// Each folder of the library may use only those before it.
const LAYERS: [&str; 13] = [
    "pattern", "syntax", "vector", "text", "repeats", "analysis", "engine", "confirm", "filter",
    "strategy", "search", "api", "ffi",
];

/// A module's path from its crate's root.
type Module = Vec<String>;

/// For each module, the paths that its code names, as paths from the root.
struct Crate(BTreeMap<Module, Vec<Module>>);

impl Crate {
    fn read(folder: &str) -> Self {
        let mut modules = Self(BTreeMap::new());
        modules.add(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder), Vec::new());
        modules
    }

    fn add(&mut self, folder: &Path, parent: Module) {
        for entry in fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            let mut module = parent.clone();
            match path.file_stem().unwrap().to_str().unwrap() {
                "bin" | "tests" | "fixtures" => continue,
                "lib" | "main" | "mod" => {}
                name => module.push(name.into()),
            }
            if path.is_dir() {
                self.add(&path, module);
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                let paths = paths_in(&fs::read_to_string(&path).unwrap(), &module);
                self.0.insert(module, paths);
            }
        }
    }

    /// The module that defines what `path` names, found by following re-exports.
    fn definer(&self, path: &[String]) -> Module {
        let depth = (0..=path.len()).rfind(|&depth| self.0.contains_key(&path[..depth])).unwrap();
        let (module, name) = (&path[..depth], path.get(depth));
        let is_re_export = |other: &&Module| {
            other.last() == name && other.starts_with(module) && other.len() > depth + 1
        };
        let re_export = self.0[module].iter().find(is_re_export);
        re_export.map_or(module.to_vec(), |path| self.definer(path))
    }

    /// Each pair is a module and one that it uses.
    fn imports(&self) -> BTreeSet<(Module, Module)> {
        let pairs = self.0.iter().flat_map(|(from, paths)| paths.iter().map(move |to| (from, to)));
        pairs.map(|(from, to)| (from.clone(), self.definer(to))).collect()
    }

    /// The imports among the files and subfolders of one folder that lie on or lead into a circle.
    fn circles(&self) -> BTreeSet<(Module, Module)> {
        let siblings = |(from, to): (Module, Module)| {
            let depth = 1 + from.iter().zip(&to).take_while(|(one, other)| one == other).count();
            let [from, to] = [from, to].map(|path| path[..depth.min(path.len())].to_vec());
            // A folder's own file is its only member with the folder's path.
            let is_own_file = |path: &Module| path.len() < depth;
            let member = |path: Module| match is_own_file(&path) {
                true => [path, vec!["mod".into()]].concat(),
                false => path,
            };
            (from != to).then(|| (member(from), member(to)))
        };
        let mut edges: BTreeSet<_> = self.imports().into_iter().filter_map(siblings).collect();
        loop {
            let users: BTreeSet<Module> = edges.iter().map(|edge| edge.0.clone()).collect();
            let before = edges.len();
            edges.retain(|(_, to)| users.contains(to));
            if edges.len() == before {
                return edges;
            }
        }
    }
}

/// The paths in `source` that begin at the crate, at a parent, or in a `use` at a child of `module`.
fn paths_in(source: &str, module: &[String]) -> Vec<Module> {
    let source = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let lines = source.lines().filter(|line| !line.trim_start().starts_with("//"));
    let mut code = lines.collect::<Vec<_>>().join(" ").replace("::", " :: ");
    for mark in "{}(),;<>&[]!".chars() {
        code = code.replace(mark, &format!(" {mark} "));
    }
    let tokens: Vec<&str> = code.split_whitespace().collect();
    let mut paths = Vec::new();
    for (at, window) in tokens.windows(3).enumerate() {
        let is_child = window[0] == "use" && source.contains(&format!("mod {};", window[1]));
        let is_relative = ["crate", "super", "self"].contains(&window[1]);
        if window[2] == "::" && !["::", "in"].contains(&window[0]) && (is_child || is_relative) {
            expand(&mut tokens[at + 1..].iter().copied(), module.to_vec(), &mut paths);
        }
    }
    paths
}

/// Reads one path, which may end in a group of paths, and returns the token after it.
fn expand<'a>(
    tokens: &mut dyn Iterator<Item = &'a str>,
    mut path: Module,
    paths: &mut Vec<Module>,
) -> Option<&'a str> {
    loop {
        match tokens.next()? {
            "{" => {
                while expand(tokens, path.clone(), paths) == Some(",") {}
                return tokens.next();
            }
            "}" => return Some("}"),
            "crate" => path.clear(),
            "super" => drop(path.pop()),
            "self" => {}
            name => path.push(name.into()),
        }
        let next = tokens.next();
        if next != Some("::") {
            paths.push(path);
            return next;
        }
    }
}

#[test]
fn each_folder_uses_only_those_below_it_and_only_strategies_use_engines() {
    let layer = |name: &str| LAYERS.iter().position(|&layer| layer == name).expect(name);
    let mut pairs = BTreeSet::new();
    for (from, to) in Crate::read("src").imports() {
        if let (Some(user), Some(used)) = (from.first(), to.first()) {
            assert!(layer(user) >= layer(used), "{from:?} uses {to:?}");
            let is_inner = (layer("analysis")..layer("strategy")).contains(&layer(used));
            assert!(!is_inner || layer(user) <= layer("strategy"), "{from:?} uses {to:?}");
            pairs.insert((layer(user), layer(used)));
        }
    }
    assert!((layer("filter")..LAYERS.len()).all(|user| pairs.contains(&(user, user - 1))));
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    for folder in ["src", "src/bin/varmatch"] {
        assert_eq!(Crate::read(folder).circles(), BTreeSet::new(), "in {folder}");
    }
}

#[test]
fn a_circle_through_a_re_export_is_noticed() {
    let circles = |second: &str| {
        let sources = [
            (vec![], "mod one; mod two; pub use one::{A, B};"),
            (vec!["one".to_owned()], "fn f() { super::two::g() }"),
            (vec!["two".to_owned()], second),
        ];
        let modules = sources.map(|(module, source)| (module.clone(), paths_in(source, &module)));
        Crate(modules.into()).circles().len()
    };
    assert_eq!((circles("use std::fmt;"), circles("use crate::{B, two::C};")), (0, 3));
}
