//! Writes a term from a stack of what is left to do.

use std::borrow::Cow;

use concolog_term::{Atom, Compound, Dict, Term, VarId};
use rustc_hash::FxHashMap;

use super::atomic::{atom_text, format_number, in_quotes};
use super::output::Output;
use super::{WriteOptions, variable_name};
use crate::chars::{is_latin1, is_symbol, is_variable_name};
use crate::operators::{ARGUMENT_PRIORITY, Fixity, MAX_PRIORITY};
use crate::{Op, Operators};

/// Where a term stands.
#[derive(Clone, Copy)]
struct Place {
    priority: u16,
    is_operand: bool,
    depth: usize,
}

impl Place {
    fn operand(self, priority: u16) -> Place {
        Place { priority, is_operand: true, depth: self.depth + 1 }
    }

    fn enclosed(self, priority: u16) -> Place {
        Place { priority, is_operand: false, depth: self.depth + 1 }
    }
}

enum Task<'a> {
    Term(&'a Term, Place),
    /// What follows an element of a list.
    ListRest(&'a Term, Place),
    Infix(&'a str),
    Postfix(&'a str),
    Punctuation(&'static str),
    /// Between a key and its value.
    Colon,
    /// Before braces, which right after a name would make a dict.
    EndOfName,
}

pub struct Writer<'a> {
    operators: &'a Operators,
    options: &'a WriteOptions,
    names: FxHashMap<VarId, &'a Atom>,
    tasks: Vec<Task<'a>>,
    output: Output,
}

impl<'a> Writer<'a> {
    pub fn new(operators: &'a Operators, options: &'a WriteOptions) -> Writer<'a> {
        // Of two names for one variable, the first holds.
        let names = options.variable_names.iter().rev().map(|(name, var)| (*var, name)).collect();
        Writer { operators, options, names, tasks: Vec::new(), output: Output::default() }
    }

    pub fn write(&mut self, term: &'a Term) -> String {
        self.write_at(term, self.options.priority, self.options.operand)
    }

    pub fn write_at(&mut self, term: &'a Term, priority: u16, is_operand: bool) -> String {
        self.term(term, Place { priority, is_operand, depth: 1 });
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Term(term, place) => self.term(term, place),
                Task::ListRest(rest, place) => self.list_rest(rest, place),
                Task::Infix(name) => self.infix_name(name),
                Task::Postfix("[]") => self.token("[]"),
                Task::Postfix(name) => self.token(&self.atom_text(name)),
                Task::EndOfName => self.output.end_name(),
                Task::Colon => self.output.colon(),
                Task::Punctuation(text) => self.output.punctuation(text),
            }
        }
        std::mem::take(&mut self.output).text
    }

    fn term(&mut self, term: &'a Term, place: Place) {
        match term {
            _ if self.is_too_deep(place.depth) => self.token("..."),
            Term::Var(var) => match self.names.get(var) {
                Some(&name) => self.token(name),
                None => self.token(&format!("_{}", var.0)),
            },
            Term::Number(number) => self.token(&self.options.floats.format(number)),
            Term::String(text) if self.options.quoted => {
                self.token(&in_quotes(text, '"', self.options));
            }
            Term::String(text) => self.output.unspaced(text),
            Term::Nil => self.token("[]"),
            Term::Atom(name) => {
                self.parenthesize_if(place.is_operand && self.operators.is_operator(name));
                self.token(&self.atom_text(name));
            }
            Term::Compound(compound) => match term.as_dict() {
                Some(dict) => self.dict(dict, place),
                None => self.compound(compound, place),
            },
        }
    }

    fn dict(&mut self, dict: Dict<'a>, place: Place) {
        let inner = place.enclosed(ARGUMENT_PRIORITY);
        let mut pairs = Vec::from_iter(dict.pairs());
        pairs.sort_by_key(|&(key, _)| key);
        self.tasks.push(Task::Punctuation("}"));
        for (position, (key, value)) in pairs.into_iter().enumerate().rev() {
            self.tasks.extend([Task::Term(value, inner), Task::Colon, Task::Term(key, inner)]);
            self.tasks.extend((position > 0).then_some(Task::Punctuation(self.comma())));
        }
        self.tasks.extend([Task::Punctuation("{"), Task::Term(dict.tag, inner)]);
    }

    fn compound(&mut self, compound: &'a Compound, place: Place) {
        let name = compound.name().as_str();
        match (name, compound.args()) {
            ("[|]", args @ [_, _]) if self.options.list_name.is_some() => {
                match self.options.list_name {
                    Some(".") => self.token("."),
                    _ => self.token(&self.atom_text(name)),
                }
                self.arguments(args, place);
            }
            ("[|]", [head, tail]) => {
                self.token("[");
                self.list_element(head, tail, place);
            }
            ("{}", [content]) if !self.options.canonical => {
                self.token("{");
                self.tasks.push(Task::Punctuation("}"));
                self.tasks.push(Task::Term(content, place.enclosed(MAX_PRIORITY)));
            }
            (_, args) => {
                if let Some(variable) = self.numbered_variable(name, args) {
                    self.token(&variable);
                } else if let Some(op) = self.block_operator(name, args) {
                    self.block_operation(op, args, place);
                } else if let Some(op) = self.operator(name, args.len()) {
                    self.operation(name, op, args, place);
                } else if name == "[]" {
                    self.token(name);
                    self.arguments(args, place);
                } else {
                    self.token(&self.atom_text(name));
                    self.arguments(args, place);
                }
            }
        }
    }

    fn numbered_variable(&self, name: &str, args: &[Term]) -> Option<String> {
        match (self.options.number_vars, name, args) {
            (true, "$VAR", [Term::Atom(name)]) => is_variable_name(name).then(|| name.to_string()),
            (true, "$VAR", [number]) => Some(match number.as_int()? {
                index @ 0.. => variable_name(index.unsigned_abs()),
                index => format!("S_{}", index.unsigned_abs()),
            }),
            _ => None,
        }
    }

    fn operator(&self, name: &str, arity: usize) -> Option<Op> {
        let options = self.options;
        // A dot serves only between two terms, and an escaped name is no longer an operator.
        let is_unreadable = (name == "." && arity != 2) || (options.ascii_only && !name.is_ascii());
        match arity {
            _ if options.ignore_ops || is_unreadable => None,
            1 => self.operators.prefix(name).or_else(|| self.operators.postfix(name)),
            2 => self.operators.infix(name),
            _ => None,
        }
    }

    /// The operator of a term such as `a[1]`, whose first argument is what the brackets hold.
    fn block_operator(&self, name: &str, args: &[Term]) -> Option<Op> {
        let is_block = matches!(
            (name, args.first()?.as_callable()?),
            ("[]", ("[|]", [_, _])) | ("{}", ("{}", [_]))
        );
        let op = self.operator(name, args.len() - 1).filter(|_| is_block);
        op.filter(|op| op.kind.fixity() != Fixity::Prefix)
    }

    fn block_operation(&mut self, op: Op, args: &'a [Term], place: Place) {
        self.parenthesize_if(op.priority > place.priority);
        self.tasks
            .extend(args.get(2).map(|right| Task::Term(right, place.operand(op.right_priority()))));
        self.tasks.push(Task::Term(&args[0], place.enclosed(MAX_PRIORITY)));
        if args[0].as_cons().is_none() && !matches!(args[1], Term::Number(_)) {
            self.tasks.push(Task::EndOfName);
        }
        self.tasks.push(Task::Term(&args[1], place.operand(op.left_priority())));
    }

    fn operation(&mut self, name: &'a str, op: Op, args: &'a [Term], place: Place) {
        self.parenthesize_if(op.priority > place.priority);
        let left = Task::Term(&args[0], place.operand(op.left_priority()));
        let right = Task::Term(&args[args.len() - 1], place.operand(op.right_priority()));
        match op.kind.fixity() {
            Fixity::Prefix => {
                self.output.prefix_operator(&self.atom_text(name));
                self.tasks.push(right);
            }
            Fixity::Infix if name == "." && self.is_lost_after_dot(&args[0], &args[1]) => {
                let right = Task::Term(&args[1], place.operand(MAX_PRIORITY));
                let [open, close] = ["(", ")"].map(Task::Punctuation);
                self.tasks.extend([close, right, open, Task::Infix(name), left]);
            }
            Fixity::Infix => self.tasks.extend([right, Task::Infix(name), left]),
            Fixity::Postfix => self.tasks.extend([Task::Postfix(name), left]),
        }
    }

    /// Whether `right` would make a dot part of a float or of a name, or need a space after it.
    fn is_lost_after_dot(&self, left: &Term, right: &Term) -> bool {
        /// As in `a. $1`. Few operators bind more tightly than the dot.
        const MAX_OPERANDS: usize = 8;
        let operands = std::iter::successors(Some(left), |term| term.args().last());
        let ends_in_number = operands.take(MAX_OPERANDS).any(|it| matches!(it, Term::Number(_)));
        match right.as_dict().map_or(right, |dict| dict.tag) {
            Term::Number(number) => ends_in_number || format_number(number).starts_with('-'),
            Term::Atom(name) if right.args().is_empty() && self.operators.is_operator(name) => {
                false
            }
            first => first.as_callable().is_some_and(|(name, args)| {
                self.operator(name, args.len()).is_some()
                    || self.atom_text(name).starts_with(is_symbol)
            }),
        }
    }

    fn infix_name(&mut self, name: &str) {
        match name {
            "." => self.token("."),
            "," => self.output.punctuation(self.comma()),
            "|" if self.options.spacing_next_argument => self.output.punctuation("| "),
            "|" => self.output.punctuation("|"),
            _ => {
                // SWI-Prolog mirrors a space before the operator, unless its name is beyond Latin-1.
                if self.output.token(&self.atom_text(name)) && is_latin1(name) {
                    self.output.punctuation(" ");
                }
            }
        }
    }

    fn arguments(&mut self, args: &'a [Term], place: Place) {
        self.output.punctuation("(");
        self.tasks.push(Task::Punctuation(")"));
        for (position, arg) in args.iter().enumerate().rev() {
            self.tasks.push(Task::Term(arg, place.enclosed(ARGUMENT_PRIORITY)));
            self.tasks.extend((position > 0).then_some(Task::Punctuation(self.comma())));
        }
    }

    /// Each element of a list counts as one level deeper than the one before it.
    fn list_element(&mut self, head: &'a Term, tail: &'a Term, place: Place) {
        let inner = place.enclosed(ARGUMENT_PRIORITY);
        self.tasks.extend([Task::ListRest(tail, inner), Task::Term(head, inner)]);
    }

    fn list_rest(&mut self, rest: &'a Term, place: Place) {
        match (rest, rest.as_cons()) {
            (Term::Nil, _) => self.output.punctuation("]"),
            _ if self.is_too_deep(place.depth + 1) => self.output.punctuation("|...]"),
            (_, Some((head, tail))) => {
                self.output.punctuation(self.comma());
                self.list_element(head, tail, place);
            }
            (_, None) => {
                self.output.punctuation("|");
                let tail = Task::Term(rest, place.enclosed(ARGUMENT_PRIORITY));
                self.tasks.extend([Task::Punctuation("]"), tail]);
            }
        }
    }

    /// Encloses whatever is written or scheduled next.
    fn parenthesize_if(&mut self, needed: bool) {
        if needed {
            self.token("(");
            self.tasks.push(Task::Punctuation(")"));
        }
    }

    fn token(&mut self, token: &str) {
        self.output.token(token);
    }

    fn is_too_deep(&self, depth: usize) -> bool {
        self.options.max_depth > 0 && depth > self.options.max_depth
    }

    fn comma(&self) -> &'static str {
        if self.options.spacing_next_argument { ", " } else { "," }
    }

    fn atom_text<'n>(&self, name: &'n str) -> Cow<'n, str> {
        match name {
            _ if name == Atom::DICT.as_str() => "C'dict'".into(),
            _ if self.options.quoted => atom_text(name, self.options),
            _ => name.into(),
        }
    }
}
