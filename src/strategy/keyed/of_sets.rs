//! The strategy for a pattern under a key that has sets or alternatives, or ignores case.
//!
//! A key drops out of the difference of two symbols that lie one key apart. So the pattern allows each such difference
//! only a set of values, and a row of those sets is a pattern of fixed length. It is searched for in the differences
//! of the text's low bytes. Where it matches, each member of a set is tried for the key that it would imply.

use super::ways::{Way, Writer};
use crate::analysis::Problem;
use crate::engine::Output;
use crate::pattern::fallible::{Grow, collected};
use crate::pattern::ranges::{self, Ranges};
use crate::pattern::rules::{domain, in_line};
use crate::pattern::{
    Cell, Class, ClassTable, Engine, Error, Flags, Flow, Key, KeyOperation, Lengths, Options,
    Result, Tree, Unit,
};
use crate::strategy::contract::Strategy;
use crate::strategy::fixed::{Fixed, Reporter, Role};
use crate::strategy::found::{Match, Span};
use crate::strategy::input::Input;
use crate::strategy::properties::Properties;
use crate::strategy::sink::Sink;
use crate::strategy::state::{Cache, State};
use crate::text::{Block, Symbols, Width};
use crate::vector::{Isa, ones};

/// The starts in the first section, which is short for a caller who stops early, and in the largest.
const FIRST_SECTION: usize = 512;
const SECTION: usize = 32 * 1024;
/// For each length of the key, the ways share at most so many rows, of at most so many differences.
const MAX_ROWS: usize = 8;
const MAX_ROW: usize = 32;
/// The most members of the set from which a symbol of the key is worked out.
const MAX_MEMBERS: u64 = 4096;
/// About the cycles that it takes to try one way with one length of the key.
const TRY_CYCLES: u64 = 40;

/// For each byte, whether it is a member.
type Bytes = [bool; 256];

pub(in crate::strategy) struct KeyedSets {
    properties: Properties,
    key: Key,
    ways: Vec<Way>,
    classes: ClassTable,
    /// By class, the number of its members.
    sizes: Vec<u64>,
    /// The classes of the key's symbols, and of those of the text.
    values: Option<u32>,
    in_line: Option<u32>,
    /// The rows of differences, each with the length of its key.
    rows: Vec<(usize, Fixed)>,
}

struct Scratch {
    /// One for each row.
    caches: Vec<Cache>,
    low_bytes: Vec<u8>,
    differences: Vec<u8>,
    /// A bit for each start of a section at which some row matches.
    candidates: Vec<u64>,
    section: usize,
}

impl KeyedSets {
    pub(in crate::strategy) fn new(
        tree: &Tree,
        key: Key,
        properties: Properties,
        options: &Options,
    ) -> Result<Self> {
        let mut writer = Writer {
            tree,
            classes: tree.classes.copy()?,
            cases: options.cases(),
            syntax: options.syntax,
        };
        let (ways, mut classes) = (writer.sequence(&tree.root)?, writer.classes);
        let values = domain(&mut classes, &options.clone().ignore_case(false))?;
        let values = values.map(|class| classes.of_values(class, options.unit)).transpose()?;
        let in_line = in_line(&mut classes, options)?;
        let size = |class: &Class| {
            let sizes =
                class.as_ranges()?.iter().map(|(first, last)| (last - first).saturating_add(1));
            Some(sizes.fold(0, u64::saturating_add))
        };
        let properties = Properties {
            encoding: properties.encoding.folding(false),
            names: key.names()?,
            strings: Vec::new(),
            behind: 1,
            reach: ways.iter().map(Vec::len).max(),
            stream_limit: None,
            ..properties
        };
        let sizes = collected(classes.all().iter().map(|class| size(class).unwrap_or(u64::MAX)))?;
        let mut this =
            Self { properties, key, ways, classes, sizes, values, in_line, rows: Vec::new() };
        this.ways.iter().try_for_each(|way| this.check(way))?;
        for length in key.searched_lengths() {
            for ways in this.ways.chunks(this.ways.len().div_ceil(MAX_ROWS)) {
                let row = this.row(ways, length, this.properties.encoding.isa)?;
                this.rows.try_push((length, row))?;
            }
        }
        Ok(this)
    }

    /// Roughly the bytes that it holds.
    pub(in crate::strategy) fn memory(&self) -> usize {
        size_of::<Self>()
            + self.ways.iter().map(|way| size_of_val(&way[..])).sum::<usize>()
            + self.rows.iter().map(|(_, row)| row.memory()).sum::<usize>()
            + self.classes.all().iter().map(Class::memory).sum::<usize>()
    }

    fn check(&self, way: &[Cell]) -> Result<()> {
        self.key.check_testable(way, |&cell| cell != Cell::Any)?;
        let mut all =
            self.key.lengths().flat_map(|length| (0..length).map(move |index| (index, length)));
        if all.any(|place| {
            self.smallest(way, place).is_some_and(|it| self.size(way[it]) > MAX_MEMBERS)
        }) {
            let cause = format!(
                "a symbol of the key lies only under sets of more than {MAX_MEMBERS} members"
            );
            return Err(
                Error::limit(cause).with_hint("write smaller sets, or wildcards in their place")
            );
        }
        Ok(())
    }

