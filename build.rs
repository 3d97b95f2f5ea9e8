//! Writes the Unicode tables into `OUT_DIR`, decides whether the C API is built, and sets the linker's flags.

#[path = "packaging/linking.rs"]
mod linking;

use std::fmt::Debug;
use std::path::PathBuf;
use std::{env, fs};

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

/// Letters with case lie in the first two planes.
const CASED_END: u32 = 0x2_0000;
/// Code points in a block of the two-level folding table.
const FOLD_BLOCK: usize = 64;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    println!("cargo::rustc-check-cfg=cfg(c_api)");
    if cfg!(feature = "c-api") || !cfg!(feature = "without-c-api") {
        println!("cargo::rustc-cfg=c_api");
        linking::configure(&out);
    }
    // Without optimisation, each inlined call keeps its own room on the stack, and a kernel would take 170 KiB.
    println!("cargo::rustc-check-cfg=cfg(optimised)");
    if env::var("OPT_LEVEL").is_ok_and(|level| level != "0") {
        println!("cargo::rustc-cfg=optimised");
    }
    let tables = [class_tables(), case_tables()].concat();
    fs::write(out.join("unicode_tables.rs"), tables).expect("OUT_DIR is writable");
}

fn table(name: &str, item_type: &str, items: &[impl Debug]) -> String {
    format!("pub(super) static {name}: [{item_type}; {}] = {items:?};\n", items.len())
}

fn ranges_of(escape: &str) -> Vec<(u32, u32)> {
    match regex_syntax::parse(escape).expect("a valid escape").into_kind() {
        HirKind::Class(Class::Unicode(class)) => {
            class.iter().map(|range| (range.start().into(), range.end().into())).collect()
        }
        other => panic!("{escape} is not a class but {other:?}"),
    }
}

fn class_tables() -> String {
    let word = ranges_of(r"\w");
    let mut plane = vec![0u64; 0x1_0000 / 64];
    for symbol in word.iter().flat_map(|&(first, last)| first..=last.min(0xFFFF)) {
        plane[symbol as usize / 64] |= 1 << (symbol % 64);
    }
    table("WORD", "(u64, u64)", &word)
        + &table("WORD_PLANE", "u64", &plane)
        + &table("SPACE", "(u64, u64)", &ranges_of(r"\s"))
}

/// The characters that are equal to `letter` under simple folding, itself included, rising.
fn cases_of(letter: char) -> Vec<char> {
    let mut class = ClassUnicode::new([ClassUnicodeRange::new(letter, letter)]);
    class.case_fold_simple();
    class.iter().flat_map(|range| range.start()..=range.end()).collect()
}

fn case_tables() -> String {
    let mut pairs = Vec::new();
    // Folding stays inside a plane, so the bits that it flips fit in 16.
    let mut flips = vec![0u16; CASED_END as usize];
    for letter in (0..CASED_END).filter_map(char::from_u32) {
        let cases = cases_of(letter);
        let folded = *cases.iter().find(|case| case.is_lowercase()).unwrap_or(&cases[0]);
        flips[letter as usize] =
            u16::try_from(letter as u32 ^ folded as u32).expect("folding stays inside a plane");
        let others = cases.iter().filter(|&&case| case != letter);
        pairs.extend(others.map(|&case| (letter as u32, case as u32)));
    }
    let mut blocks: Vec<&[u16]> = Vec::new();
    let mut index = Vec::new();
    for block in flips.chunks(FOLD_BLOCK) {
        index.push(blocks.iter().position(|known| *known == block).unwrap_or_else(|| {
            blocks.push(block);
            blocks.len() - 1
        }));
    }
    format!("pub(super) const FOLD_BLOCK: usize = {FOLD_BLOCK};\n")
        + &table("FOLD_INDEX", "u8", &index)
        + &table("FOLD_FLIPS", "[u16; FOLD_BLOCK]", &blocks)
        + &table("CASE_PAIRS", "(u32, u32)", &pairs)
}
