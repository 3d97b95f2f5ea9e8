//! Runs the examples in the tables of docs/syntax.md, and the further ones in syntax_examples.txt.

use std::ops::ControlFlow;

use varmatch::{
    ErrorKind, Match, Mode, Options, Pattern, Result, Search, SymbolSet, Syntax, Unify, Unit,
    find_repeats,
};

const PAGE: &str =
    concat!(include_str!("../docs/syntax.md"), "\n", include_str!("syntax_examples.txt"));

/// The rows of all tables with this header, without their backticks. In a cell, `\|` is a bar.
fn rows(header: &str) -> Vec<Vec<String>> {
    let tables = PAGE.split("\n\n").filter(|block| block.starts_with(header));
    let cell = |cell: &str| cell.trim().replace('`', "").replace('\0', "|");
    let cells = |row: &str| row.replace(r"\|", "\0").split('|').skip(1).map(cell).collect();
    let rows: Vec<_> = tables.flat_map(|table| table.lines().skip(2)).map(cells).collect();
    assert!(!rows.is_empty(), "no table starts with {header}");
    rows
}

fn with_option(options: Options, word: &str) -> Options {
    match word {
        "shape" => options.syntax(Syntax::Shape),
        "hex" => options.syntax(Syntax::Hex),
        "like" => options.syntax(Syntax::Like),
        "regex" => options.syntax(Syntax::Regex),
        "function" => options.mode(Mode::Function),
        "exclusive" => options.mode(Mode::Exclusive),
        "u16" => options.unit(Unit::U16),
        "u32" => options.unit(Unit::U32),
        "utf8" => options.unit(Unit::Utf8),
        "lines" => options.lines(true),
        "line-by-line" => options.line_by_line(true),
        "ignore-case" => options.ignore_case(true),
        "non-overlapping" => options.non_overlapping(true),
        "whole-word" => options.whole_word(true),
        "whole-line" => options.whole_line(true),
        "unify=one" => options.unify(Unify::One),
        "unify=two" => options.unify(Unify::Two),
        "dna" => options.dna(true),
        _ => match word.split_once('=').expect(word) {
            ("mismatches", most) => options.mismatches(most.parse().unwrap()),
            ("key", key) => options.key(key.parse().unwrap()),
            ("domain", set) => options.clone().domain(SymbolSet::parse(set, &options).unwrap()),
            ("parameters", set) => {
                options.clone().parameters(SymbolSet::parse(set, &options).unwrap())
            }
            _ => panic!("{word} is no option"),
        },
    }
}

#[test]
fn repeats() {
    for row in rows("| text | options | least length |") {
        let options = row[1].split_whitespace().fold(Options::new(), with_option);
        let (least, mut found) = (row[2].parse().unwrap(), Vec::new());
        let search = find_repeats(&row[0][..], &[], least, &options, &Search::new(), |repeat| {
            found.push(Vec::from_iter(repeat.ranges().map(|range| format!("{range:?}"))).join(" "));
            ControlFlow::Continue(())
        });
        found.sort();
        assert_eq!((search, found.join("; ")), (Ok(ControlFlow::Continue(())), row[3].clone()));
    }
}

fn encoded(text: &str, unit: Unit) -> Vec<u8> {
    match unit {
        Unit::U16 => text.encode_utf16().flat_map(u16::to_ne_bytes).collect(),
        Unit::U32 => text.chars().map(u32::from).flat_map(u32::to_ne_bytes).collect(),
        _ => text.into(),
    }
}

/// Runs the examples whose last `column` tells what `describe` says of each match.
fn check(column: &str, describe: impl Fn(&Pattern, &Match) -> String) -> Result<()> {
    for row in rows(&format!("| pattern | options | text | {column} |")) {
        let options = row[1].split_whitespace().fold(Options::new(), with_option);
        let pattern = Pattern::compile(&row[0], &options)?;
        let text = encoded(&row[2].replace(r"\n", "\n"), pattern.unit());
        let matches = pattern.find_iter(&text).map(|found| Ok(describe(&pattern, &found?)));
        assert_eq!(matches.collect::<Result<Vec<_>>>()?.join(" "), row[3], "{row:?}");
    }
    Ok(())
}

#[test]
fn examples_match_where_the_page_says() -> Result<()> {
    check("starts", |_, found| found.start().to_string())?;
    check("matches", |_, found| format!("{:?}", found.range()))
}

#[test]
fn variables_cover_what_the_page_says() -> Result<()> {
    check("matches and spans", |pattern, found| {
        let spans = found.spans().iter().enumerate().filter_map(|(index, span)| {
            Some(format!("{}={:?}", pattern.variable_name(index)?, span.range()?))
        });
        format!("{:?} ({})", found.range(), spans.collect::<Vec<_>>().join(" "))
    })
}

#[test]
fn values_and_keys_are_what_the_page_says() -> Result<()> {
    let shown = |found: &Match, values: &[u64]| {
        let values: Vec<_> = values.iter().map(|value| format!("{value:x}")).collect();
        format!("{:?} ({})", found.range(), values.join(" "))
    };
    check("matches and values", |_, found| shown(found, found.values()))?;
    check("matches and key", |_, found| shown(found, found.key()))
}

