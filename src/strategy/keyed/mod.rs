//! The strategy for a pattern without variables under an unknown repeating key.
//!
//! Under a key of one length, the pattern is a problem of fixed length, which takes one *pass* over the text. In bytes,
//! two passes share a prefilter that leaves them little of the text. `of_sets` is for all other patterns.

mod of_sets;
mod plain;
mod ways;

use std::fmt::Write;

pub(super) use self::of_sets::KeyedSets;
pub(super) use self::plain::Plain;
use super::contract::Strategy;
use super::fixed::{Fixed, Reporter, Role};
use super::input::Input;
use super::properties::Properties;
use super::sink::Sink;
use super::state::{Cache, State};
use crate::engine::{KeyPrefilter, Output};
use crate::pattern::fallible::{Grow, collected};
use crate::pattern::{Engine, Flow, Options, Result, Unit};
use crate::text::Encoding;

/// The passes take turns on sections of so many bytes. The first is short, for a caller who stops early.
/// They double up to a size that stays in the second-level cache.
const FIRST_SECTION: usize = 512;
const SECTION: usize = 128 * 1024;

pub(super) struct Keyed {
    properties: Properties,
    plain: Plain,
    /// Each comes with the length of its key.
    passes: Vec<(usize, Fixed)>,
    /// Each serves one of the first passes, and the pass that is as far from the last.
    prefilters: Vec<Option<KeyPrefilter>>,
}

struct KeyedScratch {
    caches: Vec<Cache>,
    /// A bit for each offset of a section at which some pass has a match.
    matches: Vec<u64>,
    section: usize,
}

impl Keyed {
    pub(super) fn new(plain: Plain, mut properties: Properties, options: &Options) -> Result<Self> {
        let lengths = plain.key.searched_lengths();
        plain.check_size(lengths.clone().count())?;
        let (mut passes, options) = (Vec::new(), options.clone().engine(Engine::Simd));
        for length in lengths {
            let (problem, isa) = (plain.problem(length, &options)?, properties.encoding.isa);
            let own = Properties {
                lengths: properties.lengths,
                ..Properties::of_set([].into_iter(), &options, isa)
            };
            passes.try_push((length, Fixed::new(problem, own, &options, Role::Alone)?))?;
        }
        let pairs = passes.iter().zip(passes.iter().rev()).take(passes.len().div_ceil(2));
        let prefilters = collected(pairs.map(|((one, _), (other, _))| {
            (one < other && options.unit == Unit::U8)
                .then(|| plain.prefilter([*one, *other]))
                .flatten()
        }))?;
        properties.names = plain.key.names()?;
        let (reach, stream_limit) = (Some(plain.length()), None);
        Ok(Self {
            properties: Properties { behind: 1, reach, stream_limit, ..properties },
            plain,
            passes,
            prefilters,
        })
    }

    /// Roughly the bytes that it holds.
    pub(super) fn memory(&self) -> usize {
        let passes: usize = self.passes.iter().map(|(_, pass)| pass.memory()).sum();
        size_of::<Self>()
            + passes
            + size_of_val(&self.prefilters[..])
            + self.plain.memory()
            + self.properties.names.memory()
    }

    /// Reports the start of every match of `input`, overlapping ones too.
    fn find(&self, input: &Input<'_>, cache: &mut Cache, output: &mut Output<'_>) -> Flow {
        if let [(_, only)] = &self.passes[..] {
            return only.find(input, Some(cache), output);
        }
        let Input { text, starts, settings, .. } = input;
        let Encoding { width, isa, .. } = self.properties.encoding;
        let KeyedScratch { caches, matches, section } = cache.scratch.get(|| {
            let caches = collected(self.passes.iter().map(|_| Cache::default()))?;
            Ok(KeyedScratch { caches, matches: Vec::new(), section: FIRST_SECTION })
        })?;
        let (mut first, mut work) = (starts.start, 0);
        while first < starts.end {
            // A pass may read the pattern's length before it gets going.
            let size = width.count(*section).max(self.plain.length()).min(starts.end - first);
            let mut any = false;
            matches.clear();
            matches.try_resize(size.div_ceil(64), 0)?;
            let mut mark = |starts: &[usize]| {
                starts
                    .iter()
                    .for_each(|start| matches[(start - first) / 64] |= 1 << ((start - first) % 64));
                any = true;
                Ok(())
            };
            for (index, prefilter) in self.prefilters.iter().enumerate() {
                let (mut rest, partner) = (first..first + size, self.passes.len() - 1 - index);
                while !rest.is_empty() {
                    let open = match prefilter {
                        Some(prefilter) => prefilter.first_open(isa, text, rest.clone()),
                        None => rest.clone(),
                    };
                    (rest.start, work) = (open.end, work + (open.end - rest.start) as u64 / 8);
                    let both = [index].into_iter().chain((partner != index).then_some(partner));
                    for index in both.filter(|_| !open.is_empty()) {
                        let (cache, output) = (&mut caches[index], &mut Output::Starts(&mut mark));
                        self.passes[index].1.find(&input.at(open.clone()), Some(cache), output)?;
                        work += std::mem::take(&mut cache.work);
                    }
                }
            }
            settings.interrupt.spend((size * self.prefilters.len()) as u64 / 8)?;
            if any {
                (first..)
                    .step_by(64)
                    .zip(&*matches)
                    .try_for_each(|(first, &bits)| output.word(first, bits))?;
            }
            (first, *section) = (first + size, SECTION.min(2 * *section));
        }
        cache.work += work;
        Ok(())
    }
}

impl Strategy for Keyed {
    fn properties(&self) -> &Properties {
        &self.properties
    }

    fn search(&self, input: &Input<'_>, state: &mut State, sink: &mut Sink<'_>) -> Flow<usize> {
        let (encoding, length) = (&self.properties.encoding, self.plain.length());
        let (starts, undecided) = input.decided(encoding, length);
        Reporter::new(&self.properties, input, &mut state.resume, sink).report_own(
            (length, false),
            |output| self.find(&input.at(starts), &mut state.cache, output),
            |start, found| self.plain.read(encoding, input, start, found),
        )?;
        Ok(undecided)
    }

    fn explain(&self) -> String {
        let (length, pass) = self.passes.last().expect("the longest key has a pass");
        let mut out = format!("key: {}\n", self.plain.key);
        if let [(shortest, _), _, ..] = self.passes[..] {
            writeln!(
                out,
                "passes: one for each length from {shortest} to {length}, of which this is the last"
            )
            .expect("a string takes any text");
        }
        out + &pass.explain()
    }
}
