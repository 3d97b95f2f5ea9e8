//! Generated hex strings against YARA's command. Only the starts are compared, since YARA's lengths
//! follow no one rule. YARA 4.2 now and then misses a start of a string with several jumps, so the
//! naive matcher judges a start that only the library finds.

use std::collections::BTreeSet;
use std::fs;
use std::process::Command;

use varmatch::{Options, Syntax};

use super::compile;
use crate::seeds::for_seeds;
use crate::support::dice::Dice;
use crate::support::model::Rules;
use crate::support::varying::model::{Case, Greed, Model, Node};
use crate::support::varying::naive;
use crate::support::varying::source::source;
use crate::support::varying::texts::plant;

/// One run of YARA takes this many strings.
const STRINGS: usize = 40;

/// YARA splits a string at a longer jump, and looks for the parts on their own.
const SHORT_JUMP: usize = 200;

/// Symbols and alternatives, with jumps between them: YARA takes none at either end.
fn tokens(dice: &mut Dice, alphabet: &[u64], most: usize, depth: usize) -> Node {
    let mut items = Vec::new();
    for _ in 0..dice.within(1..=most) {
        if !items.is_empty() && dice.one_in(3) {
            let least = dice.size(0..=8);
            let most = least + dice.pick(&[1, 2, 4, 8, dice.clone().size(1..=SHORT_JUMP - least)]);
            items.push(Node::Any.repeat(least, Some(most), Greed::Lazy));
        }
        let (value, mask) = (dice.pick(alphabet), dice.pick(&[0x0f, 0xf0]));
        items.push(match dice.below(10) {
            0 => Node::Any,
            1 => Node::Masked { value: value & mask, mask, negated: false },
            2 | 3 if depth > 0 => {
                let alternatives = 0..dice.within(2..=3);
                Node::Choice(alternatives.map(|_| tokens(dice, alphabet, 3, depth - 1)).collect())
            }
            _ => Node::Constant(value),
        });
    }
    Node::sequence(items)
}

/// Tokens, or parts of a fixed length with long jumps between them. YARA tries only one length for
/// each part, and so would miss matches if a part had several.
fn hex_string(dice: &mut Dice, alphabet: &[u64]) -> Model {
    let mut items = vec![tokens(dice, alphabet, 8, 2)];
    if dice.one_in(8) {
        items.clear();
        for part in 0..dice.within(2..=3) {
            let least = dice.size(0..=300);
            let most = dice.pick(&[None, Some(least + SHORT_JUMP + 1)]);
            items.extend((part > 0).then(|| Node::Any.repeat(least, most, Greed::Lazy)));
            items.extend((0..dice.within(2..=4)).map(|_| Node::Constant(dice.pick(alphabet))));
        }
    }
    Model { syntax: Syntax::Hex, root: Node::sequence(items), variables: Vec::new(), spelling: 0 }
}

/// The starts of each string.
fn ask_yara(sources: &[String], text: &[u8]) -> Vec<BTreeSet<u64>> {
    let folder = tempfile::tempdir().unwrap();
    let rule = |(index, source)| {
        format!("rule r{index} {{ strings: $s{index} = {source} condition: any of them }}\n")
    };
    let rules: String = sources.iter().enumerate().map(rule).collect();
    fs::write(folder.path().join("rules"), rules).unwrap();
    fs::write(folder.path().join("text"), text).unwrap();
    let output = Command::new("yara")
        .args(["--no-warnings", "--print-string-length", "rules", "text"])
        .current_dir(&folder)
        .output()
        .expect("cannot run yara; install it");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let mut starts = vec![BTreeSet::new(); sources.len()];
    // A match is printed as 0xSTART:LENGTH:$sINDEX.
    for line in str::from_utf8(&output.stdout).unwrap().lines() {
        let Some(line) = line.strip_prefix("0x") else { continue };
        let fields: Vec<&str> = line.split(':').collect();
        let index: usize = fields[2].trim_start_matches("$s").parse().unwrap();
        starts[index].insert(u64::from_str_radix(fields[0], 16).unwrap());
    }
    starts
}

#[test]
#[ignore = "needs YARA: run by .ci/run yara"]
fn agrees_on_the_starts_of_hex_strings() {
    let rules = Rules::default();
    let (mut strings, mut with_misses) = (0, 0);
    for_seeds(400, |dice| {
        let alphabet: Vec<u64> = (0..dice.size(3..=40)).map(|_| dice.up_to(0xff)).collect();
        let models: Vec<Model> = (0..STRINGS).map(|_| hex_string(dice, &alphabet)).collect();
        let filler = (0..dice.size(300..=6000)).map(|_| dice.pick(&alphabet)).collect();
        let text = rules.encode(&plant(dice, &rules, &alphabet, &models, filler));
        let sources: Vec<_> =
            models.iter().map(|it| format!("{{ {} }}", source(it, &rules))).collect();
        let mut matches = 0;
        for ((model, source), theirs) in models.iter().zip(&sources).zip(ask_yara(&sources, &text))
        {
            let pattern = compile(Syntax::Hex, source, Options::new());
            let ours: BTreeSet<u64> =
                pattern.find_iter(&text).map(|it| it.unwrap().start()).collect();
            assert_eq!(theirs.difference(&ours).next(), None, "only YARA finds {source} there");
            for &start in ours.difference(&theirs) {
                let end = pattern.match_at(&text, start as usize).unwrap().unwrap().end();
                let text = text[start as usize..end as usize].to_vec();
                let case = Case { rules: rules.clone(), models: vec![model.clone()], text };
                let first = naive::overlapping(&case).and_then(|all| Some(all.first()?.start));
                assert_eq!(first, Some(0), "only varmatch finds {source} at {start}");
            }
            matches += ours.len();
            strings += 1;
            with_misses += usize::from(ours != theirs);
        }
        matches
    });
    println!("YARA misses a start of {with_misses} of {strings} strings");
    assert!(with_misses <= 1 + strings / 100, "too many differences to be YARA's own misses");
}
