//! The chart: a line for each row, with a mark for each speed on a logarithmic axis.
//!
//! It has a background of its own, so it is legible on any page, and it follows a reader's dark theme.

use super::figure;

const WIDTH: f64 = 900.0;
const PLOT_LEFT: f64 = 410.0;
const PLOT_RIGHT: f64 = 815.0;
const TOP: f64 = 84.0;
const LINE_HEIGHT: f64 = 20.0;

const STYLE: &str = "\
text{font:12px sans-serif;fill:#1f2328}.title{font-size:15px;font-weight:bold}.code{font-family:monospace}
.paper{fill:#fff}.grid{stroke:#d8dee4}.span{stroke:#afb8c1;stroke-width:2}
.pcre2{fill:#d55e00}.first{fill:#0969da}.other{fill:#fff;stroke:#0969da;stroke-width:1.5}.memchr{fill:#57606a}
@media(prefers-color-scheme:dark){text{fill:#e6edf3}.paper{fill:#0d1117}.grid{stroke:#30363d}.span{stroke:#484f58}
.pcre2{fill:#f0883e}.first{fill:#58a6ff}.other{fill:#0d1117;stroke:#58a6ff}.memchr{fill:#9198a1}}";

/// One row's speeds, in GB/s.
pub struct Speeds {
    pub label: String,
    /// For each instruction set.
    pub varmatch: Vec<f64>,
    pub pcre2: f64,
    pub memchr: f64,
}

/// Powers of ten from `lowest` to `highest`, across the plot.
struct Axis {
    lowest: i32,
    highest: i32,
}

impl Axis {
    fn around(rows: &[Speeds]) -> Self {
        let powers = || {
            rows.iter()
                .flat_map(|row| row.varmatch.iter().chain([&row.pcre2, &row.memchr]))
                .map(|speed| speed.log10())
        };
        Self {
            lowest: powers().fold(0.0, f64::min).floor() as i32,
            highest: powers().fold(1.0, f64::max).ceil() as i32,
        }
    }

    fn x(&self, speed: f64) -> f64 {
        let share =
            (speed.log10() - f64::from(self.lowest)) / f64::from(self.highest - self.lowest);
        (PLOT_LEFT + share * (PLOT_RIGHT - PLOT_LEFT)).round()
    }
}

pub fn draw(rows: &[Speeds], instruction_sets: &[String]) -> String {
    let axis = Axis::around(rows);
    let bottom = TOP + LINE_HEIGHT * rows.len() as f64;
    let height = bottom + 32.0;
    let title = "Counting matches on one core, in GB/s (logarithmic scale)";
    let mut parts = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}">"#
        ),
        format!("<title>{title}</title>\n<style>\n{STYLE}\n</style>"),
        r#"<rect class="paper" width="100%" height="100%" rx="6"/>"#.into(),
        text("title", "start", 16.0, 24.0, title),
        text("", "end", WIDTH - 16.0, TOP - 10.0, "× PCRE2"),
        legend(instruction_sets),
    ];
    for speed in (axis.lowest..=axis.highest).map(|power| 10_f64.powi(power)) {
        let x = axis.x(speed);
        parts.push(format!(r#"<path class="grid" d="M{x} {TOP}V{bottom}"/>"#));
        parts.push(text("", "middle", x, bottom + 14.0, &speed.to_string()));
    }
    parts.extend(
        rows.iter()
            .enumerate()
            .map(|(index, row)| line(row, &axis, TOP + LINE_HEIGHT * (index as f64 + 0.5))),
    );
    parts.join("\n") + "\n</svg>\n"
}

fn legend(instruction_sets: &[String]) -> String {
    let varmatch = instruction_sets
        .iter()
        .enumerate()
        .map(|(index, name)| (class_of(index), format!("varmatch, {name}")));
    let peers = [("pcre2", "PCRE2 with JIT".into()), ("memchr", "memchr, the limit".into())];
    let entry = |(index, (class, name)): (usize, (&str, String))| {
        let x = 22.0 + 150.0 * index as f64;
        mark(class, x, 50.0) + &text("", "start", x + 10.0, 50.0, &name)
    };
    varmatch.chain(peers).enumerate().map(entry).collect()
}

fn line(row: &Speeds, axis: &Axis, y: f64) -> String {
    let (from, to) = (axis.x(row.pcre2), axis.x(row.varmatch[0]));
    let mut parts = vec![
        text("code", "start", 16.0, y, &row.label.replace('`', "")),
        format!(r#"<path class="span" d="M{from} {y}H{to}"/>"#),
        mark("memchr", axis.x(row.memchr), y),
        mark("pcre2", from, y),
        text("", "end", WIDTH - 16.0, y, &figure(row.varmatch[0] / row.pcre2)),
    ];
    parts.extend(
        row.varmatch
            .iter()
            .enumerate()
            .rev()
            .map(|(index, &speed)| mark(class_of(index), axis.x(speed), y)),
    );
    parts.concat()
}

fn class_of(instruction_set: usize) -> &'static str {
    if instruction_set == 0 { "first" } else { "other" }
}

/// The marks differ in shape as well as in colour.
fn mark(class: &str, x: f64, y: f64) -> String {
    match class {
        "pcre2" => format!(r#"<path class="{class}" d="M{x} {y}m-4-4h8v8h-8z"/>"#),
        "memchr" => format!(r#"<path class="{class}" d="M{x} {y}m-1-7h2v14h-2z"/>"#),
        _ => format!(r#"<circle class="{class}" cx="{x}" cy="{y}" r="4.5"/>"#),
    }
}

fn text(class: &str, anchor: &str, x: f64, y: f64, content: &str) -> String {
    let content = content.replace('&', "&amp;").replace('<', "&lt;");
    format!(
        r#"<text class="{class}" text-anchor="{anchor}" x="{x}" y="{}">{content}</text>"#,
        y + 4.0
    )
}
