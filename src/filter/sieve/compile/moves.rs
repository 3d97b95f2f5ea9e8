//! Turns the parts of a relaxed pattern into moves, one after the other.

use crate::analysis::{Kind, Part, Relaxed};
use crate::filter::sieve::plan::{MAX_DEPTH, Move, Stream};
use crate::pattern::fallible::Grow;
use crate::pattern::{Assertions, Class, Count, Lengths, Result};

/// Past these, the rest of the pattern is not examined. Each costs about a hundredth of a cycle for each
/// byte, and a class a few times that.
const MAX_MOVES: usize = 64;
const MAX_CLASSES: usize = 16;
/// A repeat is followed exactly for this many copies, and is a star from there on.
const MAX_REQUIRED: u32 = 12;
const MAX_OPTIONAL: u32 = 3;
/// A gap of any symbols is followed exactly if its lengths differ by up to this much.
const MAX_SPREAD: u32 = 63;

/// What each assertion allows, as [`Move::Between`] has it: first for line ends, then for word symbols.
const OF_LINES: [(Assertions, u8); 2] =
    [(Assertions::LINE_START, 0b0011), (Assertions::LINE_END, 0b0101)];
const OF_WORDS: [(Assertions, u8); 4] = [
    (Assertions::WORD_BOUNDARY, 0b0110),
    (Assertions::NOT_WORD_BOUNDARY, 0b1001),
    (Assertions::NO_WORD_BEFORE, 0b0011),
    (Assertions::NO_WORD_AFTER, 0b0101),
];

pub(super) struct Compiler<'a> {
    pub(super) relaxed: &'a Relaxed<'a>,
    /// In the order of the pattern, so that they are reversed at the end.
    pub(super) moves: Vec<Move>,
    pub(super) classes: Vec<Class>,
    pub(super) depth: usize,
    /// Whether a move so far puts a marker everywhere, whatever the rest of the pattern has left.
    pub(super) has_filled: bool,
}

