//! Tells whether a short text has a match of a regular pattern, with a lazy DFA that stops at the first one.
//!
//! It serves rows of which most have a match. The filters rule out nothing there, and the matcher is slow to set up.
//! It reads one byte for each symbol, which stands for all symbols that the pattern cannot tell apart.

#![allow(clippy::result_large_err, reason = "the builder's errors are dropped at once")]

use regex_automata::hybrid::LazyStateID;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::nfa::thompson::{Builder, Transition};
use regex_automata::util::look::Look;
use regex_automata::util::primitives::StateID;
use regex_automata::util::start;

use crate::pattern::fallible::make_room;
use crate::pattern::{Assertions, Cell, Class, Node, Options, Rules, Tree, Unit};
use crate::text::{Encoding, utf8};
use crate::vector::Isa;

/// A larger pattern has no automaton. The allocations here cannot fail gracefully, and `ROOM` is enough for them.
const MAX_NODES: usize = 1024;
const MAX_RANGES: usize = 1 << 14;
const CACHE_BYTES: usize = 1 << 18;
const ROOM: usize = 4 * CACHE_BYTES;
/// The symbols of up to two bytes in UTF-8 are looked up in a table.
const TABLED: usize = 0x800;
/// It stands for both line ends, at which the automaton gives up.
const LINE_END: u8 = b'\n';

const LOOKS: [(Assertions, Look); 6] = [
    (Assertions::LINE_START, Look::Start),
    (Assertions::LINE_END, Look::End),
    (Assertions::WORD_BOUNDARY, Look::WordAscii),
    (Assertions::NOT_WORD_BOUNDARY, Look::WordAsciiNegate),
    (Assertions::NO_WORD_BEFORE, Look::WordStartHalfAscii),
    (Assertions::NO_WORD_AFTER, Look::WordEndHalfAscii),
];

/// The first symbol of each range that has one stand-in, and that byte.
type StandIns = Vec<(u64, u8)>;

pub(crate) struct Regular {
    dfa: DFA,
    encoding: Encoding,
    stand_ins: StandIns,
    table: [u8; TABLED],
}

/// What one thread has worked out of the automaton.
pub(crate) struct RegularCache(Cache, LazyStateID);

impl Regular {
    /// There is one if the tree, which was parsed to be searched line by line, has only constants, sets, assertions,
    /// repeats, alternatives and groups.
    pub(crate) fn new(mut tree: Tree, options: &Options) -> Option<Self> {
        let is_small = tree.root.len() + tree.inner.len() <= MAX_NODES;
        (is_small && options.key.is_none() && make_room(ROOM).is_ok()).then_some(())?;
        let (rules, mut cells, mut sees_words) =
            (Rules::apply(&mut tree, options).ok()?, Vec::new(), false);
        for node in tree.root.iter_mut().chain(&mut tree.inner) {
            match node {
                Node::Cell { cell, folds } => {
                    if let (Cell::Constant(symbol), true) = (*cell, *folds) {
                        *cell = tree
                            .classes
                            .cases_of(symbol, rules.cases)
                            .ok()?
                            .map_or(*cell, Cell::Set);
                    }
                    cells.extend((!cells.contains(cell)).then_some(*cell));
                }
                Node::Assert(all) => sees_words |= LOOKS[2..].iter().any(|it| all.contains(it.0)),
                _ => {}
            }
        }
        let words = sees_words.then(|| Class::word_symbols(options.unit));
        let (stand_ins, kinds) = partition(&tree, &cells, words.as_ref())?;
        let mut writer =
            Writer { tree: &tree, cells, kinds, builder: Builder::new(), nodes_left: MAX_NODES };
        writer.builder.start_pattern().ok()?;
        let end = writer.builder.add_match().ok()?;
        let first = writer.sequence(&tree.root, end)?;
        let anywhere = writer.star(&[Node::Cell { cell: Cell::Any, folds: false }], first)?;
        writer.builder.finish_pattern(first).ok()?;
        let config = DFA::config().cache_capacity(CACHE_BYTES).minimum_cache_clear_count(Some(0));
        let nfa = writer.builder.build(first, anywhere).ok()?;
        Some(Self {
            dfa: DFA::builder().configure(config.quit(LINE_END, true)).build_from_nfa(nfa).ok()?,
            encoding: Encoding::new(options, Isa::Portable),
            table: std::array::from_fn(|symbol| look_up(&stand_ins, symbol as u64)),
            stand_ins,
        })
    }

    pub(crate) fn cache(&self) -> Option<RegularCache> {
        make_room(ROOM).ok()?;
        let mut cache = self.dfa.create_cache();
        let first = self.dfa.start_state(&mut cache, &start::Config::new()).ok()?;
        Some(RegularCache(cache, first))
    }

    /// It is `None` if a line end comes before the answer, or the cache is full.
    pub(crate) fn has_match(
        &self,
        RegularCache(cache, first): &mut RegularCache,
        text: &[u8],
    ) -> Option<bool> {
        let (unit, mut state, mut at) = (self.encoding.unit, *first, 0);
        let length = self.encoding.length(text);
        while at < length {
            let (symbol, size) = match (unit, text[at]) {
                (Unit::Utf8, 0x80..) => {
                    let (symbol, size) = utf8::decode(&text[at..]);
                    (symbol.into(), size)
                }
                (Unit::Utf8 | Unit::U8, byte) => (byte.into(), 1),
                _ => (self.encoding.symbol(text, at), 1),
            };
            let byte = match symbol < TABLED as u64 {
                true => self.table[symbol as usize],
                false => look_up(&self.stand_ins, symbol),
            };
            (state, at) = (self.dfa.next_state(cache, state, byte).ok()?, at + size);
            if state.is_tagged() {
                return (!state.is_quit()).then_some(state.is_match());
            }
        }
        Some(self.dfa.next_eoi_state(cache, state).ok()?.is_match())
    }
}

