//! Writes a run into a page of the docs: each table goes between `<!-- table NAME -->` and `<!-- end -->`.

use std::fs;
use std::process::Command;

use anyhow::{Context, Result};

use super::table::Table;
use super::{Report, cells, chart};
use crate::bench::Bench;
use crate::options::in_checkout;
use crate::peers::{hyperscan, pcre2, python};

const OPENING: &str = "<!-- table ";
const CLOSING: &str = "<!-- end -->";

pub fn publish(bench: &Bench, report: &mut Report) -> Result<()> {
    let path = in_checkout("docs/performance.md");
    report.tables.push(machine(bench)?);
    fs::write(path.with_extension("svg"), chart::draw(&report.chart, &bench.instruction_sets))?;
    fs::write(&path, fill(&fs::read_to_string(&path)?, &report.tables)?)?;
    println!("\nWrote {}.", path.display());
    Ok(())
}

fn fill(page: &str, tables: &[Table]) -> Result<String> {
    let mut parts = page.split(OPENING);
    let mut filled = parts.next().unwrap_or_default().to_string();
    for part in parts {
        let name = part.split(' ').next().unwrap_or_default();
        let table = tables.iter().find(|table| table.name == name);
        let table = table
            .with_context(|| format!("the page asks for a table `{name}`, and there is none"))?;
        let (_, after) =
            part.split_once(CLOSING).with_context(|| format!("table `{name}` lacks {CLOSING}"))?;
        filled += &format!("{OPENING}{name} -->\n\n{}\n{CLOSING}{after}", table.markdown());
    }
    Ok(filled)
}

/// The rows for the processor and for its caches.
fn processor() -> Result<(Vec<String>, Vec<String>)> {
    let description = output("lscpu", &[])?;
    let field =
        |name: &str| description.lines().find_map(|line| line.strip_prefix(name)).map(str::trim);
    let known = |name| field(name).unwrap_or("unknown");
    let host =
        field("Hypervisor vendor:").map_or(String::new(), |vendor| format!(" under {vendor}"));
    let model = format!(
        "{}, family {} model {}",
        known("Model name:"),
        known("CPU family:"),
        known("Model:")
    );
    Ok((
        cells!["processor", format!("{model}, {} cores{host}", known("CPU(s):"))],
        cells!["caches", format!("L2 {}, L3 {}", known("L2 cache:"), known("L3 cache:"))],
    ))
}

fn machine(bench: &Bench) -> Result<Table> {
    let (processor, caches) = processor()?;
    let version = |program| {
        output(program, &["--version"]).map(|text| text.lines().next().unwrap_or("").to_string())
    };
    let others = [
        format!("Hyperscan {}", hyperscan::version()),
        format!("YARA {}", version("yara")?),
        format!("YARA-X {}", python::version(&bench.options, "yara-x")?),
        format!("pytrf {}", python::version(&bench.options, "pytrf")?),
        output("seqkit", &["version"])?.trim().into(),
        version("rg")?,
    ];
    let rows = vec![
        processor,
        caches,
        cells!["instruction set", bench.instruction_sets.join(", ")],
        cells!["varmatch", format!("{}, {}", bench.build.library.version(), version("rustc")?)],
        cells!["peers", format!("PCRE2 {}, {}", pcre2::version(), others.join(", "))],
        cells!["seed", bench.options.seed],
    ];
    Ok(Table::whole("machine", cells!["part", "in this run"], 2, rows))
}

fn output(program: &str, arguments: &[&str]) -> Result<String> {
    let output = Command::new(program).args(arguments).env("LC_ALL", "C").output();
    Ok(String::from_utf8(output.with_context(|| format!("cannot run {program}"))?.stdout)?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_replaces_only_what_is_between_its_markers() {
        let tables = [Table::whole("speed", cells!["row", "GB/s"], 1, vec![cells!["ABBA", 12]])];
        let filled =
            fill("before\n<!-- table speed -->\nold\n<!-- end -->\nafter\n", &tables).unwrap();
        let table = "| row | GB/s |\n| --- | ---: |\n| ABBA | 12 |\n";
        assert_eq!(
            filled,
            format!("before\n<!-- table speed -->\n\n{table}\n<!-- end -->\nafter\n")
        );
        assert_eq!(fill(&filled, &tables).unwrap(), filled);
        assert!(fill("<!-- table other -->\n<!-- end -->", &tables).is_err());
        assert!(fill("<!-- table speed -->\n", &tables).is_err());
    }
}
