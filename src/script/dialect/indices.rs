//! What stands between square brackets after a value: an index, or one of Python's slices.

use super::Fault;
use super::expressions::items;
use super::lexer::{Kind, Node};
use super::statements::Rewriter;

impl Rewriter<'_> {
    /// Whether the `::` at `at` belongs to a name such as `tools::size`, and is not two colons of a slice.
    fn is_in_path(&self, nodes: &[Node], at: usize) -> bool {
        let is_word = |index: usize| nodes.get(index).is_some_and(|node| matches!(node.kind, Kind::Word));
        if at == 0 || !is_word(at - 1) || !is_word(at + 1) {
            return false;
        }
        match at.checked_sub(2).map(|before| nodes[before].text.as_str()) {
            Some("." | "?.") => false,
            Some("::") if self.is_in_path(nodes, at - 2) => true,
            _ => self.is_module(&nodes[at - 1].text),
        }
    }

    /// The start, stop and step of a slice, as far as it has colons. An index is one part.
    pub fn slice_parts<'n>(&self, group: &'n Node) -> Vec<&'n [Node]> {
        let nodes = group.children();
        let mut parts = Vec::new();
        let mut start = 0;
        for (at, node) in nodes.iter().enumerate() {
            if node.is(":") || (node.is("::") && !self.is_in_path(nodes, at)) {
                parts.push(&nodes[start..at]);
                parts.extend(node.is("::").then_some(&nodes[..0]));
                start = at + 1;
            }
        }
        parts.push(&nodes[start..]);
        parts
    }

    pub fn index(&mut self, group: &Node) -> Result<(), Fault> {
        let parts = self.slice_parts(group);
        if parts.len() > 3 || items(group.children()).len() > 1 {
            return Err(Fault::syntax(
                &group.span,
                "an index is one number, or a slice start:stop:step",
                "write m[i][j] for a cell of a matrix, and m.T[j] for a column",
            ));
        } else if parts.len() == 1 {
            return self.list(&group.text, group, "]");
        }
        self.wrapped(if group.is("?[") { "?.slice(" } else { ".slice(" }, group, ")", |this| {
            parts.iter().zip(["", ",", ","]).try_for_each(|(part, lead)| {
                this.push(format!("{lead}{}", if part.is_empty() { "()" } else { "" }), &group.span);
                this.expression(part)
            })
        })
    }
}
