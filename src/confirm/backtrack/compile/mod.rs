//! Compiles a tree to a program.
//!
//! The compiler recurses as deep as the tree is. To keep its frames small, what needs much room and does
//! not recurse is never inlined.

mod budgets;
mod calls;
mod choices;
mod copies_ahead;
mod lookarounds;
mod repeats;

use super::leads::Leads;
use super::liveness;
use super::program::{Greed, Occurrence, Op, Program, Repeated, Step, Then};
use super::steps::Steps;
use super::symbols::Rough;
use crate::analysis::recurrence::Copied;
use crate::pattern::fallible::{Grow, collected, filled};
use crate::pattern::numbering::Numbering;
use crate::pattern::{
    Cell, Class, Count, Error, Node, Result, Rules, Sequence, Test, Tree, Unit, Verb,
};

/// With its tables, an operation takes up to 250 bytes.
const MAX_OPS: usize = 1 << 20;
/// A level of the tree takes up to 1.3 KiB of the stack here, and 128 KiB must be enough.
const MAX_DEPTH: u16 = 80;

struct Compiler<'a> {
    tree: &'a Tree,
    steps: Steps<'a>,
    program: Program,
    /// By variable: the operation at which its definition begins, if it never covers nothing.
    definitions: Vec<Option<u32>>,
    /// The temporary registers in use. A part of the pattern gives its own back when it ends.
    registers: u32,
    /// The loops around the part at hand.
    loops: u32,
    /// The levels of tries around it.
    trie_levels: u32,
    budgets: Budgets,
    /// The numbers of the groups that are called, and of the one whose subroutine is being compiled.
    called: Numbering<u32>,
    subroutine: Option<u32>,
}

/// What is known of the budgets around the place at hand.
#[derive(Clone, Copy, Default)]
struct Budgets {
    /// The register with the limit that holds here.
    limit: Option<u32>,
    /// Whether there is a budget, and whether the innermost one's part has a fixed length.
    part: Option<bool>,
    /// Whether the mismatches are being allowed one by one.
    deepens: bool,
}

impl Budgets {
    /// Whether a symbol can be excused here.
    fn excuse(self) -> bool {
        self.part.is_some()
    }
}

#[cold]
fn too_many_operations() -> Error {
    Error::limit(format!("the pattern takes more than {MAX_OPS} operations, counting repeats"))
        .with_hint("write smaller counts, or search for many alternatives as a set of patterns")
}

impl Program {
    pub(crate) fn new(tree: &Tree, rules: &Rules, unit: Unit) -> Result<Self> {
        if tree.root.iter().filter_map(|node| node.body()).any(|body| body.depth > MAX_DEPTH) {
            return Err(Error::limit(format!(
                "the pattern nests more than {MAX_DEPTH} levels deep"
            ))
            .with_hint(
                "repeats, alternatives, captures and lookarounds count; write them side by side",
            ));
        }
        // Runs take the most memory, so too many of them are refused before any is made.
        let is_run = |node: &&Node| match **node {
            Node::Repeat { body, count } => {
                count.most > 0 && matches!(tree.nodes(body), [Node::Cell { .. }])
            }
            _ => false,
        };
        if tree.root.iter().filter(is_run).count() >= MAX_OPS {
            return Err(too_many_operations());
        }
        let variables = tree.names.len();
        let fixed_registers = 3 * variables + 2 * usize::from(tree.has_budget);
        let program = Self {
            ops: Vec::new(),
            runs: Vec::new(),
            occurrences: Vec::new(),
            excusables: Vec::new(),
            mismatches: tree.has_budget.then_some(3 * variables as u32),
            subroutines: Vec::new(),
            chaining: tree.chaining,
            kept: tree.chaining.keeps.then_some(fixed_registers as u32),
            keeps_lines: rules.in_line.is_some(),
            defers: false,
            has_image: collected(rules.has_image.iter().copied())?,
            guards: Vec::new(),
            first: Rough::ALL,
            classes: Vec::new(),
            word_symbols: Class::word_symbols(unit),
            unit,
            cases: rules.cases,
            repeats: tree.repeats(),
            variables,
            registers: fixed_registers + usize::from(tree.chaining.keeps),
            caches: 0,
            injective: rules.injective && variables > 1,
            is_read: Vec::new(),
            inputs: Vec::new(),
            live: Vec::new(),
            goals: Vec::new(),
            leading_run: None,
            copies_ahead: Vec::new(),
            ngrams: None,
        };
        let steps = Steps { tree, rules, classes: tree.classes.copy()?, unit };
        let (definitions, registers) = (filled(None, variables)?, program.registers as u32);
        let mut compiler = Compiler {
            tree,
            steps,
            program,
            definitions,
            registers,
            loops: 0,
            trie_levels: 0,
            budgets: Budgets::default(),
            called: Numbering::default(),
            subroutine: None,
        };
        compiler.root()?;
        compiler.emit(Op::Match)?;
        compiler.subroutines()?;
        let Compiler { mut program, steps, definitions, .. } = compiler;
        program.classes = steps.classes.into_classes();
        Leads { program: &mut program, definitions: &definitions, tree }.apply()?;
        liveness::analyse(&mut program)?;
        if let Some(copied) = Copied::new(tree, rules, unit)? {
            program.ngrams = Some(copied.ngrams);
            copies_ahead::note(&mut program, &copied)?;
        }
        program.leading_run = program.find_leading_run();
        program.ops.shrink_to_fit();
        program.runs.shrink_to_fit();
        program.guards.shrink_to_fit();
        program.classes.shrink_to_fit();
        Ok(program)
    }
}

