//! Each stage alone against the matcher, which tries every start. The texts are long enough for several tiles, and
//! are made of each pattern's own fragments, so that matches and near misses are common.

use std::collections::BTreeMap;
use std::sync::Arc;

use fastrand::Rng;

use super::Filter;
use super::pipeline::STAGES;
use super::sieve::TILE;
use crate::analysis::recurrence::Copied;
use crate::analysis::tests::ruled;
use crate::confirm::backtrack::{BacktrackScratch, Backtracker, Program};
use crate::confirm::{Confirm, Found, Subject, Waste};
use crate::engine::index::Index;
use crate::pattern::{Flow, Options, Rules, Settings, Switches, Syntax, Tree, Unit};
use crate::text::Encoding;
use crate::vector::Isa;

/// Each has a pattern, its fragments, and a filler that is common. The last three leave ASCII. A pattern is a regex
/// unless it has a budget.
const CASES: [(&str, &str, &str); 22] = [
    ("(needles){s<=2}.*?;", "needles|noodles|noodlez|;", "some filler "),
    ("{u:.{3,6}}({u}{3}){s<=1}", "abcabc|abcabd|abcdabcd", "some filler, "),
    (r"(?s)(.{12}).{0,40}\1", "a|b|c|d|e|f|g|h|i|0123456789", "k"),
    (r"\b(\w+)\s+\1\b", "ab|abc|abcde|abcdf| |  |\n", "xy-"),
    // In these five, starts are dense enough for the planes, and some runs are too long for those.
    (r"\b(\w)\w*\1\b", "a|b|qa|abcdefghijklmnopqrstuvwxyz| |,", "of "),
    (r"(\w{3,})\1", "abc|abs|d|abcdefghijklmnopqrstuvwxyz | |, |e ", "nice words "),
    (r"(?s)...(.{7}).{3,30}?\1", "abcdefg|abcdefw|a|b|c|d|e|f|g|h|i|j", "k"),
    (r"(?s)(\w{2,5})[ -]{0,3}.{9}\1", "ab|abcde|aq| |--|123456789", "xyz"),
    (r"(?s)(.{9}).{0,3}\1", "abc|abcdefghi|abcdefghy|j|k|l", "mn"),
    (r"(?m)^( *):key(?:\n\1 .+)+", ":key|:ke|\n| |\n :key\n  a", "lorem ipsum\n"),
    (r"\d+([-/])\d+\1\d", "1|22|-|/|3-4-5", "text "),
    (r"(?m)^(.+)\n\1$", "\n|a|abcdef|\nabcdefghijklmnopq|\nabcdefghijklmnoXq|\nab", "text\n-"),
    // Its lines end in the first, the second or a later window of the check of a copy.
    (
        r"(?m)^(.+)\n\1$",
        "\nthe quick brown fox jumps over the lazy dog, and naps a bit|\nthe quick brown|\nthe Quick brown fox \
         jumps over the lazy dog, and naps a bit|, and then it wakes up and jumps over the lazy dog once more|\n",
        "\ntext",
    ),
    (r"(?s)a(.).{2,40}?b\1;", "a|b|ax|bx;|by;", "some filler "),
    (r"<(\w+)>[^<]*</\1>", "<|</|>|b|<b>|</b>|</i>", "words "),
    (r"(a|bb)[^\n]*==?>(?=x|y)", "a|bb|=>|==>x|y|\n", ".....................,"),
    (r"\w.{2,6}=end", "=end|=en|ab|abcdef", "some filler "),
    (r"(.{2,6})\1{3,}", "abab|abcabc|abcabd", "some filler, "),
    (r"(.{1,80}?)\1{3}", "abab|abcdefghiabcdefghi|abcabd", "some filler, "),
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

fn subject<'t>(text: &'t [u8], encoding: &'t Encoding) -> Subject<'t> {
    Subject { text, encoding, base: 0, is_complete: true, settings: Settings::plain() }
}

fn matching_starts(program: &Program, text: &[u8], encoding: &Encoding) -> Vec<usize> {
    let mut starts = Vec::new();
    let mut search = Backtracker {
        program,
        subject: subject(text, encoding),
        scratch: &mut BacktrackScratch::new(program, None).unwrap(),
        stack_limit: usize::MAX,
        resume: 0,
        began: 0,
        failed_to: 0,
        found: Found::Ends(&mut |start, _, _| {
            starts.push(start);
            Ok(())
        }),
        waste: Waste::default(),
    };
    assert!(matches!(search.try_starts(&Vec::from_iter(0..encoding.length(text))), Ok(None)));
    starts
}

/// It only notes the starts that it is given.
struct Noted(Vec<usize>, Option<Index>);

impl Confirm for Noted {
    fn try_starts(&mut self, starts: &[usize]) -> Flow<Option<usize>> {
        self.0.extend(starts);
        Ok(None)
    }

    fn take_waste(&mut self) -> Waste {
        Waste::default()
    }

    fn index(&mut self) -> Option<&mut Index> {
        self.1.as_mut()
    }
}

/// The starts from `first` on that one stage leaves.
fn left_by(
    stage: &str,
    tree: &Arc<(Tree, Rules)>,
    text: &[u8],
    first: usize,
    encoding: Encoding,
) -> Vec<usize> {
    let filter = Filter::new(tree, encoding, &Switches::new(&format!("-all,{stage}"))).unwrap();
    let copied = Copied::new(&tree.0, &tree.1, encoding.unit).unwrap();
    let index = copied.map(|copied| Index::new(copied.ngrams, usize::MAX, true));
    let (starts, mut left) = (first..encoding.length(text), Noted(Vec::new(), index));
    let flow =
        filter.search(&subject(text, &encoding), starts, &mut filter.scratch().unwrap(), &mut left);
    assert!(matches!(flow, Ok(None)));
    left.0
}

#[test]
fn each_stage_keeps_every_match_and_some_stage_rules_out_most_other_starts() {
    let (mut rng, mut useful) = (Rng::with_seed(1), BTreeMap::new());
    for (source, fragments, filler) in CASES {
        let (mut matches, mut kept, mut all) = (0, [0; STAGES.len()], 0);
        for unit in [Unit::U8, Unit::U16, Unit::U16, Unit::U32, Unit::U64] {
            if unit == Unit::U8 && !fragments.is_ascii() {
                continue;
            }
            let syntax = if source.contains("{s<=") { Syntax::Text } else { Syntax::Regex };
            let options = Options::new().syntax(syntax).unit(unit);
            let tree = Arc::new(ruled(source, &options));
            let native = |symbol: u64| {
                let first = if cfg!(target_endian = "big") { 8 - unit.bytes() } else { 0 };
                symbol.to_ne_bytes().into_iter().skip(first).take(unit.bytes())
            };
            let text: Vec<u8> =
                text_of(fragments, filler, &mut rng).into_iter().flat_map(native).collect();
            let (program, first) =
                (Program::new(&tree.0, &tree.1, unit).unwrap(), rng.usize(..100));
            let expected =
                matching_starts(&program, &text, &Encoding::new(&options, Isa::Portable));
            for isa in Isa::all() {
                for ((stage, _), kept) in STAGES.iter().zip(&mut kept) {
                    let left = left_by(stage, &tree, &text, first, Encoding::new(&options, isa));
                    let lost = expected
                        .iter()
                        .find(|&&it| it >= first && left.binary_search(&it).is_err());
                    assert_eq!(lost, None, "{stage} on {source}, {unit:?}, {isa:?}");
                    *kept += left.len();
                }
                (matches, all) =
                    (matches + expected.len(), all + text.len() / unit.bytes() - first);
            }
        }
        let good = STAGES.iter().zip(kept).filter(|(_, kept)| *kept < matches + all / 8);
        assert!(matches > 30 && good.clone().count() > 0, "{source}: {matches}, {kept:?}, {all}");
        useful.extend(good.map(|((stage, _), _)| (stage, source)));
    }
    assert_eq!(useful.len(), STAGES.len(), "a stage needs a case that it suits: {useful:?}");
}
