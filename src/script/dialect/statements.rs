//! Where statements end, which names they declare, and which Python statements are refused.

use super::emit::Piece;
use super::lexer::{Kind, Node};
use super::modules::Modules;
use super::{Fault, KEEP_IMPORT, Span, Surroundings, UNASSIGNED};
use crate::base::error::Error;
use crate::base::text::quoted;
use std::collections::HashSet;

/// Words that a block follows, at once or after a condition.
pub(super) const BLOCK_WORDS: [&str; 10] = ["if", "else", "while", "for", "loop", "do", "fn", "switch", "try", "catch"];

/// The script itself, or the body of a function or a closure.
#[derive(Default)]
struct Body {
    /// The names that each open block declares, the outermost first.
    blocks: Vec<HashSet<String>>,
    /// Names first assigned inside a block. As in Python they outlive it, so they are declared before it.
    hoisted: Vec<String>,
    /// Whether the variables around it are out of reach.
    is_function: bool,
}

pub(super) struct Rewriter<'a> {
    pub source: &'a str,
    pub surroundings: &'a Surroundings<'a>,
    pub pieces: Vec<Piece>,
    pub modules: Modules,
    bodies: Vec<Body>,
}

fn is_list_of_names(nodes: &[Node]) -> bool {
    nodes.len() > 1
        && nodes.iter().enumerate().all(|(index, node)| if index % 2 == 0 { node.is_name() } else { node.is(",") })
}

impl<'a> Rewriter<'a> {
    pub fn new(source: &'a str, surroundings: &'a Surroundings<'a>, modules: Modules) -> Self {
        Self { source, surroundings, pieces: Vec::new(), modules, bodies: vec![Body::default()] }
    }

    pub fn push(&mut self, code: impl Into<String>, span: &Span) {
        self.pieces.push(Piece { code: code.into(), span: span.clone(), is_glued: false });
    }

    pub fn is_declared(&self, name: &str) -> bool {
        for body in self.bodies.iter().rev() {
            if body.blocks.iter().any(|names| names.contains(name)) {
                return true;
            } else if body.is_function {
                return false;
            }
        }
        (self.surroundings.is_variable)(name)
    }

    /// Whether `name::member` names something.
    pub fn is_module(&self, name: &str) -> bool {
        name == "global" || self.modules.contains(name) || (self.surroundings.is_namespace)(name)
    }

