//! The values that options take: names from a list, and those that need a parser.

use std::ops::Range;
use std::path::is_separator;

use clap::ValueEnum;

use crate::code::{LANGUAGES, Language, by_name};
use crate::glob::Glob;
use crate::input::Encoding;
use crate::quantity::parse_size;

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum ModeName {
    /// Different variables have different values
    Injective,
    /// Different variables may have the same value
    Function,
    /// Like injective, and no value equals a constant of the pattern
    Exclusive,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum UnifyName {
    /// A parameter is the same variable in the example and in the text
    One,
    /// The variables of the example are unrelated to those of the text
    Two,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum EngineName {
    Auto,
    Simd,
    Kmp,
    Fft,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum UnitName {
    Utf8,
    U8,
    U16,
    U16le,
    U16be,
    U32,
    U32le,
    U32be,
    U64,
    U64le,
    U64be,
}

/// What BED's name column holds.
#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum BedName {
    Text,
    Names,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum When {
    #[value(aliases = ["tty", "if-tty"])]
    Auto,
    #[value(aliases = ["yes", "force"])]
    Always,
    #[value(aliases = ["no", "none"])]
    Never,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum Document {
    Man,
    CompleteBash,
    CompleteZsh,
    CompleteFish,
}

pub fn parse_encoding(name: &str) -> Result<Encoding, &'static str> {
    Encoding::from_name(name).ok_or(
        "known are utf-8, utf-16le, utf-16be, utf-32le, utf-32be, cp1250 to cp1258, cp866, cp874, \
         iso-8859-N, koi8-r, koi8-u, macintosh, shift_jis, euc-jp, iso-2022-jp, euc-kr, gbk, \
         gb18030 and big5",
    )
}

pub fn parse_language(name: &str) -> Result<String, String> {
    let known = || format!("known are {}", LANGUAGES.map(Language::name).join(", "));
    (name == "auto" || by_name(name).is_some()).then(|| name.into()).ok_or_else(known)
}

/// `--values` shows a dot before a member.
pub fn parse_name(text: &str) -> Result<String, &'static str> {
    Some(text.trim().trim_start_matches('.').into())
        .filter(|name: &String| !name.is_empty())
        .ok_or("write a name")
}

pub fn parse_percent(text: &str) -> Result<f64, &'static str> {
    let percent = text.strip_suffix('%').unwrap_or(text).parse().ok();
    percent
        .filter(|it| (0.0..=100.0).contains(it))
        .ok_or("write a number from 0 to 100, such as 5 or 2.5")
}

pub fn parse_directory_glob(glob: &str) -> Result<Glob, String> {
    Glob::new(glob.trim_end_matches(is_separator))
}

/// One offset, or those from one up to another, of which either may be left out.
pub fn parse_offsets(text: &str) -> Result<Range<u64>, &'static str> {
    let number = |text: &str| match text.strip_prefix("0x").or(text.strip_prefix("0X")) {
        Some(digits) => u64::from_str_radix(digits, 16).ok(),
        None => text.parse().ok().or_else(|| parse_size(text).ok().map(|size| size as u64)),
    };
    let bound = |text: &str, open: u64| if text.is_empty() { Some(open) } else { number(text) };
    let bounds = match text.split_once("..") {
        Some((start, end)) => bound(start, 0).zip(bound(end, u64::MAX)),
        None => number(text).map(|offset| (offset, offset.saturating_add(1))),
    };
    match bounds.ok_or("write an offset or a range, such as 0, 0x3c or 0..4096")? {
        (start, end) if start < end => Ok(start..end),
        _ => Err("this range is empty, since its end is not part of it"),
    }
}
