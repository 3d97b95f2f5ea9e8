//! Runs the examples in the tables of docs/syntax.md.

use varmatch::{ErrorKind, Mode, Options, Pattern, Result, SymbolSet, Syntax, Unit};

const PAGE: &str = include_str!("../docs/syntax.md");

/// The rows of all tables with this header, without their backticks.
fn rows(header: &str) -> Vec<Vec<String>> {
    let tables = PAGE.split("\n\n").filter(|block| block.starts_with(header));
    let cells =
        |row: &str| row.split('|').skip(1).map(|cell| cell.trim().replace('`', "")).collect();
    let rows: Vec<_> = tables.flat_map(|table| table.lines().skip(2)).map(cells).collect();
    assert!(!rows.is_empty(), "no table starts with {header}");
    rows
}

fn with_option(options: Options, word: &str) -> Options {
    match word {
        "shape" => options.syntax(Syntax::Shape),
        "hex" => options.syntax(Syntax::Hex),
        "like" => options.syntax(Syntax::Like),
        "function" => options.mode(Mode::Function),
        "exclusive" => options.mode(Mode::Exclusive),
        "u16" => options.unit(Unit::U16),
        "u32" => options.unit(Unit::U32),
        "utf8" => options.unit(Unit::Utf8),
        "lines" => options.lines(true),
        "ignore-case" => options.ignore_case(true),
        "non-overlapping" => options.non_overlapping(true),
        "whole-word" => options.whole_word(true),
        "whole-line" => options.whole_line(true),
        _ => {
            let domain = SymbolSet::parse(word.strip_prefix("domain=").expect(word), &options);
            options.domain(domain.unwrap())
        }
    }
}

fn encoded(text: &str, unit: Unit) -> Vec<u8> {
    match unit {
        Unit::U16 => text.encode_utf16().flat_map(u16::to_ne_bytes).collect(),
        Unit::U32 => text.chars().map(u32::from).flat_map(u32::to_ne_bytes).collect(),
        _ => text.into(),
    }
}

#[test]
fn examples_match_where_the_page_says() -> Result<()> {
    for row in rows("| pattern | options | text | starts |") {
        let options = row[1].split_whitespace().fold(Options::new(), with_option);
        let pattern = Pattern::compile(&row[0], &options)?;
        let text = encoded(&row[2].replace(r"\n", "\n"), pattern.unit());
        let starts = pattern.find_iter(&text).map(|found| Ok(found?.start().to_string()));
        assert_eq!(starts.collect::<Result<Vec<_>>>()?.join(" "), row[3], "{row:?}");
    }
    Ok(())
}

#[test]
fn errors_lie_where_the_page_says() {
    for row in rows("| source | error at |") {
        let Err(error) = Pattern::new(&row[0]) else { panic!("{row:?} compiles") };
        assert_eq!((error.kind(), error.offset()), (ErrorKind::Syntax, row[1].parse().ok()));
    }
}
