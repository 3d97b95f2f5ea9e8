//! Relaxes a tree to the sieve's moves. Whatever is too hard or too long to follow is left out, which
//! only lets more starts pass.

mod way;

use super::plan::{CopyCheck, Gate, MAX_DEPTH, Move, Point, Run, Sieve, Stream};
use crate::pattern::fallible::{Grow, collected};
use crate::pattern::ranges::{self, Ranges};
use crate::pattern::{
    Assertions, Cell, Class, Count, Node, Result, Rules, SymbolRange, Tree, Unit,
};

/// Past these, the rest of the pattern is not examined. Each costs about a hundredth of a cycle for each
/// byte, and a class a few times that.
const MAX_MOVES: usize = 64;
const MAX_CLASSES: usize = 16;
/// A repeat is followed exactly for this many copies, and is a star from there on.
const MAX_REQUIRED: u32 = 12;
const MAX_OPTIONAL: u32 = 3;
/// A gap of any symbols is followed exactly if its lengths differ by up to this much.
const MAX_SPREAD: u32 = 63;
/// A part with more nodes than this is taken to hold any symbol.
const MAX_NODES: usize = 256;

/// What each assertion allows, as [`Move::Between`] has it: first for line ends, then for word symbols.
const OF_LINES: [(Assertions, u8); 2] =
    [(Assertions::LINE_START, 0b0011), (Assertions::LINE_END, 0b0101)];
const OF_WORDS: [(Assertions, u8); 4] = [
    (Assertions::WORD_BOUNDARY, 0b0110),
    (Assertions::NOT_WORD_BOUNDARY, 0b1001),
    (Assertions::NO_WORD_BEFORE, 0b0011),
    (Assertions::NO_WORD_AFTER, 0b0101),
];

struct Relaxer<'a> {
    tree: &'a Tree,
    rules: &'a Rules,
    unit: Unit,
    /// In the order of the pattern, so that they are reversed at the end.
    moves: Vec<Move>,
    classes: Vec<Class>,
    depth: usize,
    way: Way,
}

/// The way from the start to the first copy, as far as it has been followed.
#[derive(Default)]
struct Way {
    runs: Vec<Run>,
    here: Point,
    /// The variables that all matches have bound by here, with where they begin and end.
    spans: Vec<(u32, Point, Point)>,
    has_ended: bool,
    check: Option<CopyCheck>,
}

impl Sieve {
    pub(crate) fn new(tree: &Tree, rules: &Rules, unit: Unit) -> Result<Self> {
        let (moves, classes, way) = Default::default();
        let mut relaxer = Relaxer { tree, rules, unit, moves, classes, depth: 0, way };
        relaxer.main_line(&tree.root)?;
        let Relaxer { mut moves, classes, way: Way { check: copy, .. }, .. } = relaxer;
        moves.retain(|step| copy.is_some() || !matches!(step, Move::Save(_)));
        // Markers begin everywhere, so these would change nothing at the pattern's end.
        while moves
            .pop_if(|last| {
                matches!(
                    last,
                    Move::Optional(_)
                        | Move::Spread(_)
                        | Move::Star(_)
                        | Move::Step(None)
                        | Move::Fill
                )
            })
            .is_some()
        {}
        moves.reverse();
        moves.drain(..wasted(&moves));
        Ok(Self { gate: Gate::choose(&moves, &classes), moves, classes, copy })
    }
}

/// The number of first moves whose work a later one throws away.
fn wasted(moves: &[Move]) -> usize {
    let (mut wasted, mut depth) = (0, 0);
    for (count, step) in (1..).zip(moves) {
        match step {
            Move::Fork | Move::Hold => depth += 1,
            Move::Join | Move::Meet => depth -= 1,
            Move::Fill if depth == 0 => wasted = count,
            Move::Save(_) => break,
            _ => {}
        }
    }
    wasted
}