impl Compiler<'_> {
    fn fill(&mut self) -> Result<()> {
        self.has_filled |= self.depth == 0;
        self.moves.try_push(Move::Fill)
    }

    /// Adds `parts`. Returns false if it has left the rest of them out.
    pub(super) fn sequence(&mut self, parts: &[Part]) -> Result<bool> {
        for part in parts {
            if self.moves.len() >= MAX_MOVES {
                return self.fill().map(|()| false);
            }
            self.part(part)?;
        }
        Ok(true)
    }

    fn part(&mut self, part: &Part) -> Result<()> {
        let relaxed = self.relaxed;
        let is_one_symbol = |lengths: Lengths| lengths.fixed() == Some(1);
        match part.kind {
            Kind::Open(_) | Kind::Close(_) | Kind::Behind(_) => Ok(()),
            Kind::Assert(assertions) => self.assert(assertions.loosened()),
            Kind::Peek { cell, behind, negated } => {
                let allowed = if behind { 0b1100 } else { 0b1010 };
                let class = relaxed.alphabet(&[Part { kind: Kind::Symbol(cell), ..*part }])?;
                self.between(class, if negated { allowed ^ 0b1111 } else { allowed })
            }
            Kind::Ahead(body) => self.ahead(relaxed.parts(body)),
            Kind::Branch(body) => self.sequence(relaxed.parts(body)).map(drop),
            Kind::Repeat(body, count) if !is_one_symbol(Part::lengths_of(relaxed.parts(body))) => {
                self.repeat(relaxed.parts(body), count)
            }
            Kind::Choice(branches)
                if !is_one_symbol(part.lengths)
                    && self.depth < MAX_DEPTH
                    && 3 * relaxed.parts(branches).len() < MAX_MOVES - self.moves.len() =>
            {
                self.choice(relaxed.parts(branches).chunks(1))
            }
            Kind::Symbol(_)
            | Kind::Unknown(_)
            | Kind::Copy(_)
            | Kind::Repeat(..)
            | Kind::Choice(_) => {
                let class = self.alphabet(&[*part])?;
                self.run(class, part.lengths)
            }
        }
    }

    fn run(&mut self, class: Stream, Lengths { least, greatest }: Lengths) -> Result<()> {
        let required =
            least.min(if class.is_some() { MAX_REQUIRED } else { 2 * MAX_REQUIRED } as usize);
        (0..required).try_for_each(|_| self.moves.try_push(Move::Step(class)))?;
        let most_optional = if class.is_some() { MAX_OPTIONAL } else { MAX_SPREAD } as usize;
        match greatest.map(|most| most - required).filter(|&optional| optional <= most_optional) {
            // Each move doubles the distances that are covered.
            Some(optional) if class.is_none() => {
                let mut covered = 0;
                while covered < optional {
                    let distance = (covered + 1).min(optional - covered);
                    self.moves.try_push(Move::Spread(distance as u32))?;
                    covered += distance;
                }
                Ok(())
            }
            Some(optional) => {
                (0..optional).try_for_each(|_| self.moves.try_push(Move::Optional(class)))
            }
            None if class.is_none() => self.fill(),
            None => self.moves.try_push(Move::Star(class)),
        }
    }

    fn choice<'p>(&mut self, branches: impl Iterator<Item = &'p [Part]>) -> Result<()> {
        self.depth += 1;
        for (index, branch) in branches.enumerate() {
            self.moves.try_push(if index == 0 { Move::Join } else { Move::Next })?;
            self.sequence(branch)?;
        }
        self.depth -= 1;
        self.moves.try_push(Move::Fork)
    }

    /// The first copies are followed, and the others are a star of all that they may hold.
    fn repeat(&mut self, body: &[Part], count: Count) -> Result<()> {
        match (count.least, count.most) {
            (_, 0) => return Ok(()),
            (0, 1) if self.depth < MAX_DEPTH => return self.choice([body, &[]].into_iter()),
            (least, _) => (0..least.min(2)).try_for_each(|_| self.sequence(body).map(drop))?,
        }
        if count.most == count.least.min(2) {
            return Ok(());
        }
        let class = self.alphabet(body)?;
        self.run(class, Lengths::ANY)
    }

    fn assert(&mut self, assertions: Assertions) -> Result<()> {
        let unit = self.relaxed.unit;
        for (meanings, class) in
            [(&OF_LINES[..], Class::in_line(unit)), (&OF_WORDS, Class::word_symbols(unit))]
        {
            let wanted = meanings.iter().filter(|meaning| assertions.contains(meaning.0));
            if let Some(allowed) = wanted.map(|meaning| meaning.1).reduce(|all, one| all & one) {
                self.between(Some(class), allowed)?;
            }
        }
        Ok(())
    }

    fn between(&mut self, class: Option<Class>, allowed: u8) -> Result<()> {
        self.stream(class)?
            .map_or(Ok(()), |class| self.moves.try_push(Move::Between { class, allowed }))
    }

    fn ahead(&mut self, body: &[Part]) -> Result<()> {
        if self.depth == MAX_DEPTH {
            return Ok(());
        }
        self.moves.try_push(Move::Meet)?;
        self.depth += 1;
        self.sequence(body)?;
        self.depth -= 1;
        self.moves.try_push(Move::Hold)
    }

    /// The stream of a class. If there are too many already, it is that of all symbols.
    fn stream(&mut self, class: Option<Class>) -> Result<Stream> {
        let Some(class) = class.filter(|it| !it.is_everything(self.relaxed.unit)) else {
            return Ok(None);
        };
        let known = self.classes.iter().position(|known| *known == class);
        if known.is_some() || self.classes.len() == MAX_CLASSES {
            return Ok(known);
        }
        self.classes.try_push(class).map(|()| Some(self.classes.len() - 1))
    }

    /// The stream of all symbols that `parts` may cover.
    pub(super) fn alphabet(&mut self, parts: &[Part]) -> Result<Stream> {
        self.stream(self.relaxed.alphabet(parts)?)
    }
}