#[test]
fn mismatches_lie_where_the_page_says() -> Result<()> {
    check("matches and mismatches", |_, found| {
        let offsets: Vec<_> = found.excused().iter().map(u64::to_string).collect();
        format!("{:?} ({})", found.range(), offsets.join(" "))
    })
}

#[test]
fn sources_get_the_warnings_that_the_page_says() -> Result<()> {
    for row in rows("| pattern | options | warning |") {
        let options = row[1].split_whitespace().fold(Options::new(), with_option);
        let pattern = Pattern::compile(&row[0], &options)?;
        let kinds: Vec<_> =
            pattern.warnings().iter().map(|it| format!("{:?}", it.kind())).collect();
        assert_eq!(kinds, [&row[2][..]], "{row:?}");
    }
    Ok(())
}

#[test]
fn errors_lie_where_the_page_says() {
    for (header, syntax) in
        [("source", Syntax::Text), ("regex", Syntax::Regex), ("hex", Syntax::Hex)]
    {
        for row in rows(&format!("| {header} | error at |")) {
            let compiled = Pattern::compile(&row[0], &Options::new().syntax(syntax));
            let Err(error) = compiled else { panic!("{row:?} compiles") };
            let expected = (ErrorKind::Syntax, row[1].parse().ok());
            assert_eq!((error.kind(), error.offset()), expected, "{row:?}");
        }
    }
}

/// The two tables at the top, which give the command's arguments.
#[cfg(all(feature = "cli", unix))]
mod commands {
    use std::fs;
    use std::process::Command;

    use super::rows;

    const TRANSLATIONS: &str = "| from | written there | written here | text | matches |";

    /// The bytes of a cell in which `\n`, `\0` and `\xHH` are escapes.
    fn bytes(cell: &str) -> Vec<u8> {
        let cell = cell.replace(r"\n", "\n").replace(r"\0", "\0");
        let mut parts = cell.split(r"\x");
        let mut bytes = Vec::from(parts.next().unwrap());
        for part in parts {
            bytes.push(u8::from_str_radix(&part[..2], 16).unwrap());
            bytes.extend(part[2..].bytes());
        }
        bytes
    }

    /// Runs `script` beside a file `text`, with `argument` as `$1`. Each line that it prints is a
    /// match, whose start and end `range` reads. The script must succeed without a warning.
    fn matches(script: &str, argument: &str, text: &str, range: fn(&str) -> [usize; 2]) -> String {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("text"), bytes(text)).unwrap();
        let mut shell = Command::new("sh");
        shell.args(["-c", script, "sh", argument]).current_dir(&folder).env("LC_ALL", "C");
        let output = shell.output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{script}: {output:?}");
        let ranges = str::from_utf8(&output.stdout).unwrap().lines().map(range);
        ranges.map(|[start, end]| format!("{start}..{end}")).collect::<Vec<_>>().join(" ")
    }

    fn ours(arguments: &str, text: &str) -> String {
        let script = format!(r#""$1" --json {arguments} text"#);
        matches(&script, env!("CARGO_BIN_EXE_varmatch"), text, |line| {
            let found: serde_json::Value = serde_json::from_str(line).unwrap();
            ["start", "end"].map(|member| found[member].as_u64().unwrap() as usize)
        })
    }

    fn rows_from(tool: &str) -> Vec<Vec<String>> {
        let rows: Vec<_> = rows(TRANSLATIONS).into_iter().filter(|row| row[0] == tool).collect();
        assert!(!rows.is_empty(), "no row is from {tool}");
        rows
    }

    #[test]
    fn each_syntax_finds_its_example() {
        for row in rows("| job | syntax | command's option | pattern | it finds |") {
            let whole = format!("0..{}", bytes(&row[4]).len());
            assert_eq!(ours(&format!("{} '{}'", row[2], row[3]), &row[4]), whole, "{row:?}");
        }
    }

    #[test]
    fn translations_match_where_the_page_says() {
        for row in rows(TRANSLATIONS) {
            assert_eq!(ours(&row[2], &row[3]), row[4], "{row:?}");
        }
    }

    #[test]
    fn grep_finds_the_same_with_the_originals() {
        let range = |line: &str| {
            let (start, found) = line.split_once(':').unwrap();
            [0, found.len()].map(|length| start.parse::<usize>().unwrap() + length)
        };
        for row in rows_from("regex") {
            assert_eq!(matches(r#"grep -obP "$1" text"#, &row[1], &row[3], range), row[4]);
        }
        for row in rows_from("grep") {
            assert_eq!(matches(&format!("grep -ob {} text", row[1]), "", &row[3], range), row[4]);
        }
    }

    #[test]
    #[ignore = "needs YARA: run by .ci/run yara"]
    fn yara_finds_the_same_with_the_originals() {
        let script = r#"printf %s "$1" > rule; yara --no-warnings -L rule text | grep ^0x"#;
        let range = |line: &str| {
            let fields: Vec<_> = line[2..].split(':').collect();
            let start = usize::from_str_radix(fields[0], 16).unwrap();
            [start, start + fields[1].parse::<usize>().unwrap()]
        };
        for row in rows_from("YARA") {
            let rule = format!("rule row {{ strings: $a = {} condition: $a }}", row[1]);
            assert_eq!(matches(script, &rule, &row[3], range), row[4], "{row:?}");
        }
    }
}