    /// The words that declare a name which is assigned without them.
    fn declaration(&self) -> &'static str {
        if self.surroundings.is_imported && self.bodies.len() == 1 { "export let" } else { "let" }
    }

    /// Whether a node is one of Python's words, and not a variable of that name.
    pub fn is_python(&self, node: &Node, words: &[&str]) -> bool {
        node.is_any(words) && !self.is_declared(&node.text)
    }

    pub fn ends_operand(&self, node: &Node) -> bool {
        match node.kind {
            Kind::Symbol => false,
            Kind::Word => node.is_name() && !self.is_python(node, &["and", "or", "not", "is"]),
            _ => true,
        }
    }

    fn body(&mut self) -> &mut Body {
        self.bodies.last_mut().expect("the script's own body is never closed")
    }

    fn declare(&mut self, name: &str) {
        self.body().blocks.last_mut().map(|names| names.insert(name.to_owned()));
    }

    pub fn hoist(&mut self, name: &str) {
        if !self.is_declared(name) {
            self.body().blocks[0].insert(name.to_owned());
            self.body().hoisted.push(name.to_owned());
        }
    }

    /// Whether `next`, the first node on its line, carries on the statement so far.
    fn carries_on(&self, statement: &[Node], next: &[Node], awaits_block: bool) -> bool {
        let (node, last) = (&next[0], &statement[statement.len() - 1]);
        let is_indented = node.indent > statement[0].indent;
        let is_member = statement.len() > 1 && statement[statement.len() - 2].is(".");
        match node.text.as_str() {
            _ if !self.ends_operand(last) && !is_member && !last.is("..") => true,
            "(" | "[" => is_indented,
            "-" | "+" => is_indented || self.source[node.span.end..].starts_with([' ', '\t']),
            "{" => awaits_block,
            "else" | "catch" | "in" | "as" | "until" | "?[" => true,
            "while" => statement.len() > 1 && statement[statement.len() - 2].is("do"),
            "not" => next.get(1).is_some_and(|after| after.is("in")),
            "!" => false,
            _ => matches!(node.kind, Kind::Symbol) || self.is_python(node, &["and", "or"]),
        }
    }

    /// How many of `nodes` make up the first statement, without its semicolon.
    fn statement_length(&self, nodes: &[Node]) -> usize {
        let (mut awaited, is_import) = (0_usize, self.python_import(nodes).is_some());
        let ends_with_block =
            nodes[0].is("{") || nodes[0].is("private") || (nodes[0].is_any(&BLOCK_WORDS) && !nodes[0].is("do"));
        for (index, node) in nodes.iter().enumerate() {
            let breaks = index > 0
                && node.starts_line
                && (is_import || !self.carries_on(&nodes[..index], &nodes[index..], awaited > 0));
            if node.is(";") || breaks {
                return index;
            }
            let next = nodes.get(index + 1);
            let is_loop_condition = node.is("while") && index > 1 && nodes[index - 2].is("do");
            if node.is_any(&BLOCK_WORDS)
                && !is_loop_condition
                && !(node.is("else") && next.is_some_and(|next| next.is("if")))
            {
                awaited += 1;
            } else if node.is("{") && !nodes[index.saturating_sub(1)].is("in") {
                awaited = awaited.saturating_sub(1);
                if ends_with_block && awaited == 0 && !next.is_some_and(|next| next.is_any(&["else", "catch"])) {
                    return index + 1;
                }
            }
        }
        nodes.len()
    }

    /// The package, if these nodes start a Python import. Rhai's own names its module by a string or a variable.
    fn python_import<'n>(&self, nodes: &'n [Node]) -> Option<&'n Node> {
        let package = nodes
            .get(1)
            .filter(|package| package.is_name() && !package.starts_line && !self.is_declared(&package.text))?;
        (nodes[0].is("import") || self.is_python(&nodes[0], &["from"])).then_some(package)
    }

    /// Whether a statement only silences Python's warnings or styles matplotlib, neither of which exists here.
    fn sets_a_style_of_python(&self, nodes: &[Node]) -> bool {
        let [first, second, third, ..] = nodes else { return false };
        let styles =
            self.is_python(first, &["matplotlib", "mpl", "plt"]) && third.is_any(&["rc", "rcParams", "style", "use"]);
        let silences = self.is_python(first, &["warnings"]) && third.is_any(&["filterwarnings", "simplefilter"]);
        (second.is(".") && (styles || silences)) || (first.is("%") && second.is("matplotlib"))
    }

    fn refuse_python(&self, nodes: &[Node]) -> Result<(), Fault> {
        let (first, second) = (&nodes[0], nodes.get(1));
        let has_colon = nodes.iter().any(|node| node.is(":")) && !nodes.iter().any(|node| node.is("lambda"));
        if let Some(again) =
            nodes.iter().take_while(|node| !node.is_any(&["|", "||"])).filter(|node| node.is("=")).nth(1)
        {
            return Err(Fault::syntax(&again.span, "a statement has one assignment", "give each a line of its own"));
        }
        if first.is("%") {
            return Err(Fault::syntax(
                &first.span,
                "this is one of IPython's magics",
                "only %run file exists, as an input of its own",
            ));
        }
        let is_before_name = second.is_some_and(Node::is_name);
        let remedy = match first.text.as_str() {
            "def" if is_before_name => "write fn name(x) { x * 2 }",
            "for" if has_colon => "write for x in items { … }, or for (x, i) in items { … } to count as well",
            "if" | "else" | "elif" if has_colon => "write if x > 0 { … } else if x < 0 { … } else { … }",
            "elif" if second.is_some_and(|second| !matches!(second.kind, Kind::Symbol)) => "write else if",
            "while" if has_colon => "write while x > 0 { … }",
            "try" | "except" if has_colon => "write try { … } catch (error) { … }",
            "class" | "with" if is_before_name && has_colon => {
                "Rhai has no such statement; use functions, and maps such as #{a: 1}"
            }
            "assert" | "print"
                if second.is_some_and(|second| second.is_name() || matches!(second.kind, Kind::Text { .. })) =>
            {
                "put brackets around what follows"
            }
            _ => return Ok(()),
        };
        Err(Fault::syntax(
            &first.span,
            &format!("this is Python's form of '{}'; blocks, loops and functions are Rhai's", first.text),
            remedy,
        ))
    }

    fn statement(&mut self, nodes: &[Node]) -> Result<(), Fault> {
        if let Some(package) = self.python_import(nodes) {
            let is_numpy = nodes.len() == 4 && nodes[1].is("numpy") && nodes[2].is("as") && nodes[3].is("np");
            let error = Error::unsupported(format!("Python's {} cannot be imported: this is not Python", quoted(&package.text)))
                .with_remedy("the names of jetset and 'import numpy as np' are built in; a file of your own is loaded by import 'tools' as tools");
            let is_harmless = package.is_any(&["jetset", "warnings", "matplotlib", "pylab"]);
            return if is_harmless || is_numpy { Ok(()) } else { Err(Fault::at(&package.span, error)) };
        }
        if self.sets_a_style_of_python(nodes) {
            return Ok(());
        }
        self.refuse_python(nodes)?;
        if let ([first, header @ .., body], Some(end)) = (nodes, nodes.iter().position(|node| node.is("in")))
            && first.is("for")
            && body.is("{")
            && is_list_of_names(&header[..end - 1])
        {
            return self.unpacking_loop(&header[..end - 1], &header[end..], body);
        }
        self.refuse_assignment_to_slice(nodes)?;
        let targets = &nodes[..nodes.iter().position(|node| node.is("=")).unwrap_or(0)];
        let mut declared = nodes.windows(2).take(2).find(|pair| pair[0].is_any(&["let", "const"])).map(|pair| &pair[1]);
        match targets {
            [name] if name.is_name() && !name.is("this") && !self.is_declared(&name.text) => {
                if self.body().blocks.len() == 1 {
                    self.push(self.declaration(), &name.span);
                    declared = Some(name);
                } else {
                    self.hoist(&name.text);
                }
            }
            _ if is_list_of_names(targets) => return self.unpacking(targets, &nodes[targets.len() + 1..]),
            [owner @ .., dot, _] if dot.is(".") && owner.iter().any(|node| node.is("(")) && owner[0].is_name() => {
                return self.assignment_through_call(owner, &nodes[owner.len()..]);
            }
            _ => {}
        }
        self.plain_statement(nodes, targets.len())?;
        if let [first, .., word, name] = nodes
            && first.is("import")
            && word.is("as")
            && !self.surroundings.is_imported
            && matches!(&self.bodies[..], [script] if script.blocks.len() == 1)
        {
            self.push(format!("; {KEEP_IMPORT}(\"{}\")", name.text), &name.span);
        }
        declared.into_iter().for_each(|name| self.declare(&name.text));
        Ok(())
    }

    /// The statements of a block in which `names` exist already.
    pub fn block_with(&mut self, mut nodes: &[Node], names: HashSet<String>) -> Result<(), Fault> {
        self.body().blocks.push(names);
        while !nodes.is_empty() {
            let (statement, rest) = nodes.split_at(self.statement_length(nodes));
            let (start, semicolon) = (self.pieces.len(), rest.first().filter(|node| node.is(";")));
            if let Some(last) = statement.last() {
                self.statement(statement)?;
                if self.pieces.len() > start && !rest.is_empty() {
                    self.push(";", semicolon.map_or(&last.span, |node| &node.span));
                }
                if self.body().blocks.len() == 1 {
                    let words = self.declaration();
                    let declare = |name: String| Piece {
                        code: format!("{words} {name} = {UNASSIGNED}(\"{name}\");"),
                        span: last.span.clone(),
                        is_glued: false,
                    };
                    let hoisted = std::mem::take(&mut self.body().hoisted);
                    self.pieces.splice(start..start, hoisted.into_iter().map(declare));
                }
            }
            nodes = &rest[usize::from(semicolon.is_some())..];
        }
        self.body().blocks.pop();
        Ok(())
    }

    pub fn block(&mut self, nodes: &[Node]) -> Result<(), Fault> {
        self.block_with(nodes, HashSet::new())
    }

    /// The block of a function or a closure with these parameters.
    pub fn callable(&mut self, nodes: &[Node], parameters: HashSet<String>, is_function: bool) -> Result<(), Fault> {
        self.bodies.push(Body { is_function, ..Body::default() });
        let outcome = self.block_with(nodes, parameters);
        self.bodies.pop();
        outcome
    }
}