    fn size(&self, cell: Cell) -> u64 {
        if let Cell::Set(class) = cell { self.sizes[class as usize] } else { 1 }
    }

    /// The position of the cell with the fewest members under the symbol with this index, of a key of this length.
    fn smallest(&self, way: &[Cell], (index, length): (usize, usize)) -> Option<usize> {
        (index..way.len())
            .step_by(length)
            .filter(|&at| way[at] != Cell::Any)
            .min_by_key(|&at| self.size(way[at]))
    }

    /// The members of a constant, or of a set that has ranges.
    fn members(&self, cell: Cell) -> impl Iterator<Item = u64> {
        let ranges =
            if let Cell::Set(class) = cell { self.classes.get(class).as_ranges() } else { None };
        ranges.into_iter().flatten().flat_map(|&(first, last)| first..=last).chain(cell.constant())
    }

    fn low_bytes(&self, cell: Cell) -> Result<Vec<u8>> {
        if cell == Cell::Any || self.size(cell) > 256 {
            return collected(0..=u8::MAX);
        }
        collected(self.members(cell).map(|member| member as u8))
    }

    /// The search for the differences that any of `ways` allows under a key of this length.
    fn row(&self, ways: &[Way], length: usize, isa: Isa) -> Result<Fixed> {
        let count = ways.iter().map(|way| way.len() - length).fold(MAX_ROW, usize::min);
        let (mut cells, mut classes) = (Vec::new(), ClassTable::default());
        for at in 0..count {
            let mut allowed: Bytes = [false; _];
            for way in ways {
                let later = self.low_bytes(way[at + length])?;
                for earlier in self.low_bytes(way[at])? {
                    later
                        .iter()
                        .for_each(|&it| allowed[usize::from(self.difference(earlier, it))] = true);
                }
            }
            let mut members =
                collected((0..).zip(allowed).filter(|it| it.1).map(|it| (it.0, it.0)))?;
            ranges::normalize(&mut members);
            cells.try_push(match members[..] {
                [(0, 0xff)] => Cell::Any,
                [(first, last)] if first == last => Cell::Constant(first),
                _ => Cell::Set(classes.add(Class::new(Ranges::Owned(members))?)?),
            })?;
        }
        let options = Options::new().engine(Engine::Simd);
        let properties = Properties {
            lengths: Lengths::exactly(count),
            ..Properties::of_set([].into_iter(), &options, isa)
        };
        Fixed::new(
            Problem::of_cells(cells, classes.into_classes(), Unit::U8),
            properties,
            &options,
            Role::Alone,
        )
    }

    #[cfg_attr(optimised, inline(always))]
    fn difference(&self, earlier: u8, later: u8) -> u8 {
        if self.key.operation() == KeyOperation::Add {
            later.wrapping_sub(earlier)
        } else {
            later ^ earlier
        }
    }

    /// Marks those of the first `count` starts of `text` at which a row matches.
    fn mark(&self, text: Symbols<'_>, count: usize, scratch: &mut Scratch) -> Flow {
        let Scratch { caches, low_bytes, differences, candidates, .. } = scratch;
        let text = text.slice(0..text.len().min(count + MAX_ROW + self.key.lengths().end()));
        let bytes = if text.width() == Width::One {
            text.bytes()
        } else {
            low_bytes.try_resize(text.len(), 0)?;
            low_bytes.iter_mut().enumerate().for_each(|(at, byte)| *byte = text.get(at) as u8);
            &low_bytes[..]
        };
        candidates.clear();
        candidates.try_resize(count.div_ceil(64), 0)?;
        let mut made_for = None;
        for ((length, row), cache) in self.rows.iter().zip(caches).filter(|it| it.0.0 < bytes.len())
        {
            if made_for.replace(length) != Some(length) {
                differences.try_resize(bytes.len() - length, 0)?;
                for (difference, (&earlier, &later)) in
                    differences.iter_mut().zip(bytes.iter().zip(&bytes[*length..]))
                {
                    *difference = self.difference(earlier, later);
                }
            }
            let input = Input::buffer(differences, 0..count.min(differences.len()));
            row.find(&input, Some(cache), &mut Output::Marks { first: 0, bits: candidates })?;
        }
        Ok(())
    }

    /// The least symbol of a key under which `text` fits `way`. The inner `None` stands for one under wildcards alone.
    fn key_symbol(
        &self,
        way: &[Cell],
        text: Symbols<'_>,
        (index, length): (usize, usize),
    ) -> Option<Option<u64>> {
        let Some(first) = self.smallest(way, (index, length)) else { return Some(None) };
        // The constant and the key's symbol play the same part in an image.
        let undo = |at: usize, known: u64| {
            self.key.image(known).value_of(text.get(at), self.properties.encoding.unit)
        };
        let fits = |&value: &u64| {
            self.values.is_none_or(|class| self.classes.get(class).contains(value))
                && (index..way.len()).step_by(length).all(|at| match (way[at], undo(at, value)) {
                    (Cell::Set(class), Some(plain)) => self.classes.get(class).contains(plain),
                    (cell, plain) => cell == Cell::Any || cell.constant() == plain,
                })
        };
        self.members(way[first])
            .filter_map(|member| undo(first, member))
            .filter(fits)
            .min()
            .map(Some)
    }

