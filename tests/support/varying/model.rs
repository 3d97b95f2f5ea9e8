//! A pattern of varying length as plain data, in any of the three syntaxes that can say one.

use varmatch::{Image, Syntax};

use crate::support::model::{Rules, Set};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Anchor {
    /// `\A`
    TextStart,
    /// `\z`
    TextEnd,
    /// `\Z`
    LastLineEnd,
    /// `^`, and whether a regex has `(?m)` in force there.
    Caret(bool),
    /// `$`, and the same.
    Dollar(bool),
    Boundary,
    NoBoundary,
    /// `\G`
    SearchStart,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Greed {
    Greedy,
    Lazy,
    Possessive,
}

/// The least and the greatest number of copies, or of symbols.
pub type Bounds = (usize, Option<usize>);

#[derive(Clone, Debug, PartialEq)]
pub enum Node {
    Constant(u64),
    Any,
    /// A regex's `.` without `(?s)`.
    NotLineFeed,
    Set(Set),
    /// The symbols that equal `value` under `mask`, or all others.
    Masked {
        value: u64,
        mask: u64,
        negated: bool,
    },
    Assert(Anchor),
    Sequence(Vec<Node>),
    Choice(Vec<Node>),
    Repeat(Box<Node>, Bounds, Greed),
    Atomic(Box<Node>),
    Look {
        behind: bool,
        negated: bool,
        body: Box<Node>,
    },
    /// `(?i:…)` or `(?-i:…)`.
    IgnoreCase(bool, Box<Node>),
    /// An occurrence of a variable, or the one place where a group stands.
    Variable(usize),
    /// `{!x}`
    Other(usize),
    /// `{x+1}`, or `{~w}`, which for a string is its reverse complement.
    Image(usize, Image),
    /// `\1`
    Reference(usize),
    /// `(?(1)…|…)`
    Condition(usize, Box<[Node; 2]>),
    /// `(…){s<=2}`
    Budget(usize, Box<Node>),
    /// `(?1)`, or without an id `(?R)`.
    Call(Option<usize>),
    /// `(?(R1)…|…)`, or without an id `(?(R)…|…)`.
    IfCalled(Option<usize>, Box<[Node; 2]>),
    /// `(?(?=…)…|…)`, with the lookaround first.
    IfSeen(Box<[Node; 3]>),
    /// `(?(DEFINE)…)`
    Define(Box<Node>),
    /// `(?|(…)|(…))`: a group, and the bodies of further ones with its number.
    Reset(Vec<Node>),
    /// `\K`
    Keep,
    /// `(*SKIP)`
    Skip,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Variable {
    /// A one-symbol variable, with its restriction: a `Set` or a `Masked`.
    Symbol(Option<Node>),
    String(Node),
    Group(Node),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Model {
    pub syntax: Syntax,
    pub root: Node,
    /// By the ids that the nodes use, which need not be the order of the source.
    pub variables: Vec<Variable>,
    /// Chooses among spellings that mean the same. Zero is the plainest.
    pub spelling: u64,
}

/// One pattern, or a set of them in one syntax, and a text to search.
#[derive(Clone, Debug)]
pub struct Case {
    pub rules: Rules,
    pub models: Vec<Model>,
    pub text: Vec<u8>,
}

impl Node {
    /// The nodes in a row, with no sequence inside a sequence and none of one item.
    pub fn sequence(nodes: impl IntoIterator<Item = Node>) -> Self {
        let flat = |node| if let Node::Sequence(items) = node { items } else { vec![node] };
        let mut items: Vec<Node> = nodes.into_iter().flat_map(flat).collect();
        if items.len() == 1 { items.remove(0) } else { Node::Sequence(items) }
    }

    pub fn repeat(self, least: usize, most: Option<usize>, greed: Greed) -> Self {
        Node::Repeat(Box::new(self), (least, most), greed)
    }

    pub fn children(&self) -> &[Node] {
        match self {
            Node::Sequence(items) | Node::Choice(items) | Node::Reset(items) => items,
            Node::Condition(_, branches) | Node::IfCalled(_, branches) => &branches[..],
            Node::IfSeen(parts) => &parts[..],
            Node::Repeat(body, ..)
            | Node::Atomic(body)
            | Node::Look { body, .. }
            | Node::Budget(_, body)
            | Node::Define(body)
            | Node::IgnoreCase(_, body) => std::slice::from_ref(body),
            _ => &[],
        }
    }

    pub fn alternatives(&self) -> &[Node] {
        if let Node::Choice(items) = self { items } else { std::slice::from_ref(self) }
    }
}

impl Model {
    /// The pattern inside a string variable or a group.
    pub fn body(&self, id: usize) -> Option<&Node> {
        match self.variables.get(id)? {
            Variable::Symbol(_) => None,
            Variable::String(body) | Variable::Group(body) => Some(body),
        }
    }

    /// `top` and all the nodes in it, in the order of the source.
    pub fn nodes<'a>(&'a self, top: &'a Node) -> Vec<&'a Node> {
        let (mut nodes, mut pending) = (Vec::new(), vec![top]);
        while let Some(node) = pending.pop() {
            match node {
                Node::Variable(id) if !nodes.contains(&node) => pending.extend(self.body(*id)),
                _ => pending.extend(node.children().iter().rev()),
            }
            nodes.push(node);
        }
        nodes
    }

    /// The ids of the variables, in the order of their first occurrences.
    pub fn order(&self) -> Vec<usize> {
        let mut order = Vec::new();
        for node in self.nodes(&self.root) {
            match node {
                Node::Variable(id) | Node::Image(id, _) if !order.contains(id) => order.push(*id),
                _ => {}
            }
        }
        order
    }

    /// Bounds on the number of symbols that a node covers.
    pub fn lengths(&self, node: &Node) -> Bounds {
        let each = || node.children().iter().map(|child| self.lengths(child));
        match node {
            Node::Assert(_) | Node::Look { .. } | Node::Define(_) | Node::Keep | Node::Skip => {
                (0, Some(0))
            }
            Node::Call(None) => (0, None),
            Node::Reference(id) if self.is_shared(*id) => (0, None),
            Node::Sequence(_) => (each().map(|it| it.0).sum(), each().map(|it| it.1).sum()),
            Node::Choice(_)
            | Node::Condition(..)
            | Node::IfCalled(..)
            | Node::IfSeen(_)
            | Node::Reset(_)
            | Node::Atomic(_)
            | Node::IgnoreCase(..)
            | Node::Budget(..) => (
                each().map(|it| it.0).min().unwrap_or(0),
                each().try_fold(0, |most, it| Some(it.1?.max(most))),
            ),
            Node::Repeat(body, (least, most), _) => {
                let (shortest, longest) = self.lengths(body);
                let most = if longest == Some(0) { Some(0) } else { *most };
                (shortest * least, longest.zip(most).map(|(longest, most)| longest * most))
            }
            Node::Variable(id) | Node::Image(id, _) => {
                self.body(*id).map_or((1, Some(1)), |body| self.lengths(body))
            }
            Node::Call(Some(id)) if self.is_shared(*id) => (0, None),
            Node::Reference(id) | Node::Call(Some(id)) => {
                let is_reference = |node: &&Node| {
                    matches!(node, Node::Reference(_) | Node::Call(_) | Node::Image(..))
                };
                let body = self.body(*id).filter(|body| !self.nodes(body).iter().any(is_reference));
                body.map_or((0, None), |body| self.lengths(body))
            }
            _ => (1, Some(1)),
        }
    }

    /// Whether a node has a fixed length and a one-symbol variable, so that its fewest mismatches are looked for.
    pub fn takes_fewest(&self, node: &Node) -> bool {
        let is_symbol = |node: &&Node| matches!(node, Node::Variable(id) | Node::Image(id, _) | Node::Other(id) if self.body(*id).is_none());
        let (shortest, longest) = self.lengths(node);
        longest == Some(shortest) && self.nodes(node).iter().any(is_symbol)
    }

    pub fn has_budget(&self, node: &Node) -> bool {
        self.nodes(node).iter().any(|node| matches!(node, Node::Budget(..)))
    }

    fn is_shared(&self, id: usize) -> bool {
        self.has(
            &self.root,
            |node| matches!(node, Node::Reset(all) if all[0] == Node::Variable(id)),
        )
    }

    pub fn has(&self, top: &Node, wanted: impl Fn(&Node) -> bool) -> bool {
        self.nodes(top).into_iter().any(wanted)
    }

    /// Whether an attempt may depend on how the last has ended.
    pub fn is_chained(&self) -> bool {
        self.has(&self.root, |node| {
            matches!(node, Node::Keep | Node::Skip | Node::Assert(Anchor::SearchStart))
        })
    }

    /// What a call matches.
    pub fn called(&self, id: Option<usize>) -> Option<&Node> {
        id.map_or(Some(&self.root), |id| self.body(id))
    }

    /// Whether the library allows a call. The naive matcher also needs all that is called to heed case alike.
    fn may_call(&self, id: Option<usize>) -> bool {
        let is_call = |node: &Node| matches!(node, Node::Call(_));
        let is_group = |node: &Node| matches!(node, Node::Variable(_));
        let exists = id.is_none_or(|id| self.has(&self.root, |node| *node == Node::Variable(id)));
        let Some(body) = self.called(id).filter(|_| exists) else { return false };
        let looks_at_call =
            |node: &Node| matches!(node, Node::Look { .. }) && self.has(node, is_call);
        let is_refused = |node: &Node| match node {
            Node::Skip => true,
            Node::Keep => self.has(&self.root, looks_at_call),
            Node::Look { behind: true, .. } => looks_at_call(node),
            _ => false,
        };
        !self.has(body, is_refused)
            && !self.has(&self.root, |node| {
                matches!(node, Node::IgnoreCase(..)) && self.has(node, is_group)
            })
    }

    /// Whether the syntax allows the pattern, and its source can be read in one way only.
    pub fn is_sound(&self) -> bool {
        let nodes = self.nodes(&self.root);
        let is_sound = |(index, node): (usize, &&Node)| match node {
            Node::Other(id) => nodes[..index].contains(&&Node::Variable(*id)),
            Node::Image(id, _) if self.body(*id).is_some() => {
                nodes[..index].contains(&&Node::Variable(*id))
            }
            // A restriction is written at a plain occurrence.
            Node::Image(id, _) => {
                self.variables[*id] == Variable::Symbol(None)
                    || nodes.contains(&&Node::Variable(*id))
            }
            Node::Call(id) => self.may_call(*id),
            Node::IfSeen(parts) => matches!(parts[0], Node::Look { .. }),
            Node::Reset(all) => {
                let groups =
                    self.nodes(node).into_iter().filter(|it| matches!(it, Node::Variable(_)));
                matches!(all[0], Node::Variable(_)) && groups.count() == 1
            }
            Node::Look { .. } if self.has(node, |it| matches!(it, Node::Keep | Node::Skip)) => {
                false
            }
            Node::Reference(id) | Node::Condition(id, _) | Node::IfCalled(Some(id), _) => {
                nodes.contains(&&Node::Variable(*id))
            }
            Node::Look { body, .. } if self.has_budget(body) => false,
            // Whether a copy of a string brings its one-symbol variables along depends on where it stands.
            Node::Budget(_, body) if self.takes_fewest(body) => {
                let has = |wanted: &dyn Fn(&Node) -> bool| self.nodes(body).into_iter().any(wanted);
                !has(&|it| matches!(it, Node::Choice(_)))
                    || !has(&|it| matches!(it, Node::Variable(id) if self.body(*id).is_some()))
            }
            Node::Look { behind: true, body, .. } => {
                self.lengths(body).1.is_some_and(|longest| longest < 200)
            }
            // A definition of one symbol would be read as a restriction.
            Node::Variable(id) => match &self.variables[*id] {
                Variable::String(body) => {
                    let (shortest, longest) = self.lengths(body);
                    longest != Some(0) && (shortest, longest) != (1, Some(1))
                }
                _ => true,
            },
            Node::Choice(items) => {
                items.len() > 1 && !items.iter().any(|item| matches!(item, Node::Choice(_)))
            }
            Node::Sequence(items) => items.len() != 1,
            _ => true,
        };
        nodes.iter().enumerate().all(is_sound)
            && (self.syntax == Syntax::Regex || self.lengths(&self.root).0 > 0)
    }
}
