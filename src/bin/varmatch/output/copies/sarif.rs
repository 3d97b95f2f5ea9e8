//! A log in SARIF 2.1.0, with a result for each group. Its first place is the location, and the others are related to it.

use std::path::{Path, is_separator};

use bstr::ByteSlice;

use super::report::CopyReport;
use crate::code::copies::Place;
use crate::output::queue::Turn;
use crate::style::Out;

const RULE: &str = r#"{"id":"duplicate-code","shortDescription":{"text":"Code has copies, in which names may differ"}}"#;

impl CopyReport<'_> {
    /// No text in it needs an escape, since a file's name is percent-encoded and no code is quoted.
    pub fn sarif(&self, out: &mut Turn<'_>) {
        let driver =
            format!(r#"{{"name":"varmatch","version":"{}","rules":[{RULE}]}}"#, varmatch::VERSION);
        let schema = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
        out.add(format!(r#"{{"$schema":"{schema}","version":"2.1.0","runs":[{{"tool":{{"driver":{driver}}},"results":["#).as_bytes());
        for (index, group) in self.groups.iter().enumerate() {
            let all = Vec::from_iter(group.places().map(|copy| location(&self.corpus.place(copy))));
            let related = (1..all.len()).map(|id| format!(r#"{{"id":{id},{}}}"#, all[id]));
            let links = (1..all.len()).map(|id| format!("[copy {}]({id})", id + 1));
            let message = format!(
                "This is the first of {}. See {}.",
                self.heading(group),
                Vec::from_iter(links).join(", ")
            );
            let result = format!(
                r#"{{"ruleId":"duplicate-code","level":"warning","message":{{"text":"{message}"}},"locations":[{{{}}}],"relatedLocations":[{}]}}"#,
                all[0],
                Vec::from_iter(related).join(",")
            );
            out.add(if index == 0 { b"\n" } else { b",\n" });
            out.add(result.as_bytes());
            out.write_if_large();
        }
        let (files, lines) = (self.corpus.file_count(), self.corpus.code_lines());
        let Self { duplicated_lines, skipped, .. } = self;
        let properties = format!(
            r#"{{"files":{files},"lines":{lines},"duplicatedLines":{duplicated_lines},"skippedFiles":{skipped}}}"#
        );
        out.add(format!("\n],\"properties\":{properties}}}]}}\n").as_bytes());
    }
}

fn location(Place { path, lines, .. }: &Place<'_>) -> String {
    let (uri, first, last) = (uri(path), lines.start(), lines.end());
    format!(
        r#""physicalLocation":{{"artifactLocation":{{"uri":"{uri}"}},"region":{{"startLine":{first},"endLine":{last}}}}}"#
    )
}

fn uri(path: &[u8]) -> String {
    let is_absolute = Path::new(&*path.to_str_lossy()).is_absolute();
    let encoded = String::from_iter(path.iter().map(|&byte| match char::from(byte) {
        it if is_separator(it) => "/".into(),
        it if it.is_ascii_alphanumeric() || "-._~".contains(it) || it == ':' && is_absolute => {
            it.into()
        }
        _ => format!("%{byte:02X}"),
    }));
    match is_absolute {
        true => format!("file:///{}", encoded.trim_start_matches('/')),
        false => encoded.trim_start_matches("./").into(),
    }
}