fn look_up(stand_ins: &[(u64, u8)], symbol: u64) -> u8 {
    stand_ins[stand_ins.partition_point(|it| it.0 <= symbol) - 1].1
}

/// A stand-in, with a bit for each cell that covers its symbols.
type Kind = (u8, u64);

/// The ranges of symbols with their stand-ins, each of which is a word's byte just if the symbols are among `words`.
fn partition(tree: &Tree, cells: &[Cell], words: Option<&Class>) -> Option<(StandIns, Vec<Kind>)> {
    let (mut ranges, mut firsts) = (vec![(0x0A, 0x0A), (0x0D, 0x0D)], vec![0]);
    ranges.extend(words.map_or(Some(&[][..]), Class::as_ranges)?);
    for &cell in cells {
        match cell {
            Cell::Constant(symbol) => ranges.push((symbol, symbol)),
            Cell::Set(class) => ranges
                .extend(tree.classes.get(class).as_ranges().filter(|it| it.len() < MAX_RANGES)?),
            Cell::Any => {}
            Cell::Variable(_) => return None,
        }
        (cells.len() <= 64 && ranges.len() < MAX_RANGES).then_some(())?;
    }
    firsts.extend(ranges.into_iter().flat_map(|(first, last)| [first, last.wrapping_add(1)]));
    firsts.sort_unstable();
    firsts.dedup();
    let is_word = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_';
    let mut kinds = Vec::<Kind>::new();
    let mut stand_in = |symbol: u64| {
        let covers = |cell: &Cell| match *cell {
            Cell::Set(class) => tree.classes.get(class).contains(symbol),
            _ => cell.constant().is_none_or(|constant| constant == symbol),
        };
        let bits = cells.iter().rev().fold(0, |bits, cell| bits << 1 | u64::from(covers(cell)));
        let suits =
            |byte| byte != LINE_END && is_word(byte) == words.is_some_and(|it| it.contains(symbol));
        if matches!(symbol, 0x0A | 0x0D) {
            return Some(LINE_END);
        } else if let Some(known) = kinds.iter().find(|it| it.1 == bits && suits(it.0)) {
            return Some(known.0);
        }
        let free =
            (0..=u8::MAX).find(|&byte| suits(byte) && kinds.iter().all(|it| it.0 != byte))?;
        kinds.push((free, bits));
        Some(free)
    };
    let stand_ins =
        firsts.into_iter().map(|first| Some((first, stand_in(first)?))).collect::<Option<_>>()?;
    kinds.sort_unstable();
    Some((stand_ins, kinds))
}

/// Each function adds states that read something and then go on with `next`, and returns the first of them.
struct Writer<'a> {
    tree: &'a Tree,
    cells: Vec<Cell>,
    kinds: Vec<Kind>,
    builder: Builder,
    nodes_left: usize,
}

impl Writer<'_> {
    fn sequence(&mut self, nodes: &[Node], next: StateID) -> Option<StateID> {
        self.nodes_left = self.nodes_left.checked_sub(nodes.len().max(1))?;
        nodes.iter().rev().try_fold(next, |next, &node| self.node(node, next))
    }

    fn node(&mut self, node: Node, next: StateID) -> Option<StateID> {
        let inside = self.tree.inside(node);
        match node {
            _ if node.is_deep() => None,
            Node::Cell { cell, .. } => {
                let bit = self.cells.iter().position(|&it| it == cell).map(|index| 1 << index);
                let covered =
                    self.kinds.iter().filter(|kind| bit.is_none_or(|bit| kind.1 & bit != 0));
                let transitions =
                    covered.map(|kind| Transition { start: kind.0, end: kind.0, next });
                self.builder.add_sparse(transitions.collect()).ok()
            }
            Node::Assert(all) if all == all.plain() => {
                let mut looks = LOOKS.into_iter().filter(|it| all.contains(it.0));
                looks.try_fold(next, |next, (_, look)| self.builder.add_look(next, look).ok())
            }
            Node::Branch(_) | Node::Capture { .. } => self.sequence(inside, next),
            Node::Choice(_) => {
                let firsts = inside.chunks(1).map(|branch| self.sequence(branch, next));
                let firsts = firsts.collect::<Option<_>>()?;
                self.builder.add_union(firsts).ok()
            }
            Node::Repeat { count, .. } => {
                let rest = match count.most() {
                    None => self.star(inside, next)?,
                    Some(_) => (count.least..count.most).try_fold(next, |rest, _| {
                        let first = self.sequence(inside, rest)?;
                        self.builder.add_union(vec![next, first]).ok()
                    })?,
                };
                (0..count.least).try_fold(rest, |rest, _| self.sequence(inside, rest))
            }
            _ => None,
        }
    }

    fn star(&mut self, nodes: &[Node], next: StateID) -> Option<StateID> {
        let top = self.builder.add_union(vec![next]).ok()?;
        let first = self.sequence(nodes, top)?;
        self.builder.patch(top, first).ok().map(|()| top)
    }
}
