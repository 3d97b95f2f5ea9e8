//! Chooses the strategy for a tree, and for the trees of a set.
//!
//! A pattern takes the fixed strategy if it can be written as cells, whatever its syntax. Any other
//! takes the varying one, but a pattern under a key has its own, and so has an example that is unified. One with
//! budgets of mismatches takes the approximate strategy if it can be written as a window.

use std::sync::Arc;

use super::approximate::{Approximate, Group};
use super::contract::Strategy;
use super::fixed::{Fixed, Role};
use super::keyed::{Keyed, KeyedSets, Plain};
use super::mixed::{Mixed, Part};
use super::properties::Properties;
use super::set::Set;
use super::unifying::Unifying;
use super::varying::Varying;
use crate::analysis::windows::Writer;
use crate::analysis::{Problem, Unroller};
use crate::engine::seeds::Layout;
use crate::pattern::fallible::{Grow, collected, make_room};
use crate::pattern::{
    DEFAULT_TABLE_LIMIT, Engine, Error, MAX_ELEMENTS, Names, Options, Remedy, Repeats, Result,
    Rules, Tree,
};
use crate::text::Encoding;
use crate::vector::Isa;

/// A pattern has a few small parts whose allocation cannot fail gracefully. So a set asks for room
/// after this many patterns, enough for those parts of as many more.
const PATTERNS_PER_ROOM: usize = 256;
const ROOM: usize = 1 << 20;

/// Fewer patterns with one layout of seeds are faster each on its own.
const MIN_GROUP: usize = 24;

enum Chosen {
    /// It reads the text as the options say, so that it can share the reading with others.
    Fixed(Arc<Fixed>),
    /// It ignores case where the options do not, or the other way round.
    FixedApart(Arc<Fixed>),
    Varying(Arc<Varying>),
    Keyed(Arc<Keyed>),
    KeyedSets(Arc<KeyedSets>),
    Unifying(Arc<Unifying>),
    Approximate(Arc<Approximate>),
}

fn choose(mut tree: Tree, options: &Options, isa: Isa, role: Role) -> Result<Chosen> {
    let mut properties = Properties {
        encoding: Encoding::new(options, isa),
        lengths: tree.lengths,
        names: Names::default(),
        strings: collected(tree.definitions.iter().map(Option::is_some))?,
        stream_limit: Some(options.stream_limit),
        repeats: if tree.is_plain { Repeats::Exact } else { tree.repeats() },
        behind: 0,
        reach: None,
        chaining: tree.chaining,
        suits_threads: !tree.chaining.continues,
    };
    if tree.has_budget {
        refuse_forced_engine(options.engine, "allows mismatches")?;
        let rules = Rules::apply(&mut tree, options)?;
        properties.encoding = properties.encoding.folding(rules.folds);
        return Ok(match (Writer::exact(&tree, &rules)?, options.key) {
            (None, None) => Chosen::Varying(Varying::new(tree, rules, properties, options)?.into()),
            (window, _) => Chosen::Approximate(
                Approximate::new(window, (tree, rules), properties, options)?.into(),
            ),
        });
    }
    if let Some(key) = options.key {
        refuse_forced_engine(options.engine, "stands under a key")?;
        return Ok(match Plain::new(&tree, key, options)? {
            Some(plain) => Chosen::Keyed(Keyed::new(plain, properties, options)?.into()),
            None => Chosen::KeyedSets(KeyedSets::new(&tree, key, properties, options)?.into()),
        });
    }
    if let Some(unify) = options.unify {
        refuse_forced_engine(options.engine, "is unified with a text that has variables")?;
        return Unifying::new(tree, unify, properties, options)
            .map(|unifying| Chosen::Unifying(unifying.into()));
    }
    if tree.is_plain {
        let (problem, names) = Problem::new(tree, options)?;
        return Fixed::new(problem, Properties { names, ..properties }, options, role)
            .map(|fixed| Chosen::Fixed(fixed.into()));
    }
    let rules = Rules::apply(&mut tree, options)?;
    properties.encoding = properties.encoding.folding(rules.folds);
    let exact = match tree.lengths.fixed() {
        Some(length @ 1..=MAX_ELEMENTS) => {
            Unroller::new(&tree, &rules, options.unit, length)?.exact()?
        }
        _ => None,
    };
    let Some(problem) = exact else {
        refuse_forced_engine(options.engine, "varies in length, has alternatives or looks around")?;
        return Varying::new(tree, rules, properties, options)
            .map(|varying| Chosen::Varying(varying.into()));
    };
    if !problem.links.is_empty() {
        refuse_forced_engine(options.engine, "has images")?;
    }
    let fixed = Arc::new(Fixed::new(
        problem,
        Properties { names: tree.names, ..properties },
        options,
        role,
    )?);
    Ok(if rules.folds == options.ignores_case() {
        Chosen::Fixed(fixed)
    } else {
        Chosen::FixedApart(fixed)
    })
}

fn refuse_forced_engine(engine: Engine, reason: &str) -> Result<()> {
    let name = match engine {
        Engine::Kmp => "kmp",
        Engine::Fft => "fft",
        _ => return Ok(()),
    };
    let cause = format!(
        "the {name} engine takes only a fixed sequence of constants, sets and variables, \
         and this pattern {reason}"
    );
    Err(Error::argument(cause).with_hint(Remedy::AutoEngine))
}

