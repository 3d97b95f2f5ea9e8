//! The analyses of a program. The property tests show that they lose no match, and these that they find what they
//! are there for.

use super::program::{Greed, Input, Op, Program};
use crate::analysis::tests::ruled;
use crate::pattern::{Options, Syntax, Unit};

fn compiled(regex: &str) -> Program {
    let (tree, rules) = ruled(regex, &Options::new().syntax(Syntax::Regex));
    Program::new(&tree, &rules, Unit::U8).unwrap()
}

/// The members of a table of bytes, or `*` if they are many.
fn members(table: [u64; 4]) -> String {
    let all: String = (0..=255u8)
        .filter(|&it| table[usize::from(it / 64)] >> (it % 64) & 1 == 1)
        .map(char::from)
        .collect();
    if all.len() > 200 { "*".into() } else { all }
}

#[test]
fn a_run_is_possessive_where_giving_back_cannot_help() {
    for (regex, expected) in [
        (r"\d+a", Greed::Possessive),
        (r"\d+?[a-f]", Greed::Possessive),
        (r"\w+\b-", Greed::Possessive),
        (r"[^\n]+(?m:$)", Greed::Possessive),
        (r"a+(?:b|c*d)", Greed::Possessive),
        (r"\w+a", Greed::Greedy),
        (r"\w*\b-?x", Greed::Greedy),
        (r"a+b?a", Greed::Greedy),
        (r"\w+?a", Greed::Lazy),
        (r"a+b?", Greed::Final),
    ] {
        assert_eq!(compiled(regex).runs[0].greed, expected, "{regex}");
    }
}

#[test]
fn the_first_symbols_are_those_of_every_way_in() {
    for (regex, expected) in [
        (r"a?(?:bx|c+)d", "abc"),
        (r"\b(?=[xy])\w+", "xy"),
        (r"(?:a|b*)[c-e]x*", "abcde"),
        (r"(?i)k+", "Kk"),
        (r"a*", "*"),
    ] {
        assert_eq!(members(compiled(regex).first.table), expected, "{regex}");
    }
}

#[test]
fn each_way_of_a_split_is_guarded_by_its_first_symbols() {
    let program = compiled(r"(?:ab|[cd]?e)f");
    let Some(&Op::Split { guards, .. }) = program.ops.first() else { panic!("{program:?}") };
    assert_eq!(program.guards[guards as usize].map(|way| members(way.table)), ["a", "cde"]);
}

#[test]
fn a_run_scans_for_what_follows_it() {
    let run = &compiled(r".*?end").runs[0];
    assert_eq!(Vec::from_iter((0..3).map(|at| run.trail.get(at))), b"end");
    assert_eq!(members(compiled(r".*(?:x|y+)z").runs[0].ends.table), "xy");
    // The first register is the start of group 1.
    assert_eq!(compiled(r"(\w).*?\1").runs[0].end_register, Some(0));
}

#[test]
fn a_choice_of_single_symbols_is_repeated_without_a_loop() {
    let has_split = |regex| compiled(regex).ops.iter().any(|op| matches!(op, Op::Split { .. }));
    assert!(!has_split(r"(?:a|[b-d]|e)*e") && !has_split(r"(.)(?:(?!\1).)*\1"));
    assert!(has_split(r"(?:a|bc)*e"));
    // The usual branch of this one becomes a run of all that no other branch can begin with.
    let run = &compiled(r#"(?:\\.|[^"])*""#).runs[0];
    assert_eq!(members(run.outside.table), r#""\"#);
}

#[test]
fn a_failure_depends_only_on_the_groups_that_are_still_read() {
    let program = compiled(r"(a+)(b+)c\1d+e");
    assert_eq!(program.is_read, [true, false]);
    let bit = 1 << program.inputs.iter().position(|&input| input == Input::Variable(0)).unwrap();
    let live_at = |symbol: u8| {
        program.live[program.ops.iter().position(|&op| op == Op::Symbol(symbol.into())).unwrap()]
    };
    assert_eq!((live_at(b'c'), live_at(b'e')), (Some(bit), Some(0)));
    assert_eq!(compiled(r"(a+)(b|bb)*c").inputs, []);
}

#[test]
fn no_failure_is_remembered_inside_a_lookbehind() {
    let program = compiled(r"(?<=a{1,3}b)c+");
    let inside = program.ops.iter().position(|&op| op == Op::Symbol(b'b'.into())).unwrap();
    assert_eq!((program.live[inside], program.live[program.ops.len() - 1]), (None, Some(0)));
    assert!(matches!(program.ops[program.goals[inside] as usize], Op::Cut(..)));
}