impl Compiler<'_> {
    fn next_pc(&self) -> u32 {
        self.program.ops.len() as u32
    }

    /// Adds an operation, and returns its place.
    #[inline(never)]
    fn emit(&mut self, op: Op) -> Result<u32> {
        if self.program.ops.len() == MAX_OPS {
            return Err(too_many_operations());
        }
        self.program.ops.try_push(op).map(|()| self.next_pc() - 1)
    }

    /// Adds a split whose one way is the next operation. `land` gives it the other.
    fn split(&mut self, prefers_next: bool) -> Result<u32> {
        let next = self.next_pc() + 1;
        let (first, second) = if prefers_next { (next, u32::MAX) } else { (u32::MAX, next) };
        self.emit(Op::Split { first, second, guards: 0 })
    }

    /// Makes the operation at `pc` jump to the one that is added next.
    fn land(&mut self, pc: u32) {
        let here = self.next_pc();
        match &mut self.program.ops[pc as usize] {
            Op::Split { first: target @ u32::MAX, .. }
            | Op::Split { second: target, .. }
            | Op::Jump(target)
            | Op::JumpIfBound { target, .. }
            | Op::JumpIfEmpty { target, .. } => *target = here,
            _ => unreachable!("only these jump"),
        }
    }

    /// Compiles a part that needs registers of its own: two for an `Enter`, and a third for a `Mark`.
    /// Later parts use them again. Since an `Enter` is never undone, it must not share one with a `Mark`.
    fn with_registers(&mut self, part: impl FnOnce(&mut Self, u32) -> Result<()>) -> Result<()> {
        self.registers += 3;
        self.program.registers = self.program.registers.max(self.registers as usize);
        part(self, self.registers - 3)?;
        self.registers -= 3;
        Ok(())
    }

    fn body(&mut self, body: Sequence) -> Result<()> {
        self.sequence(self.tree.nodes(body))
    }

    fn sequence(&mut self, mut nodes: &[Node]) -> Result<()> {
        while let Some(first) = nodes.first() {
            nodes = match self.add_simple(nodes)? {
                0 => self.compound(first).map(|()| &nodes[1..])?,
                count => &nodes[count..],
            };
        }
        Ok(())
    }

    /// The one operation that `node` is, if it is one.
    #[inline(never)]
    fn operation(&mut self, node: Node) -> Result<Option<Op>> {
        Ok(Some(match node {
            Node::Cell { cell: Cell::Constant(symbol), folds } => {
                let cases = folds.then(|| self.steps.classes.cases_of(symbol, self.program.cases));
                let class = cases.transpose()?.flatten();
                class.map_or(Op::Symbol(symbol), |_| Op::Step(Step { class, except: None }))
            }
            Node::Cell { cell: Cell::Variable(variable), folds } => {
                let (pc, class) = (self.next_pc(), self.steps.rules.classes[variable as usize]);
                self.definitions[variable as usize].get_or_insert(pc);
                Op::Variable { variable, class, folds }
            }
            Node::Copy { variable, folds } => {
                Op::Copy { variable, folds: self.steps.folds(variable, folds) }
            }
            Node::Image { variable, image, negated, folds } => {
                let (rules, all) = (self.steps.rules, &mut self.program.occurrences);
                let (values, symbols) = (rules.classes[variable as usize], rules.others);
                all.try_push(Occurrence { variable, image, negated, folds, values, symbols })?;
                Op::Image(all.len() as u32 - 1)
            }
            Node::Reversed { variable, folds } => Op::Reversed { variable, folds },
            Node::Assert(assertions) => Op::Assert(assertions),
            Node::Call(group) => Op::Call(self.called.number(group)?),
            Node::Verb(Verb::Keep) => Op::Keep(self.program.kept.expect("the tree says so")),
            Node::Verb(Verb::Skip) => Op::Skip,
            Node::Choice(_) if self.budgets.excuse() => return Ok(None),
            _ => return Ok(self.steps.exact(&[node])?.map(Op::Step)),
        }))
    }

    /// Adds the first of `nodes` if they are one operation, and returns how many they were.
    #[inline(never)]
    fn add_simple(&mut self, nodes: &[Node]) -> Result<usize> {
        // `(?!\1).` is two nodes and one step.
        if let Some(step) = nodes.get(..2).map(|pair| self.exact_step(pair)).transpose()?.flatten()
        {
            return self.emit(Op::Step(step)).map(|_| 2);
        }
        self.operation(nodes[0])?.map_or(Ok(0), |op| self.emit_test(op).map(|()| 1))
    }

    fn compound(&mut self, node: &Node) -> Result<()> {
        match *node {
            Node::Choice(branches) => self.choice(self.tree.nodes(branches)),
            Node::Branch(body) => self.body(body),
            Node::Repeat { body, count } => {
                let greed = if count.lazy { Greed::Lazy } else { Greed::Greedy };
                self.repeat(self.tree.nodes(body), count, greed)
            }
            Node::Condition { test, branches } => {
                let &[yes, no] = self.tree.nodes(branches) else {
                    unreachable!("it has two branches")
                };
                match test {
                    Test::Bound(variable) => self.if_bound(
                        variable,
                        |this| this.sequence(&[yes]),
                        |this| this.sequence(&[no]),
                    ),
                    Test::InCall(group) => {
                        let holds = self.subroutine.is_some_and(|own| group == 0 || group == own);
                        self.sequence(&[if holds { yes } else { no }])
                    }
                }
            }
            Node::Atomic(body) => self.atomic(body),
            Node::Look { body, behind, negated } => self.look(body, behind, negated),
            Node::Budget { body, most } => self.budget(self.tree.nodes(body), most),
            Node::Capture { variable, body } => self.definition(variable, body, false),
            Node::Bind { variable, body, folds } => {
                let copy = |this: &mut Self| this.emit_test(Op::Copy { variable, folds });
                self.if_bound(variable, copy, |this| this.definition(variable, body, folds))
            }
            _ => unreachable!("it is one operation"),
        }
    }

    fn if_bound(
        &mut self,
        variable: u32,
        yes: impl FnOnce(&mut Self) -> Result<()>,
        no: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        // If nothing stands before the first operations but tests, no variable is bound there.
        let is_test = |op: &Op| matches!(op, Op::Assert(_) | Op::Symbol(_) | Op::Step(_));
        if self.loops == 0 && self.program.ops.len() < 64 && self.program.ops.iter().all(is_test) {
            return no(self);
        }
        let test = self.emit(Op::JumpIfBound { variable, target: 0 })?;
        no(self)?;
        let jump = self.emit(Op::Jump(0))?;
        self.land(test);
        yes(self)?;
        self.land(jump);
        Ok(())
    }

    /// A group, or a string variable, whose value is admitted with case ignored or not.
    fn definition(&mut self, variable: u32, body: Sequence, folds: bool) -> Result<()> {
        let register = self.program.third_register(variable);
        let open = self.emit(Op::Open { variable, register })?;
        if self.tree.definition(variable).is_some_and(|it| it.lengths.least > 0 && !it.is_shared) {
            self.definitions[variable as usize] = Some(open);
        }
        self.body(body)?;
        let class = self.steps.rules.classes[variable as usize];
        if class.is_some() || self.program.injective {
            let cache = self.new_caches(1);
            self.emit(Op::Admit { register, class, folds, cache })?;
        }
        self.emit(Op::Close { variable, register }).map(drop)
    }

    fn new_caches(&mut self, count: usize) -> u32 {
        self.program.caches += count;
        (self.program.caches - count) as u32
    }

    fn atomic(&mut self, body: Sequence) -> Result<()> {
        // What is excused is no way of its own, which could be kept.
        if self.tree.has_budget && self.has_one_way(body) {
            return self.body(body);
        }
        if let [Node::Repeat { body, count: count @ Count { lazy: false, .. } }] =
            *self.tree.nodes(body)
            && let Some(step) = self.exact_step(self.tree.nodes(body))?
        {
            return self.run(Repeated::Step(step), count, Greed::Possessive);
        }
        self.with_registers(|this, register| {
            this.emit(Op::Enter(register))?;
            this.body(body)?;
            this.emit(Op::Cut(register, Then::GoOn)).map(drop)
        })
    }
}
