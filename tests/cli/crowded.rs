//! Sets with very many matches in a line, for which lines are searched and shown in other ways.

use fastrand::Rng;

use crate::support::Folder;

/// Runs of crowded lines, of lines without a match, and of lines with one, which may be at their end.
fn text(rng: &mut Rng) -> Vec<String> {
    let mut lines = Vec::new();
    for _ in 0..60 {
        let letters = rng.choice(["ab", "ab", "abc", "xyz", "xyzxyzxyza", "é "]).unwrap();
        let (letters, longest): (Vec<_>, _) =
            (letters.chars().collect(), rng.choice([3, 40, 300]).unwrap());
        for _ in 0..rng.usize(1..30) {
            lines.push((0..rng.usize(..longest)).map(|_| *rng.choice(&letters).unwrap()).collect());
        }
    }
    lines.insert(9, "ab".repeat(100) + &"x".repeat(6000) + "ba");
    lines
}

/// All words of one to six letters a and b, and one other.
fn words() -> Vec<String> {
    let spelled = |number: u32| format!("{number:b}")[1..].replace('0', "a").replace('1', "b");
    (2..128).map(spelled).chain(["zzz".into()]).collect()
}

#[test]
fn crowded_lines_are_selected_and_shown_like_any_others() {
    let (lines, words) = (text(&mut Rng::with_seed(1)), words());
    let (mut selected, mut others, mut shown) = (String::new(), String::new(), String::new());
    for (line, number) in lines.iter().zip(1..) {
        let has_match = words.iter().any(|word| line.contains(word));
        *(if has_match { &mut selected } else { &mut others }) += &format!("{number}:{line}\n");
        let mut rest = &line[..];
        while let Some(first) = rest.chars().next() {
            let longest =
                words.iter().filter(|word| rest.starts_with(*word)).max_by_key(|word| word.len());
            shown.extend(longest.map(|word| format!("{number}:{word}\n")));
            rest = &rest[longest.map_or(first.len_utf8(), String::len)..];
        }
    }
    let folder =
        Folder::new().with("text", lines.join("\n") + "\n").with("words", words.join("\n"));
    let run = |args: &[&str]| folder.run(&[args, &["-f", "words", "text"]].concat()).found();
    assert!(run(&["-n"]) == selected);
    assert!(run(&["-nv"]) == others);
    assert!(run(&["-no"]) == shown);
    assert!(run(&["-n", "-e", "q+"]) == selected);
    assert_eq!(run(&["-c"]), format!("{}\n", selected.lines().count()));
    assert!(run(&["-nm70"]).lines().eq(selected.lines().take(70)));
    // This regex also matches after a line's end, which must not select the line.
    let empty = lines.iter().filter(|line| line.is_empty()).count();
    assert_eq!(run(&["-cPe", "^$"]), format!("{}\n", selected.lines().count() + empty));
}
