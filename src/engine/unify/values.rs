//! Works out the values of a match, by joining all of its positions once more.

use super::example::Example;
use super::graph::Graph;
use crate::pattern::Result;
use crate::pattern::fallible::Grow;

/// The working memory for that.
#[derive(Default)]
pub(crate) struct Values {
    graph: Graph,
    /// The node of each symbol of the match, and the symbol as it stands in the text.
    window: Vec<(u32, u64)>,
    /// By root, the value of its component.
    of_roots: Vec<u64>,
}

impl Values {
    pub(super) fn read(
        &mut self,
        example: &Example,
        symbols: &mut dyn Iterator<Item = (u64, u64)>,
        values: &mut [u64],
    ) -> Result<()> {
        let Self { graph, window, of_roots } = self;
        graph.prepare(example)?;
        window.clear();
        for (folded, written) in symbols.take(example.length()) {
            window.try_push((graph.node_of(example, folded)?, written))?;
        }
        of_roots.try_resize(graph.len(), 0)?;
        of_roots[..example.symbols.len()].copy_from_slice(&example.symbols);
        for (&own, &(node, _)) in example.nodes.iter().zip(&*window) {
            let is_joined = graph.join(own, node);
            debug_assert!(is_joined, "a match has no conflict");
        }
        // Going backwards lets the first symbol of a component have the last word.
        for &(node, written) in window.iter().rev() {
            let root = graph.root(node);
            if root == node || !graph.is_constant(root) {
                of_roots[root as usize] = written;
            }
        }
        (0..).zip(values).for_each(|(node, value)| *value = of_roots[graph.root(node) as usize]);
        graph.undo(0);
        Ok(())
    }
}
