//! Cuts a failing case of varying length down to one that a person can read.

use std::time::{Duration, Instant};

use super::model::{Case, Model, Node, Variable};
use super::source::source;
use crate::support::compile::set_source;
use crate::support::model::Rules;
use crate::support::shrink::drop_rule;

const PATIENCE: Duration = Duration::from_secs(4);

/// A smaller case that still has a fault, and that fault.
pub fn shrink(
    case: &Case,
    fault: String,
    fault_of: impl Fn(&Case) -> Option<String>,
) -> (Case, String) {
    let deadline = Instant::now() + PATIENCE;
    let mut best = (case.clone(), fault);
    loop {
        let mut smaller = simpler_cases(&best.0).take_while(|_| Instant::now() < deadline);
        let better = smaller.find_map(|case| fault_of(&case).map(|fault| (case, fault)));
        drop(smaller);
        match better {
            Some(better) => best = better,
            None => return best,
        }
    }
}

fn simpler_cases(case: &Case) -> impl Iterator<Item = Case> {
    let with = move |change: &dyn Fn(&mut Case)| {
        let mut changed = case.clone();
        change(&mut changed);
        changed
    };
    let (width, size) = (case.rules.width(), case.text.len());
    let cuts = move |parts: usize| {
        let step = (size / width / parts).max(1) * width;
        (0..size / step).map(move |at| with(&|it| drop(it.text.drain(at * step..(at + 1) * step))))
    };
    let indexes = 0..case.models.len();
    let fewer = indexes.clone().filter(|_| case.models.len() > 1);
    let models = indexes.flat_map(move |index| {
        let models = simpler_models(&case.models[index]).into_iter().filter(Model::is_sound);
        models.map(move |model| with(&|it| it.models[index] = model.clone()))
    });
    let rules = (0..6).map(move |index| with(&|it| drop_rule(&mut it.rules, index)));
    (fewer.map(move |index| with(&|it| drop(it.models.remove(index)))))
        .chain([2, 4].into_iter().flat_map(cuts))
        .chain(rules.filter(|changed| changed.rules != case.rules))
        .chain(models)
        .chain([16, 64].into_iter().flat_map(cuts))
}

fn simpler_models(model: &Model) -> Vec<Model> {
    let mut all = Vec::new();
    all.extend((model.spelling != 0).then(|| Model { spelling: 0, ..model.clone() }));
    all.extend(simpler_nodes(&model.root).into_iter().map(|root| Model { root, ..model.clone() }));
    for id in model.order() {
        for simpler in model.body(id).map(simpler_nodes).unwrap_or_default() {
            let mut model = model.clone();
            if let Variable::String(body) | Variable::Group(body) = &mut model.variables[id] {
                *body = simpler;
            }
            all.push(model);
        }
    }
    all
}

/// Each child in the node's place, the node without each item, and the node with a simpler child.
fn simpler_nodes(node: &Node) -> Vec<Node> {
    let children = node.children();
    let mut all = children.to_vec();
    for (index, child) in children.iter().enumerate() {
        let nothing = matches!(node, Node::Sequence(_) | Node::Choice(_)).then_some(None);
        for simpler in nothing.into_iter().chain(simpler_nodes(child).into_iter().map(Some)) {
            let mut children = children.to_vec();
            children.splice(index..=index, simpler);
            all.push(with_children(node, children));
        }
    }
    all
}

pub fn with_children(node: &Node, children: Vec<Node>) -> Node {
    let mut node = node.clone();
    match &mut node {
        Node::Sequence(_) => return Node::sequence(children),
        Node::Choice(items) | Node::Reset(items) => *items = children,
        Node::Condition(_, branches) | Node::IfCalled(_, branches) => {
            branches.clone_from_slice(&children)
        }
        Node::IfSeen(parts) => parts.clone_from_slice(&children),
        Node::Repeat(body, ..)
        | Node::Atomic(body)
        | Node::Look { body, .. }
        | Node::Budget(_, body)
        | Node::Define(body)
        | Node::IgnoreCase(_, body) => **body = children[0].clone(),
        _ => {}
    }
    node
}

pub fn show(case: &Case) -> String {
    let rules = Rules { domain: None, ..case.rules };
    let domain = case.rules.domain.as_ref().map_or("none".into(), set_source);
    let line = |model: &Model| format!("{:?}: {}", model.syntax, source(model, &rules));
    let sources = case.models.iter().map(line).collect::<Vec<_>>().join("\n  ");
    let (text, size) = (case.text.escape_ascii().to_string(), case.text.len());
    format!(
        "{rules:?}\ndomain: {domain:.600}\npatterns:\n  {sources:.1500}\n\
         text, {size} bytes:\n  b\"{text:.1500}\""
    )
}
