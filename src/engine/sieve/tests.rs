//! The sieve against the matcher, which tries every start. The texts are long enough for several tiles, and
//! are made of each pattern's own fragments, so that matches and near misses are common.

use fastrand::Rng;

use super::{Scratch, Sieve, TILE};
use crate::engine::backtrack::{self, Found, Program, Search, Subject};
use crate::pattern::{Options, Rules, Syntax, Unit};
use crate::syntax::parse;
use crate::text::{Encoding, Symbols, Width};
use crate::vector::{Isa, low_bits};

/// Each has a regex, its fragments, and a filler that is common. The last three leave ASCII.
const CASES: [(&str, &str, &str); 10] = [
    (r"\b(\w+)\s+\1\b", "ab|abc|abcde|abcdf| |  |\n", "xy-"),
    (r"(?m)^( *):key(?:\n\1 .+)+", ":key|:ke|\n| |\n :key\n  a", "lorem ipsum\n"),
    (r"\d+([-/])\d+\1\d", "1|22|-|/|3-4-5", "text "),
    (r"(?m)^(.+)\n\1$", "\n|a|abcdef|\nabcdefghijklmnopq|\nabcdefghijklmnoXq|\nab", "text\n-"),
    (r"(?s)a(.).{2,40}?b\1;", "a|b|ax|bx;|by;", "some filler "),
    (r"<(\w+)>[^<]*</\1>", "<|</|>|b|<b>|</b>|</i>", "words "),
    (r"(a|bb)[^\n]*==?>(?=x|y)", "a|bb|=>|==>x|y|\n", ".....................,"),
    (r"([\x{430}-\x{44f}]+) \1!", "да|нет| |!|да да!|—|\x7f", "слово, "),
    (r"(\x{2014}|\x7f)[\x{430}-\x{44f}]{2,}\1", "—|\x7f|да|д|—да—|«", "и так далее "),
    (r"([\x{3b1}-\x{4fff}]{2,})\1", "αβ|αβαβ|一丁|да|—", "ωx一 д"),
];

fn text_of(fragments: &str, filler: &str, rng: &mut Rng) -> Vec<u64> {
    let (fragments, mut text) = (fragments.split('|').collect::<Vec<_>>(), Vec::new());
    while text.len() < 5 * TILE {
        let fillers = if rng.usize(..1500) == 0 {
            rng.usize(..2 * TILE / filler.len())
        } else {
            rng.usize(..4) / 3
        };
        text.extend(filler.repeat(fillers).chars().map(u64::from));
        text.extend(rng.choice(&fragments).unwrap().repeat(rng.usize(1..3)).chars().map(u64::from));
    }
    text
}

fn matching_starts(program: &Program, text: &[u8], encoding: &Encoding) -> Vec<usize> {
    let mut starts = Vec::new();
    let mut search = Search {
        program,
        subject: Subject { text, encoding, base: 0, is_complete: true },
        scratch: &mut backtrack::Scratch::new(program, None).unwrap(),
        work_limit: u64::MAX,
        stack_limit: usize::MAX,
        resume: 0,
        non_overlapping: false,
        found: Found::Ends(&mut |start, _, _| {
            starts.push(start);
            Ok(())
        }),
        failures: 0,
        wasted: 0,
        passed_over: 0,
    };
    assert!(matches!(search.try_starts(&Vec::from_iter(0..encoding.length(text))), Ok(None)));
    starts
}

#[test]
fn keeps_every_match_and_rules_out_most_other_starts() {
    let mut rng = Rng::with_seed(1);
    for (source, fragments, filler) in CASES {
        let (mut matches, mut kept, mut all) = (0, 0, 0);
        for unit in [Unit::U8, Unit::U16, Unit::U16, Unit::U32, Unit::U64] {
            if unit == Unit::U8 && !fragments.is_ascii() {
                continue;
            }
            let options = Options::new().syntax(Syntax::Regex).unit(unit);
            let mut tree = parse(source.as_bytes(), &options).unwrap();
            let rules = Rules::apply(&mut tree, &options).unwrap();
            let (sieve, width) =
                (Sieve::new(&tree, &rules, unit).unwrap(), Width::of(unit.bytes()));
            let native = |symbol: u64| {
                let first = if cfg!(target_endian = "big") { 8 - unit.bytes() } else { 0 };
                symbol.to_ne_bytes().into_iter().skip(first).take(unit.bytes())
            };
            let bytes: Vec<u8> =
                text_of(fragments, filler, &mut rng).into_iter().flat_map(native).collect();
            let (text, first) = (Symbols::new(&bytes, width), rng.usize(..100));
            let encoding = Encoding::new(&options, Isa::Portable);
            let expected =
                matching_starts(&Program::new(&tree, &rules, unit).unwrap(), &bytes, &encoding);
            for isa in Isa::all() {
                let starts = text.len() - first;
                let mut live: Vec<_> =
                    (0..starts).step_by(64).map(|at| low_bits(starts - at)).collect();
                let mut scratch = Scratch::default();
                let [_, left] = sieve
                    .apply(isa, text, first..text.len(), &mut live, true, &mut scratch)
                    .unwrap();
                for at in expected.iter().filter_map(|start| start.checked_sub(first)) {
                    assert!(
                        live[at / 64] >> (at % 64) & 1 == 1,
                        "{source}, {unit:?}, {isa:?}: {}",
                        first + at
                    );
                }
                (matches, kept, all) =
                    (matches + expected.len(), kept + left as usize, all + starts);
            }
        }
        assert!(matches > 30 && kept < matches + all / 8, "{source}: {matches}, {kept}, {all}");
    }
}
