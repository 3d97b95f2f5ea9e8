//! Finds the literals that a text must hold to have a match, wherever they stand in the pattern.
//!
//! The result is a conjunction of *clauses*, each of which is a choice of short literals. For `(?:get|put) \w+;\d`
//! the clauses are `get ` or `put ` at the start, and `;` with a digit at least five bytes on.

use super::rarity::{self, BIT};
use super::relaxed::{Kind, Part, Relaxed};
use super::spelling::{ByteSet, Masked, Spelling};
use crate::pattern::fallible::{Grow, collected};
use crate::pattern::{Cell, Class, Count, Lengths, Result};

/// The most bytes in a literal. A longer run of constants gives several.
pub(crate) const MAX_ATOM: usize = 16;
/// Literals are extended by what follows them for as long as there are no more than so many.
const MAX_OPEN: usize = 16;
/// The clauses that are kept, and the cells of a fixed pattern that are looked at.
const MAX_CLAUSES: usize = 8;
const MAX_CELLS: usize = 64;
/// Symbols are not independent, so no literal is trusted to be rarer than this.
const MAX_RARITY: u32 = 28 * BIT;

/// A literal, whose bytes have masks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Atom {
    length: u8,
    bytes: [Masked; MAX_ATOM],
}

impl Atom {
    pub(crate) fn bytes(&self) -> &[Masked] {
        &self.bytes[..self.length.into()]
    }

    fn then(mut self, more: &[Masked]) -> Self {
        self.bytes[self.length.into()..][..more.len()].copy_from_slice(more);
        Self { length: self.length + more.len() as u8, ..self }
    }
}

/// Bounds on the bytes from a match's start to some place. They are negative inside a lookbehind.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Distances {
    pub(crate) least: i64,
    pub(crate) most: i64,
}

impl Distances {
    /// The `most` of a distance without a bound.
    pub(crate) const FAR: i64 = 1 << 60;

    fn of(Lengths { least, greatest }: Lengths) -> Self {
        let of = |length: usize| (length as u64).min(Self::FAR as u64) as i64;
        Self { least: of(least), most: greatest.map_or(Self::FAR, of) }
    }

    fn plus(self, other: Self) -> Self {
        let sum = |one: i64, other: i64| (one + other).clamp(-Self::FAR, Self::FAR);
        let is_far = self.most.max(other.most) == Self::FAR;
        let most = if is_far { Self::FAR } else { sum(self.most, other.most) };
        Self { least: sum(self.least, other.least), most }
    }

    fn or(self, other: Self) -> Self {
        Self { least: self.least.min(other.least), most: self.most.max(other.most) }
    }
}

/// Every match has one of these literals.
#[derive(Debug)]
pub(crate) struct Clause {
    pub(crate) atoms: Vec<Atom>,
    /// Where it begins.
    pub(crate) distances: Distances,
    /// All bytes from the match's start to the literal's end are among these.
    pub(crate) bytes: ByteSet,
    pub(crate) rarity: u32,
}

impl Clause {
    /// It is `None` if one of the literals may stand almost anywhere.
    fn new(mut atoms: Vec<Atom>, distances: Distances, bytes: ByteSet) -> Option<Self> {
        atoms.sort_unstable();
        atoms.dedup();
        let rarity = rarity::of_any(atoms.iter().map(|atom| rarity::of_masked(atom.bytes())));
        (rarity >= BIT).then_some(Self { atoms, distances, bytes, rarity: rarity.min(MAX_RARITY) })
    }
}

/// The clauses of a pattern, the rarest first.
pub(crate) fn of_relaxed(relaxed: &Relaxed<'_>, spelling: Spelling) -> Result<Vec<Clause>> {
    let steps_left = 4 * (relaxed.root.len() + relaxed.inner.len()) + 1024;
    let mut way = Way::new(spelling);
    Walk { relaxed, steps_left }.sequence(&relaxed.root, &mut way)?;
    way.finish()
}

/// The same for a pattern of fixed length.
pub(crate) fn of_cells(
    cells: &[Cell],
    classes: &[Class],
    spelling: Spelling,
) -> Result<Vec<Clause>> {
    let mut way = Way::new(spelling);
    for &cell in cells.iter().take(MAX_CELLS) {
        // Its classes are those of the folded text.
        let is_unsure = spelling.cases.is_some() && cell.constant().is_none();
        way.symbol(if is_unsure { Cell::Any } else { cell }, classes)?;
    }
    way.finish()
}

/// What is known of the text from a match's start to some place in the pattern.
struct Way {
    spelling: Spelling,
    /// One of these literals ends at the place, and begins at `from`. One of them may be empty.
    open: Vec<Atom>,
    from: Distances,
    at: Distances,
    bytes: ByteSet,
    clauses: Vec<Clause>,
}