impl Relaxer<'_> {
    fn is_full(&self) -> bool {
        self.moves.len() >= MAX_MOVES
    }

    /// Adds `nodes`. Returns false if it has left the rest of them out.
    fn sequence(&mut self, nodes: &[Node]) -> Result<bool> {
        for &node in nodes {
            if self.is_full() {
                return self.moves.try_push(Move::Fill).map(|()| false);
            }
            self.node(node)?;
        }
        Ok(true)
    }

    fn node(&mut self, node: Node) -> Result<()> {
        let (body, lengths) = (self.tree.inside(node), self.tree.lengths_of(&[node]));
        match node {
            _ if node.is_deep() => self.run(None, lengths.least, lengths.greatest),
            Node::Assert(assertions) => self.assert(assertions.loosened()),
            Node::Look { behind, negated, .. } => self.look(body, behind, negated),
            Node::Branch(_) | Node::Atomic(_) | Node::Capture { .. }
                if lengths.fixed() != Some(1) || body.len() > 1 =>
            {
                self.sequence(body).map(drop)
            }
            Node::Repeat { count, .. } if self.tree.lengths_of(body).fixed() != Some(1) => {
                self.repeat(body, count)
            }
            Node::Choice(_) | Node::Condition { .. }
                if lengths.fixed() != Some(1)
                    && self.depth < MAX_DEPTH
                    && 3 * body.len() < MAX_MOVES - self.moves.len() =>
            {
                self.choice(body.iter().map(|&branch| self.tree.inside(branch)))
            }
            _ => {
                let class = self.alphabet(&[node])?;
                self.run(class, lengths.least, lengths.greatest)
            }
        }
    }

    fn run(&mut self, class: Stream, least: usize, most: Option<usize>) -> Result<()> {
        let required =
            least.min(if class.is_some() { MAX_REQUIRED } else { 2 * MAX_REQUIRED } as usize);
        (0..required).try_for_each(|_| self.moves.try_push(Move::Step(class)))?;
        let most_optional = if class.is_some() { MAX_OPTIONAL } else { MAX_SPREAD } as usize;
        match most.map(|most| most - required).filter(|&optional| optional <= most_optional) {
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
            None => self.moves.try_push(class.map_or(Move::Fill, |_| Move::Star(class))),
        }
    }

    fn choice<'n>(&mut self, branches: impl Iterator<Item = &'n [Node]>) -> Result<()> {
        self.depth += 1;
        for (index, branch) in branches.enumerate() {
            self.moves.try_push(if index == 0 { Move::Join } else { Move::Next })?;
            self.sequence(branch)?;
        }
        self.depth -= 1;
        self.moves.try_push(Move::Fork)
    }

    /// The first copy is followed, and the others are a star of all that they may hold.
    fn repeat(&mut self, body: &[Node], count: Count) -> Result<()> {
        match (count.least, count.most) {
            (_, 0) => return Ok(()),
            (0, 1) if self.depth < MAX_DEPTH => return self.choice([body, &[]].into_iter()),
            (0, _) => {}
            (least, _) => (0..least.min(2)).try_for_each(|_| self.sequence(body).map(drop))?,
        }
        let class = self.alphabet(body)?;
        if count.most > count.least.min(2) { self.run(class, 0, None) } else { Ok(()) }
    }

    fn assert(&mut self, assertions: Assertions) -> Result<()> {
        for (meanings, class) in [
            (&OF_LINES[..], Class::in_line(self.unit)),
            (&OF_WORDS, Class::word_symbols(self.unit)),
        ] {
            let wanted = meanings.iter().filter(|meaning| assertions.contains(meaning.0));
            if let Some(allowed) = wanted.map(|meaning| meaning.1).reduce(|all, one| all & one) {
                self.between(class, allowed)?;
            }
        }
        Ok(())
    }

    fn between(&mut self, class: Class, allowed: u8) -> Result<()> {
        self.stream(class)?
            .map_or(Ok(()), |class| self.moves.try_push(Move::Between { class, allowed }))
    }

    fn look(&mut self, body: &[Node], behind: bool, negated: bool) -> Result<()> {
        if let [Node::Cell { cell: Cell::Constant(_) | Cell::Set(_), .. }] = body {
            // The class must be exact here, since its outside matters too.
            let class = match body[0] {
                Node::Cell { cell: Cell::Set(class), .. } => {
                    self.tree.classes.get(class).try_clone()?
                }
                _ => Class::new(Ranges::Owned(self.members(body)?))?,
            };
            let allowed = if behind { 0b1100 } else { 0b1010 };
            return self.between(class, if negated { allowed ^ 0b1111 } else { allowed });
        }
        if !behind && !negated && self.depth < MAX_DEPTH {
            self.moves.try_push(Move::Meet)?;
            self.depth += 1;
            self.sequence(body)?;
            self.depth -= 1;
            self.moves.try_push(Move::Hold)?;
        }
        Ok(())
    }

    /// The stream of a class. If there are too many already, it is that of all symbols.
    fn stream(&mut self, class: Class) -> Result<Stream> {
        let known = self.classes.iter().position(|known| *known == class);
        if known.is_some() || class.is_everything(self.unit) || self.classes.len() == MAX_CLASSES {
            return Ok(known);
        }
        self.classes.try_push(class).map(|()| Some(self.classes.len() - 1))
    }

    /// The stream of all symbols that `nodes` may cover.
    fn alphabet(&mut self, nodes: &[Node]) -> Result<Stream> {
        let class = match *nodes {
            [Node::Cell { cell: Cell::Set(class), .. }] => {
                self.tree.classes.get(class).try_clone()?
            }
            _ => Class::new(Ranges::Owned(self.members(nodes)?))?,
        };
        self.stream(class)
    }

    fn members(&self, nodes: &[Node]) -> Result<Vec<SymbolRange>> {
        let (mut members, mut pending) =
            (Vec::new(), collected(nodes.iter().copied().take(MAX_NODES + 1))?);
        for _ in 0..MAX_NODES {
            let Some(node) = pending.pop() else {
                ranges::normalize(&mut members);
                return Ok(members);
            };
            let class = match node {
                Node::Cell { cell: Cell::Constant(symbol), .. } => {
                    members.try_push((symbol, symbol))?;
                    continue;
                }
                // A copy that ignores case may hold what its original cannot, unless the text is folded.
                Node::Copy { folds, .. }
                | Node::Bind { folds, .. }
                | Node::Cell { cell: Cell::Variable(_), folds }
                    if folds != self.rules.folds =>
                {
                    None
                }
                Node::Cell { cell: Cell::Any, .. } => None,
                Node::Cell { cell: Cell::Set(class), .. } => Some(class),
                Node::Cell { cell: Cell::Variable(variable), .. } => {
                    self.rules.classes[variable as usize]
                }
                Node::Other { .. } | Node::Image { .. } | Node::Reversed { .. } => {
                    self.rules.others
                }
                Node::Assert(_) | Node::Look { .. } => continue,
                Node::Copy { variable, .. } => {
                    let body = self
                        .tree
                        .definition(variable)
                        .map_or(&[][..], |string| self.tree.nodes(string.body));
                    pending.try_extend(&body[..body.len().min(MAX_NODES + 1)])?;
                    continue;
                }
                _ => {
                    let body = self.tree.inside(node);
                    pending.try_extend(&body[..body.len().min(MAX_NODES + 1)])?;
                    continue;
                }
            };
            match class.and_then(|class| self.tree.classes.get(class).as_ranges()) {
                Some(ranges) => members.try_extend(ranges)?,
                None => break,
            }
        }
        collected(self.unit.all_symbols().iter().copied())
    }
}
