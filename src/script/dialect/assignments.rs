//! Assignments to more than a plain name: to several names, to an element, or through a call.

use super::lexer::{Kind, Node};
use super::statements::Rewriter;
use super::{BOUNDED, CHECK_GROWTH, Fault, UNPACK};

const ASSIGNMENTS: [&str; 7] = ["=", "+=", "-=", "*=", "/=", "%=", "**="];

/// Whether these nodes are a variable, or a member or an element of one.
fn is_path(nodes: &[Node]) -> bool {
    let continues = |pair: &[Node]| match pair[1].kind {
        Kind::Word => pair[0].is("."),
        _ => pair[1].is_any(&[".", "["]),
    };
    nodes.first().is_some_and(Node::is_name) && nodes.windows(2).all(continues)
}

impl Rewriter<'_> {
    /// `a, b = values`
    pub fn unpacking(&mut self, targets: &[Node], values: &[Node]) -> Result<(), Fault> {
        let names: Vec<&Node> = targets.iter().filter(|node| !node.is(",")).collect();
        let is_list = values.iter().any(|node| node.is(","));
        self.push("{ let unpacked_ =", &targets[0].span);
        self.push(
            format!("{UNPACK}({}", if is_list { "[" } else { "" }),
            &(targets[0].span.start..targets[targets.len() - 1].span.end),
        );
        self.expression(values)?;
        self.push(format!("{}, {});", if is_list { "]" } else { "" }, names.len()), &targets[0].span);
        for (index, name) in names.into_iter().enumerate() {
            self.hoist(&name.text);
            self.push(format!("{} = unpacked_[{index}];", name.text), &name.span);
        }
        self.push("}", &targets[0].span);
        Ok(())
    }

    /// `for a, b in items { … }`
    pub fn unpacking_loop(&mut self, targets: &[Node], items: &[Node], body: &Node) -> Result<(), Fault> {
        let names: Vec<&Node> = targets.iter().filter(|node| !node.is(",")).collect();
        self.push("for unpacked_ in", &targets[0].span);
        self.expression(items)?;
        self.push(format!("{{ unpacked_ = {UNPACK}(unpacked_, {});", names.len()), &targets[0].span);
        for (index, name) in names.iter().enumerate() {
            self.push(format!("let {} = unpacked_[{index}];", name.text), &name.span);
        }
        self.block_with(body.children(), names.iter().map(|name| name.text.clone()).collect())?;
        self.push("}", &body.span);
        Ok(())
    }

    /// `f(x).name = value`. Rhai assigns only through variables, and our objects are handles.
    pub fn assignment_through_call(&mut self, owner: &[Node], rest: &[Node]) -> Result<(), Fault> {
        self.push("{ let owner_ =", &owner[0].span);
        self.expression(owner)?;
        self.push("; owner_", &owner[0].span);
        self.expression(rest)?;
        self.push("}", &owner[0].span);
        Ok(())
    }

    pub fn refuse_assignment_to_slice(&self, nodes: &[Node]) -> Result<(), Fault> {
        let is_assigned_slice =
            |pair: &&[Node]| pair[1].is_any(&ASSIGNMENTS) && pair[0].is("[") && self.slice_parts(&pair[0]).len() > 1;
        match nodes.windows(2).find(is_assigned_slice) {
            Some(pair) => Err(Fault::syntax(
                &pair[0].span,
                "a slice cannot be assigned to",
                "list the places: v[arange(1, 3)] = 0",
            )),
            None => Ok(()),
        }
    }

    /// A statement that keeps its form. Its `=`, if it has one, is at `equals`.
    pub fn plain_statement(&mut self, nodes: &[Node], equals: usize) -> Result<(), Fault> {
        let (target, rest) = nodes.split_at(equals);
        let is_into_value = target.len() > 1 && is_path(target);
        // Such an assignment can grow a value without any call, so the limits on sizes are asked for here.
        let stores_copy = is_into_value && is_path(&rest[1..]);
        match rest {
            // After Rhai's `let` this is an empty block; without it, Python's empty dict.
            [_, empty]
                if equals > 0
                    && empty.is("{")
                    && empty.children().is_empty()
                    && !nodes[0].is_any(&["let", "const"]) =>
            {
                self.expression(target)?;
                self.push("= #{}", &empty.span);
            }
            [sign, value @ ..] if stores_copy => {
                self.expression(&nodes[..=equals])?;
                self.push(format!("{BOUNDED}("), &value[0].span);
                self.expression(value)?;
                self.push(")", &sign.span);
            }
            _ => self.expression(nodes)?,
        }
        if stores_copy || (is_into_value && rest.len() > 1 && target.iter().any(|node| node.is("["))) {
            self.push(format!("; {}.{CHECK_GROWTH}()", target[0].text), &target[0].span);
        }
        Ok(())
    }
}
