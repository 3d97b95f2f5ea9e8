//! One page that shows each group's copies side by side. It has no script and loads nothing.

use std::io::{self, Write};
use std::ops::Range;

use bstr::ByteSlice;
use foldhash::HashMap;

use super::report::CopyReport;
use crate::code::copies::Group;

const STYLE: &str = include_str!("page.css");
/// So many groups are unfolded at first. A browser does not lay the others out, so it copes with thousands.
const OPEN_GROUPS: usize = 5;
/// The further copies of a group are only listed.
const SHOWN_COPIES: usize = 6;
/// Hues that are this many degrees apart stay distinct for longest.
const GOLDEN_ANGLE: usize = 137;

/// Control characters and those that reorder text are shown by their numbers.
fn escaped(bytes: &[u8]) -> String {
    let mut text = String::new();
    for character in bytes.chars() {
        match character {
            '<' => text += "&lt;",
            '>' => text += "&gt;",
            '&' => text += "&amp;",
            '\n' | '\t' => text.push(character),
            '\0'..' ' | '\x7f'..='\u{9f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
                text.extend(character.escape_unicode())
            }
            _ => text.push(character),
        }
    }
    text
}

impl CopyReport<'_> {
    pub fn html(&self, out: &mut impl Write) -> io::Result<()> {
        let omission = self.omission().map_or(String::new(), |it| format!("; {it}"));
        writeln!(
            out,
            "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
             <meta name=\"viewport\" content=\"width=device-width\">\n<title>Duplicated code</title>\n<style>\n{STYLE}</style>\n\
             <h1>Duplicated code</h1>\n<p>{}{omission}. Each name that differs between the copies has its own colour.</p>",
            self.summary()
        )?;
        for (index, group) in self.groups.iter().enumerate() {
            let (open, names) = (
                if index < OPEN_GROUPS { " open" } else { "" },
                group.places().take(2).map(|it| self.caption(it)),
            );
            let (heading, names) = (self.heading(group), Vec::from_iter(names).join(", "));
            writeln!(
                out,
                "<details id=\"{}\"{open}><summary>{heading}<span>{names}</span></summary><div class=\"copies\">",
                index + 1
            )?;
            let hues = self.hues(group);
            group
                .places()
                .take(SHOWN_COPIES)
                .try_for_each(|copy| self.figure(out, group, copy, &hues))?;
            let others =
                Vec::from_iter(group.places().skip(SHOWN_COPIES).map(|it| self.caption(it)))
                    .join(", ");
            writeln!(
                out,
                "</div>{}</details>",
                if others.is_empty() { others } else { format!("<p>Also in {others}</p>") }
            )?;
        }
        writeln!(out, "</html>")
    }

    fn caption(&self, copy: Range<usize>) -> String {
        let place = self.corpus.place(copy);
        format!("{}:{}-{}", escaped(place.path), place.lines.start(), place.lines.end())
    }

    /// The hue for each name of the first copy that one of those beside it spells otherwise.
    fn hues(&self, group: &Group) -> HashMap<u32, usize> {
        let (first, mut hues) = (group.starts[0], HashMap::default());
        for &start in group.starts.iter().take(SHOWN_COPIES) {
            for offset in self.corpus.renamed(first..first + group.length, start) {
                let next = hues.len() * GOLDEN_ANGLE % 360;
                hues.entry(self.corpus.identity(first + offset)).or_insert(next);
            }
        }
        hues
    }

    fn figure(
        &self,
        out: &mut impl Write,
        group: &Group,
        copy: Range<usize>,
        hues: &HashMap<u32, usize>,
    ) -> io::Result<()> {
        let numbers =
            Vec::from_iter(self.corpus.place(copy.clone()).lines.map(|line| line.to_string()))
                .join("\n");
        let caption = self.caption(copy.clone());
        write!(
            out,
            "<figure><figcaption>{caption}</figcaption><div><pre class=\"lines\">{numbers}</pre><pre>"
        )?;
        for (text, token) in self.corpus.text(copy) {
            match token.and_then(|offset| hues.get(&self.corpus.identity(group.starts[0] + offset)))
            {
                Some(hue) => write!(out, "<b style=\"--h:{hue}\">{}</b>", escaped(text))?,
                None => out.write_all(escaped(text).as_bytes())?,
            }
        }
        writeln!(out, "</pre></div></figure>")
    }
}
