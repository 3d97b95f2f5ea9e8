//! Holds the README's table of speeds to the published figures: each line must cover every row of its kind.

const README: &str = include_str!("../README.md");
const FIXED: &str = include_str!("../docs/performance.md");
const VARYING: &str = include_str!("../docs/performance-varying.md");

/// The cells of each row of a generated table. In a cell, `\|` is a bar.
fn table(page: &str, name: &str) -> Vec<Vec<String>> {
    let (_, rest) = page.split_once(&format!("<!-- table {name} -->")).expect(name);
    let cell = |cell: &str| cell.trim().replace('\0', r"\|");
    let cells = |row: &str| row.replace(r"\|", "\0").split('|').skip(1).map(cell).collect();
    rest.trim_start().lines().take_while(|line| line.starts_with('|')).skip(2).map(cells).collect()
}

fn number(cell: &str) -> f64 {
    cell.parse().expect(cell)
}

fn rounded(ratio: f64) -> String {
    if ratio < 10.0 { format!("{ratio:.1}") } else { format!("{ratio:.0}") }
}

/// The end of the README's line for rows with these labels and ratios.
fn summary(rows: &[(&str, f64)]) -> String {
    let mean = (rows.iter().map(|row| row.1.ln()).sum::<f64>() / rows.len() as f64).exp();
    let (label, worst) = rows.iter().min_by(|one, other| one.1.total_cmp(&other.1)).unwrap();
    format!("| {} | {} | {}, for {label} |", rows.len(), rounded(mean), rounded(*worst))
}

#[track_caller]
fn assert_has(line: &str) {
    assert!(README.lines().any(|it| it.ends_with(line)), "the README lacks: {line}");
}

#[test]
fn the_listed_rows_are_all_counted_against_the_best_regex() {
    let rows = [table(FIXED, "core-rows"), table(FIXED, "further-rows")].concat();
    let is_variable_led = |row: &&Vec<String>| {
        let (before, source) = row[0].split_once('`').unwrap();
        before.ends_with("like ") || source.starts_with("AB") || source.starts_with('{')
    };
    let (variable_led, constant_led): (Vec<_>, Vec<_>) = rows.iter().partition(is_variable_led);
    for rows in [variable_led, constant_led] {
        // The table gives the ratio for AVX-512, and the speeds of both instruction sets.
        let with_avx2 = |row: &[String]| number(&row[7]) * number(&row[4]) / number(&row[3]);
        assert_has(&summary(
            &rows.iter().map(|row| (&row[0][..], with_avx2(row))).collect::<Vec<_>>(),
        ));
    }
}

#[test]
fn the_random_rows_are_all_counted() {
    let mixes = table(FIXED, "random-summary");
    let count: f64 = mixes.iter().map(|mix| number(&mix[1])).sum();
    let logarithms: f64 = mixes.iter().map(|mix| number(&mix[1]) * number(&mix[3]).ln()).sum();
    let worst =
        mixes.iter().min_by(|one, other| number(&one[5]).total_cmp(&number(&other[5]))).unwrap();
    let (mean, least) = (rounded((logarithms / count).exp()), rounded(number(&worst[5])));
    assert_has(&format!("| {count} | {mean} | {least}, for a pattern of {} |", worst[0]));
}

#[test]
fn the_idioms_are_all_counted() {
    let rows = [table(VARYING, "varying"), table(VARYING, "idioms")].concat();
    let rows = rows.iter().map(|row| (row[0].split(':').next().unwrap(), number(&row[4])));
    assert_has(&summary(&rows.collect::<Vec<_>>()));
}
