//! The names that `import … as name` gives.

use super::lexer::{Kind, Node, Part};
use std::collections::HashSet;

pub(super) struct Modules {
    aliases: HashSet<String>,
    /// Words that somewhere stand alone, and so may be the argument of a closure.
    values: HashSet<String>,
}

impl Modules {
    pub fn of(nodes: &[Node], earlier: &[String]) -> Self {
        let mut modules = Self { aliases: earlier.iter().cloned().collect(), values: HashSet::new() };
        modules.collect(nodes);
        modules
    }

    fn collect(&mut self, nodes: &[Node]) {
        let mut is_in_import = false;
        for (at, node) in nodes.iter().enumerate() {
            let follows = |words: &[&str]| at > 0 && nodes[at - 1].is_any(words);
            let is_owner = nodes.get(at + 1).is_some_and(|next| next.is_any(&[".", "::"]));
            match &node.kind {
                Kind::Word if node.is_any(&["import", "export"]) => is_in_import = node.is("import"),
                Kind::Word if is_in_import && follows(&["as"]) => drop(self.aliases.insert(node.text.clone())),
                Kind::Word if !is_owner && !follows(&[".", "::"]) => drop(self.values.insert(node.text.clone())),
                Kind::Backticks(parts) | Kind::Formatted(parts) => {
                    for part in parts {
                        if let Part::Code(code, _) = part {
                            self.collect(code);
                        }
                    }
                }
                _ => self.collect(node.children()),
            }
        }
    }

    pub fn contains(&self, name: &str) -> bool {
        self.aliases.contains(name)
    }

    /// Whether `name.member` can only mean Rhai's `name::member`.
    pub fn takes_dot(&self, name: &str) -> bool {
        self.contains(name) && !self.values.contains(name)
    }
}
