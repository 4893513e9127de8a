//! Builds a term from the leaves up, and keeps the span of each subterm.

use concolog_term::{Atom, Term, VarId};
use rustc_hash::FxHashMap;

use super::{Quotation, Quotes, ReadTerm};
use crate::Span;

/// A finished term that is waiting to become an argument.
pub struct Operand {
    term: Term,
    pub priority: u16,
    /// With the parentheses around it, if any.
    pub span: Span,
    /// Where its subterms begin among the nodes.
    first_node: usize,
    /// Its own node, which is the last of those.
    node: usize,
}

struct Node {
    span: Span,
    first_descendant: usize,
}

#[derive(Default)]
pub struct Tree<'t> {
    pub operands: Vec<Operand>,
    /// One for each subterm so far, in post-order.
    nodes: Vec<Node>,
    /// The nodes of the arguments of each compound that has them in another order than the text.
    reordered: FxHashMap<usize, Vec<usize>>,
    quotations: Vec<Quotation>,
    variables: FxHashMap<&'t str, VarId>,
    names: Vec<(Atom, VarId)>,
    var_count: u32,
}

impl<'t> Tree<'t> {
    pub fn leaf(&mut self, term: Term, span: Span) {
        self.push(term, 0, span, self.nodes.len());
    }

    pub fn variable(&mut self, name: &'t str, span: Span) {
        let fresh = VarId(self.var_count);
        let var = if name == "_" { fresh } else { *self.variables.entry(name).or_insert(fresh) };
        if var == fresh {
            self.var_count += 1;
            self.names.extend((name != "_").then(|| (Atom::new(name), var)));
        }
        self.leaf(Term::Var(var), span);
    }

    pub fn text(&mut self, text: &str, meaning: Quotes, span: Span) {
        let element: fn(char) -> Term = match meaning {
            Quotes::Atom => return self.leaf(Term::atom(text), span),
            Quotes::String => return self.leaf(Term::string(text), span),
            Quotes::Codes => |c| Term::int(u32::from(c).into()),
            Quotes::Chars => |c| Term::atom(&*c.encode_utf8(&mut [0; 4])),
        };
        let first = self.operands.len();
        text.chars().map(element).chain([Term::Nil]).for_each(|term| self.leaf(term, span));
        self.list(first, span);
    }

    /// Makes a compound of the operands from `first` on.
    pub fn compound(&mut self, name: Atom, first: usize, priority: u16, span: Span) {
        let first_node = self.operands.get(first).map_or(self.nodes.len(), |arg| arg.first_node);
        let args: Vec<Term> = self.operands.drain(first..).map(|arg| arg.term).collect();
        self.push(Term::compound(name, args), priority, span, first_node);
    }

    /// Makes a list of the operands from `first` on, of which the last is the tail.
    pub fn list(&mut self, first: usize, span: Span) {
        for head in (first..self.operands.len() - 1).rev() {
            let cell = if head == first { span } else { self.operands[head].span.to(span) };
            self.compound(Atom::CONS, head, 0, cell);
        }
    }

    /// Makes a dict of the operands from `first` on: the tag, and then each key before its value.
    /// The error is a key that comes twice.
    pub fn dict(&mut self, first: usize, span: Span) -> Result<(), Term> {
        let operands = self.operands.split_off(first);
        let (tag, mut pairs) = (&operands[0], Vec::from_iter(operands[1..].chunks_exact(2)));
        pairs.sort_by_key(|pair| &pair[0].term);
        let terms = pairs.iter().map(|pair| (pair[0].term.clone(), pair[1].term.clone()));
        let dict = Term::dict(tag.term.clone(), terms)?;
        let entries = pairs.iter().flat_map(|pair| [pair[1].node, pair[0].node]);
        self.reordered.insert(self.nodes.len(), [tag.node].into_iter().chain(entries).collect());
        self.push(dict, 0, span, tag.first_node);
        Ok(())
    }

    /// Applies a block operator, whose block is the second operand and becomes the first argument.
    pub fn block_operation(&mut self, name: Atom, first: usize, priority: u16, span: Span) {
        let first_node = self.operands[first].first_node;
        self.operands.swap(first, first + 1);
        self.operands[first].first_node = first_node;
        let nodes = self.operands[first..].iter().map(|operand| operand.node).collect();
        self.reordered.insert(self.nodes.len(), nodes);
        self.compound(name, first, priority, span);
    }

    /// Takes the last operand as the syntax of a quasi-quotation, and leaves a new variable there.
    pub fn quotation(&mut self, text: Span, span: Span) {
        let Some(syntax) = self.operands.pop() else { return };
        let (positions, result) = (self.spans_in_pre_order(), VarId(self.var_count));
        self.nodes.truncate(syntax.first_node);
        self.reordered.retain(|&node, _| node < syntax.first_node);
        self.quotations.push(Quotation { syntax: syntax.term, positions, text, result });
        self.variable("_", span);
    }

    pub fn parenthesize(&mut self, span: Span) {
        if let Some(operand) = self.operands.last_mut() {
            (operand.priority, operand.span) = (0, span);
        }
    }

    fn push(&mut self, term: Term, priority: u16, span: Span, first_node: usize) {
        let node = self.nodes.len();
        self.nodes.push(Node { span, first_descendant: first_node });
        self.operands.push(Operand { term, priority, span, first_node, node });
    }

    /// Takes the one operand that is left.
    pub fn finish(mut self, span: Span, comments: Vec<Span>) -> ReadTerm {
        let positions = self.spans_in_pre_order();
        let term = self.operands.swap_remove(0).term;
        let Tree { names, var_count, quotations, .. } = self;
        ReadTerm { term, names, var_count, span, positions, comments, quotations }
    }

    /// Those of the last operand.
    fn spans_in_pre_order(&self) -> Vec<Span> {
        let mut spans = Vec::new();
        let mut pending = vec![self.nodes.len() - 1];
        while let Some(parent) = pending.pop() {
            spans.push(self.nodes[parent].span);
            if let Some(arguments) = self.reordered.get(&parent) {
                pending.extend(arguments.iter().rev());
                continue;
            }
            let mut end = parent;
            while end > self.nodes[parent].first_descendant {
                pending.push(end - 1);
                end = self.nodes[end - 1].first_descendant;
            }
        }
        spans
    }
}