impl Way {
    fn new(spelling: Spelling) -> Self {
        let (from, at, bytes, clauses) = Default::default();
        Self { spelling, open: vec![Atom::default()], from, at, bytes, clauses }
    }

    /// The same place, with no clauses yet.
    fn fork(&self) -> Self {
        Self { open: self.open.clone(), clauses: Vec::new(), ..*self }
    }

    /// Makes a clause of the open literals, and one of the end that they share, which is quicker to find.
    fn note(&mut self) -> Result<()> {
        if self.open.iter().any(|atom| atom.length == 0) {
            return Ok(());
        }
        let all = Clause::new(collected(self.open.iter().copied())?, self.from, self.bytes);
        let (first, others) = (self.open[0].bytes(), &self.open[1..]);
        let is_shared = |end: &&[Masked]| others.iter().all(|other| other.bytes().ends_with(end));
        let end = (0..first.len()).map(|cut| &first[cut..]).find(is_shared);
        let shared = end.filter(|_| !others.is_empty()).and_then(|end| {
            let back = Distances { least: -(end.len() as i64), most: -(end.len() as i64) };
            Clause::new(vec![Atom::default().then(end)], self.at.plus(back), self.bytes)
        });
        all.into_iter().chain(shared).try_for_each(|clause| self.clauses.try_push(clause))
    }

    /// Goes on at `at` with an empty literal.
    fn restart(&mut self, at: Distances) {
        self.open.clear();
        self.open.push(Atom::default());
        (self.from, self.at) = (at, at);
    }

    /// Passes so many symbols that are made of `bytes`, and returns their size.
    fn skip(&mut self, symbols: Lengths, bytes: ByteSet) -> Result<Distances> {
        self.note()?;
        let size = Distances::of(self.spelling.size(symbols, bytes));
        self.restart(self.at.plus(size));
        self.bytes.add(bytes);
        Ok(size)
    }

    fn symbol(&mut self, cell: Cell, classes: &[Class]) -> Result<()> {
        let spelled = self.spelling.spell(cell, classes)?;
        let (forms, count) = (spelled.forms(), spelled.forms().count());
        let sizes = forms.clone().map(|form| Lengths::exactly(form.len())).reduce(Lengths::or);
        let is_vague = |form| rarity::of_masked(form) == 0;
        let is_empty = self.open == [Atom::default()];
        let Some(sizes) = sizes.filter(|_| !is_empty || !forms.clone().any(is_vague)) else {
            return self.skip(Lengths::exactly(1), spelled.bytes).map(drop);
        };
        let room = MAX_ATOM - sizes.greatest.expect("it has a bound");
        if self.open.len() * count > MAX_OPEN || self.open.iter().any(|it| it.bytes().len() > room)
        {
            self.skip(Lengths::exactly(0), ByteSet::default())?;
        }
        let longer = |atom: Atom| forms.clone().map(move |form| atom.then(form));
        match count {
            1 => self.open.iter_mut().for_each(|atom| longer(*atom).for_each(|new| *atom = new)),
            _ => self.open = self.open.iter().copied().flat_map(longer).collect(),
        }
        self.at = self.at.plus(Distances::of(sizes));
        self.bytes.add(spelled.bytes);
        Ok(())
    }

    fn finish(mut self) -> Result<Vec<Clause>> {
        self.note()?;
        let rank = |it: &Clause| (u32::MAX - it.rarity, it.atoms.len(), it.distances.most);
        self.clauses.sort_unstable_by_key(rank);
        self.clauses.dedup_by(|one, other| one.atoms == other.atoms);
        self.clauses.truncate(MAX_CLAUSES);
        Ok(self.clauses)
    }
}

struct Walk<'a> {
    relaxed: &'a Relaxed<'a>,
    /// Repeats are passed more than once, and those inside each other could take too long.
    steps_left: usize,
}