/// The strategy for a pattern on its own.
pub(crate) fn for_pattern(tree: Tree, options: &Options) -> Result<Arc<dyn Strategy>> {
    Ok(match choose(tree, options, Isa::best(options.instruction_set)?, Role::Alone)? {
        Chosen::Fixed(fixed) | Chosen::FixedApart(fixed) => fixed,
        Chosen::Varying(varying) => varying,
        Chosen::Keyed(keyed) => keyed,
        Chosen::KeyedSets(keyed) => keyed,
        Chosen::Unifying(unifying) => unifying,
        Chosen::Approximate(approximate) => approximate,
    })
}

/// Collects the patterns of a set, and holds them to the set's limit on memory.
pub(crate) struct SetBuilder<'a> {
    options: &'a Options,
    isa: Isa,
    all: Vec<Arc<dyn Strategy>>,
    /// The patterns that share one search, with their indices, and those that need one each.
    fixed: Vec<Arc<Fixed>>,
    fixed_indices: Vec<u32>,
    others: Vec<Part>,
    /// Those with mismatches that may share a table of seeds, each with its index.
    seeded: Vec<(Layout, u32, Arc<Approximate>)>,
    memory: usize,
}

impl<'a> SetBuilder<'a> {
    pub(crate) fn new(options: &'a Options) -> Result<Self> {
        let (isa, (all, fixed, fixed_indices, others, seeded)) =
            (Isa::best(options.instruction_set)?, Default::default());
        Ok(Self { options, isa, all, fixed, fixed_indices, others, seeded, memory: 0 })
    }

    /// Adds a pattern, and returns a strategy that searches for it alone.
    pub(crate) fn add(&mut self, tree: Tree) -> Result<Arc<dyn Strategy>> {
        if (self.all.len() + 1).is_multiple_of(PATTERNS_PER_ROOM) {
            make_room(ROOM)?;
        }
        let (index, chosen) =
            (self.all.len() as u32, choose(tree, self.options, self.isa, Role::InSet)?);
        self.memory = self.memory.saturating_add(match &chosen {
            Chosen::Fixed(fixed) | Chosen::FixedApart(fixed) => fixed.memory(),
            Chosen::Varying(varying) => varying.memory(),
            Chosen::Keyed(keyed) => keyed.memory(),
            Chosen::KeyedSets(keyed) => keyed.memory(),
            Chosen::Unifying(unifying) => unifying.memory(),
            Chosen::Approximate(approximate) => approximate.memory(),
        });
        let limit = self.options.table_limit.max(DEFAULT_TABLE_LIMIT).saturating_mul(2);
        if self.memory > limit || index == u32::MAX {
            let cause = format!("the patterns up to this one take more than {} MiB", limit >> 20);
            return Err(Error::limit(cause).with_hint(
                Remedy::TableLimit.between("split the set, use the auto engine, or ", ""),
            ));
        }
        let is_varying = matches!(chosen, Chosen::Varying(_));
        let mut apart = |strategy: Arc<dyn Strategy>| {
            let part =
                Part { strategy: Arc::clone(&strategy), indices: collected([index])?, is_varying };
            self.others.try_push(part).map(|()| strategy)
        };
        let alone = match chosen {
            Chosen::FixedApart(fixed) => apart(fixed)?,
            Chosen::Varying(varying) => apart(varying)?,
            Chosen::Keyed(keyed) => apart(keyed)?,
            Chosen::KeyedSets(keyed) => apart(keyed)?,
            Chosen::Unifying(unifying) => apart(unifying)?,
            Chosen::Approximate(own) => match own.layout() {
                Some(layout)
                    if own.properties().encoding.folds() == self.options.ignores_case() =>
                {
                    self.seeded.try_push((layout, index, Arc::clone(&own))).map(|()| own)?
                }
                _ => apart(own)?,
            },
            Chosen::Fixed(fixed) => {
                self.fixed.try_push(Arc::clone(&fixed))?;
                self.fixed_indices.try_push(index)?;
                fixed
            }
        };
        self.all.try_push(Arc::clone(&alone)).map(|()| alone)
    }

    pub(crate) fn finish(self) -> Result<Arc<dyn Strategy>> {
        let Self {
            options,
            isa,
            all,
            fixed,
            fixed_indices: indices,
            others: mut parts,
            mut seeded,
            ..
        } = self;
        seeded.sort_unstable_by_key(|it| (it.0, it.1));
        for alike in seeded.chunk_by(|one, other| one.0 == other.0) {
            for group in alike.chunks(if alike.len() < MIN_GROUP { 1 } else { alike.len() }) {
                let strategy: Arc<dyn Strategy> = match group {
                    [(.., only)] => only.clone(),
                    _ => Arc::new(Group::new(
                        collected(group.iter().map(|it| it.2.clone()))?,
                        group[0].0,
                        options,
                        isa,
                    )?),
                };
                parts.try_push(Part {
                    strategy,
                    indices: collected(group.iter().map(|it| it.1))?,
                    is_varying: false,
                })?;
            }
        }
        let strategy = Arc::new(Set::new(fixed, options, isa)?);
        if parts.is_empty() {
            return Ok(strategy);
        }
        if !indices.is_empty() {
            parts.try_push(Part { strategy, indices, is_varying: false })?;
        }
        Ok(Arc::new(Mixed::new(all, parts, options, isa)?))
    }
}