    /// The first way that fits the start of `text`, and the length of its shortest key.
    fn first_way(
        &self,
        text: Symbols<'_>,
        takes: impl Fn(usize) -> bool,
    ) -> Option<(&[Cell], usize)> {
        let is_in_line =
            |at| self.in_line.is_none_or(|it| self.classes.get(it).contains(text.get(at)));
        let is_possible = |way: &&Way| way.len() <= text.len() && takes(way.len());
        self.ways.iter().filter(is_possible).find_map(|way| {
            let fits = |&length: &usize| {
                (0..length).all(|index| self.key_symbol(way, text, (index, length)).is_some())
            };
            let length = self.key.lengths().find(fits)?;
            (0..way.len()).all(is_in_line).then_some((&way[..], length))
        })
    }

    fn read(
        &self,
        (way, length): (&[Cell], usize),
        text: Symbols<'_>,
        (input, start): (&Input<'_>, usize),
        found: &mut Match,
    ) -> Result<()> {
        let offset =
            |at: usize| input.base + self.properties.encoding.forward(input.text, start, at) as u64;
        let (values, spans) = found.variables_mut(*self.key.lengths().end())?;
        values.fill(0);
        spans.fill(Span::UNBOUND);
        for index in 0..length {
            values[index] = self.key_symbol(way, text, (index, length)).flatten().unwrap_or(0);
            let first = (index..way.len()).step_by(length).find(|&at| way[at] != Cell::Any);
            let [start, end] = first.map_or([0, 0], |at| [at, at + 1]).map(offset);
            spans[index] = Span { start, end };
        }
        found.set_key_length(length);
        found.place(offset(0), offset(way.len()), 0);
        Ok(())
    }

    fn search_block(
        &self,
        block: &Block<'_>,
        scratch: &mut Scratch,
        reporter: &mut Reporter<'_, '_>,
    ) -> Flow<u64> {
        let (input, encoding) = (reporter.input(), &self.properties.encoding);
        let (mut first, mut offsets, mut work) = (block.starts.start, block.offsets(), 0);
        let from = |index: usize| block.symbols.slice(index..block.symbols.len());
        let try_cycles = TRY_CYCLES * (self.ways.len() * self.key.lengths().count()) as u64;
        let mut spend = |cycles: u64| {
            work += cycles;
            input.settings.interrupt.spend(cycles)
        };
        while first < block.starts.end {
            let count = scratch.section.min(block.starts.end - first);
            self.mark(from(first), count, scratch)?;
            let words = (first..).step_by(64).zip(&scratch.candidates);
            spend((count * self.rows.len()) as u64 / 4)?;
            for index in words.flat_map(|(first, &word)| ones(word).map(move |bit| first + bit)) {
                spend(try_cycles)?;
                let start = offsets.of(index);
                let takes = |length| {
                    !input.settings.flags.has(Flags::END_ANCHORED)
                        || encoding.forward(input.text, start, length)
                            == encoding.length(input.text)
                };
                if let Some(way) = self.first_way(from(index), takes) {
                    let read =
                        |found: &mut Match| self.read(way, from(index), (input, start), found);
                    reporter.report_as(read, (way.0.len(), (false, false)), 0, start)?;
                }
            }
            (first, scratch.section) = (first + count, SECTION.min(2 * scratch.section));
        }
        Ok(work)
    }
}

impl Strategy for KeyedSets {
    fn properties(&self) -> &Properties {
        &self.properties
    }

    fn search(&self, input: &Input<'_>, state: &mut State, sink: &mut Sink<'_>) -> Flow<usize> {
        let (encoding, reach) = (&self.properties.encoding, self.properties.lead_in());
        let ((starts, undecided), Cache { scratch, work, .. }) =
            (input.decided(encoding, reach), &mut state.cache);
        let scratch = scratch.get(|| {
            let caches = collected(self.rows.iter().map(|_| Cache::default()))?;
            let (low_bytes, differences, candidates) = Default::default();
            Ok(Scratch { caches, low_bytes, differences, candidates, section: FIRST_SECTION })
        })?;
        let mut reporter = Reporter::new(&self.properties, input, &mut state.resume, sink);
        encoding.for_each_block(input.text, starts, reach, &mut |block| {
            self.search_block(block, scratch, &mut reporter).map(|cycles| *work += cycles)
        })?;
        Ok(undecided)
    }

    fn explain(&self) -> String {
        let (length, row) = self.rows.last().expect("the longest key has a row");
        format!(
            "key: {}\nways: {}\nsearches of the differences: {}, of which this is the last, {length} apart\n{}",
            self.key,
            self.ways.len(),
            self.rows.len(),
            row.explain()
        )
    }
}