impl Walk<'_> {
    fn sequence(&mut self, parts: &[Part], way: &mut Way) -> Result<()> {
        let relaxed = self.relaxed;
        for part in parts {
            let Some(left) = self.steps_left.checked_sub(1) else {
                way.skip(part.lengths, ByteSet::ALL)?;
                continue;
            };
            self.steps_left = left;
            match part.kind {
                Kind::Symbol(cell) => way.symbol(cell, relaxed.classes.all())?,
                Kind::Copy(_) => match relaxed.made_of(part) {
                    Some(only @ [Part { kind: Kind::Symbol(_), .. }]) => {
                        self.sequence(only, way)?
                    }
                    _ => drop(self.skip(&[*part], part.lengths, way)?),
                },
                Kind::Unknown(_) => drop(self.skip(&[*part], part.lengths, way)?),
                Kind::Branch(body) => self.sequence(relaxed.parts(body), way)?,
                Kind::Choice(branches) => self.choice(relaxed.parts(branches).chunks(1), way)?,
                Kind::Repeat(body, count) => self.repeat(relaxed.parts(body), count, way)?,
                Kind::Ahead(body) => self.look(relaxed.parts(body), false, way)?,
                Kind::Behind(body) => self.look(relaxed.parts(body), true, way)?,
                Kind::Peek { cell, behind, negated: false } => {
                    let symbol = Part { kind: Kind::Symbol(cell), lengths: Lengths::exactly(1) };
                    self.look(&[symbol], behind, way)?;
                }
                Kind::Open(_) | Kind::Close(_) | Kind::Assert(_) | Kind::Peek { .. } => {}
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn bytes_of(&self, parts: &[Part], way: &Way) -> Result<ByteSet> {
        way.spelling.bytes_of(self.relaxed.alphabet(parts)?.as_ref())
    }

    fn skip(&self, parts: &[Part], symbols: Lengths, way: &mut Way) -> Result<Distances> {
        way.skip(symbols, self.bytes_of(parts, way)?)
    }

    #[inline(never)]
    fn look(&mut self, body: &[Part], behind: bool, way: &mut Way) -> Result<()> {
        let (mut own, mut at) = (way.fork(), way.at);
        if behind {
            let size = way.spelling.size(Part::lengths_of(body), self.bytes_of(body, way)?);
            let Distances { least, most } = Distances::of(size);
            at = at.plus(Distances { least: -most, most: -least });
        }
        own.restart(at);
        self.sequence(body, &mut own)?;
        own.finish()?.into_iter().try_for_each(|clause| way.clauses.try_push(clause))
    }

    #[inline(never)]
    fn repeat(&mut self, body: &[Part], count: Count, way: &mut Way) -> Result<()> {
        if (count.least, count.most) == (0, 1) {
            return self.choice([body, &[]].into_iter(), way);
        }
        let lengths = Part::lengths_of(body);
        let copies = (count.least as usize)
            .min(MAX_ATOM / lengths.fixed().unwrap_or(MAX_ATOM).clamp(1, MAX_ATOM));
        let mut last = way.at;
        for _ in 0..copies {
            last = way.at;
            self.sequence(body, way)?;
        }
        if count.most() == Some(copies) {
            return Ok(());
        }
        let rest =
            lengths.times(count.least as usize - copies, count.most().map(|most| most - copies));
        let size = self.skip(body, rest, way)?;
        // What follows a run of one symbol comes right after that symbol.
        if copies > 0 && lengths.fixed() == Some(1) {
            way.restart(last.plus(size));
            self.sequence(body, way)?;
        }
        Ok(())
    }

    /// The best clause of each branch goes into one clause, and the literals at their ends stay open.
    #[inline(never)]
    fn choice<'p>(
        &mut self,
        branches: impl ExactSizeIterator<Item = &'p [Part]>,
        way: &mut Way,
    ) -> Result<()> {
        way.note()?;
        if way.open.len() * branches.len() > MAX_OPEN {
            way.restart(way.at);
        }
        let (mut ends, mut bests) = (Union::default(), Some(Union::default()));
        let mut at: Option<Distances> = None;
        for branch in branches {
            let mut own = way.fork();
            self.sequence(branch, &mut own)?;
            at = Some(at.unwrap_or(own.at).or(own.at));
            ends.add(&own.open, own.from, own.bytes)?;
            match (own.finish()?.first(), &mut bests) {
                (Some(best), Some(bests)) => bests.add(&best.atoms, best.distances, best.bytes)?,
                _ => bests = None,
            }
        }
        if let Some(Union { atoms, distances: Some(distances), bytes }) = bests
            && let Some(clause) = Clause::new(atoms, distances, bytes)
        {
            way.clauses.try_push(clause)?;
        }
        way.restart(at.expect("a choice has branches"));
        way.bytes = ends.bytes;
        if let (Some(from), ..=MAX_OPEN) = (ends.distances, ends.atoms.len()) {
            (way.open, way.from) = (ends.atoms, from);
        }
        Ok(())
    }
}

/// The literals of several branches together.
#[derive(Default)]
struct Union {
    atoms: Vec<Atom>,
    distances: Option<Distances>,
    bytes: ByteSet,
}

impl Union {
    fn add(&mut self, atoms: &[Atom], distances: Distances, bytes: ByteSet) -> Result<()> {
        self.distances = Some(self.distances.unwrap_or(distances).or(distances));
        self.bytes.add(bytes);
        self.atoms.try_extend(atoms)
    }
}
