//! For each group a heading and its places, and then a summary.

use super::report::CopyReport;
use crate::output::queue::Turn;
use crate::settings::Settings;
use crate::style::{Color, NUMBER, Out};

/// A place shows so many of its renamed names, unless `--values` asks for all.
const SHOWN_NAMES: usize = 6;

impl CopyReport<'_> {
    pub fn text(&self, out: &mut Turn<'_>, Settings { args, style, .. }: &Settings) {
        let most = if args.values { usize::MAX } else { SHOWN_NAMES };
        for group in self.groups {
            out.add(format!("{}\n", self.heading(group)).as_bytes());
            for copy in group.places() {
                let (place, renaming) =
                    (self.corpus.place(copy.clone()), self.renaming(group, &copy));
                out.add(b"  ");
                if !args.no_filename {
                    style.name(out, place.path);
                    style.separator(out, b":");
                }
                let lines = format!("{}-{}", place.lines.start(), place.lines.end());
                style.paint(out, NUMBER, |out| out.add(lines.as_bytes()));
                for (index, names) in renaming.iter().enumerate().take(most) {
                    out.push(if index == 0 { b'\t' } else { b' ' });
                    style.paint(out, Color::Variable(index), |out| {
                        style.text(out, names.join("=").as_bytes())
                    });
                }
                if renaming.len() > most {
                    out.add(format!(" and {} more", renaming.len() - most).as_bytes());
                }
                out.push(b'\n');
                out.write_if_large();
            }
        }
        for line in [self.summary()].into_iter().chain(self.omission()) {
            out.add(format!("{line}\n").as_bytes());
        }
    }
}
