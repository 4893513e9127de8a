//! An operator-precedence parser with its own stack.
//!
//! Operators wait on a stack until one of a higher priority, or the end of the expression, applies
//! them. A prefix operator that turns out to have no operand is taken as an atom.

use concolog_term::{Atom, Term};

use super::ReadTerm;
use super::error::{Fault, SyntaxError};
use super::lexer::{Lexer, Token};
use super::tree::Tree;
use crate::operators::{Fixity, MAX_PRIORITY};
use crate::{Op, Operators, Span};

/// The priority at which an expression ends, above that of every operator.
const END_PRIORITY: u16 = MAX_PRIORITY + 1;

enum Bracket {
    Parentheses,
    Braces,
    Arguments(Atom),
    List,
    ListTail,
    /// Its first operand is the tag.
    Dict,
    /// The syntax of a quasi-quotation.
    Quotation,
}

impl Bracket {
    fn characters(&self) -> (char, char) {
        match self {
            Bracket::Parentheses | Bracket::Arguments(_) => ('(', ')'),
            Bracket::Braces | Bracket::Dict => ('{', '}'),
            Bracket::Quotation => ('{', '|'),
            Bracket::List | Bracket::ListTail => ('[', ']'),
        }
    }
}

/// An open bracket, and how high the stacks were when it opened.
struct Frame {
    bracket: Bracket,
    /// With the functor's name, if there is one.
    opening: Span,
    first_operand: usize,
    first_waiting: usize,
    /// The operator that the brackets are, as in `a[1]` once `[]` is one.
    block: Option<Waiting>,
}

struct Waiting {
    name: Atom,
    op: Op,
    span: Span,
    /// What its brackets hold is an operand too.
    is_block: bool,
}

pub struct Parser<'p, 't> {
    lexer: &'p mut Lexer<'t>,
    operators: &'p Operators,
    needs_full_stop: bool,
    tree: Tree<'t>,
    frames: Vec<Frame>,
    waiting: Vec<Waiting>,
    expects_term: bool,
}

type Step = Result<(), SyntaxError>;

impl<'p, 't> Parser<'p, 't> {
    pub fn new(lexer: &'p mut Lexer<'t>, operators: &'p Operators, needs_full_stop: bool) -> Self {
        Parser {
            lexer,
            operators,
            needs_full_stop,
            tree: Tree::default(),
            frames: Vec::new(),
            waiting: Vec::new(),
            expects_term: true,
        }
    }

    pub fn clause(mut self) -> Result<ReadTerm, SyntaxError> {
        let mut whole = Span::new(self.lexer.offset(), self.lexer.offset());
        loop {
            let (token, span) = self.lexer.next(self.expects_term)?;
            if !matches!(token, Token::EndOfText) {
                whole.end = span.end;
            }
            match token {
                Token::Name { name, may_be_operator } => self.name(name, may_be_operator, span)?,
                Token::Variable(name) => self.variable(name, span)?,
                Token::Number(number) => self.operand(span)?.leaf(number.into(), span),
                Token::Text(text, meaning) => self.operand(span)?.text(&text, meaning, span),
                Token::Open('(') => self.open(Bracket::Parentheses, span)?,
                Token::Open(open) if !self.expects_term => self.open_block(open, span)?,
                Token::Open('[') => self.open(Bracket::List, span)?,
                Token::Open(_) => self.open(Bracket::Braces, span)?,
                Token::OpenQuotation => self.open(Bracket::Quotation, span)?,
                Token::QuotationText => self.close('|', span)?,
                Token::Close(close) => self.close(close, span)?,
                Token::Comma => self.separator(',', span)?,
                Token::Bar => self.separator('|', span)?,
                Token::EndOfText if self.needs_full_stop => {
                    return Err(Fault::MissingFullStop.at(whole));
                }
                Token::FullStop | Token::EndOfText => {
                    self.end_clause(span)?;
                    return Ok(self.tree.finish(whole, std::mem::take(&mut self.lexer.comments)));
                }
            }
        }
    }

    /// Checks that a term may stand here, and gives the tree to add it to.
    fn operand(&mut self, span: Span) -> Result<&mut Tree<'t>, SyntaxError> {
        if !self.expects_term {
            return Err(Fault::OperatorExpected.at(span));
        }
        self.expects_term = false;
        Ok(&mut self.tree)
    }

    fn variable(&mut self, name: &'t str, span: Span) -> Step {
        self.operand(span)?.variable(name, span);
        if self.lexer.eat("{") { self.open_dict(span) } else { Ok(()) }
    }

    /// Goes on after the `{` that follows the last operand, which is the tag.
    fn open_dict(&mut self, tag: Span) -> Step {
        self.frames.push(Frame {
            bracket: Bracket::Dict,
            opening: Span::new(tag.start, tag.end + 1),
            first_operand: self.tree.operands.len() - 1,
            first_waiting: self.waiting.len(),
            block: None,
        });
        match self.lexer.next(true)? {
            (Token::Close('}'), closing) => self.close('}', closing),
            first => self.key(first),
        }
    }

    /// Reads a key of a dict from its first token on, and the colon after it.
    fn key(&mut self, (token, span): (Token, Span)) -> Step {
        let key = match token {
            Token::Name { name, .. } => Term::Atom(name),
            Token::Number(number) => number.into(),
            Token::Open('[') if self.lexer.eat("]") => Term::Nil,
            Token::Open('{') if self.lexer.eat("}") => Term::atom("{}"),
            _ => return Err(Fault::KeyExpected.at(span)),
        };
        if !key.is_dict_key() {
            return Err(Fault::KeyDomain.at(span));
        }
        self.tree.leaf(key, Span::new(span.start, self.lexer.offset()));
        self.expects_term = true;
        match self.lexer.next(false)? {
            (Token::Name { name, .. }, _) if name.as_str() == ":" => Ok(()),
            (_, span) => Err(Fault::ColonExpected.at(span)),
        }
    }

    fn name(&mut self, name: Atom, may_be_operator: bool, span: Span) -> Step {
        if self.expects_term {
            if self.lexer.eat("(") {
                return self.open(Bracket::Arguments(name), Span::new(span.start, span.end + 1));
            }
            let is_solo = may_be_operator && matches!(name.as_str(), "!" | ";");
            if !is_solo && self.lexer.eat("{") {
                self.operand(span)?.leaf(Term::Atom(name), span);
                return self.open_dict(span);
            }
        }
        if !(may_be_operator && self.shift_operator(&name, span)?) {
            self.operand(span)?.leaf(Term::Atom(name), span);
        }
        Ok(())
    }

    fn separator(&mut self, separator: char, span: Span) -> Step {
        match (self.frames.last_mut().map(|frame| &mut frame.bracket), separator) {
            (Some(Bracket::ListTail), _) => return Err(Fault::ListTail.at(span)),
            (Some(Bracket::Arguments(_) | Bracket::List), ',') => {}
            (Some(Bracket::Dict), ',') => {
                self.end_expression(Fault::BarePunctuation(separator), span)?;
                let next = self.lexer.next(true)?;
                return self.key(next);
            }
            (Some(list @ Bracket::List), _) => *list = Bracket::ListTail,
            (_, '|') if self.expects_term => return Err(Fault::BarePunctuation('|').at(span)),
            _ => {
                let name = Atom::new(if separator == ',' { "," } else { "|" });
                let shifted = self.shift_operator(&name, span)?;
                return if shifted {
                    Ok(())
                } else {
                    Err(Fault::BarePunctuation(separator).at(span))
                };
            }
        }
        self.end_expression(Fault::BarePunctuation(separator), span)?;
        self.expects_term = true;
        Ok(())
    }

    fn open(&mut self, bracket: Bracket, opening: Span) -> Step {
        let first_operand = self.operand(opening)?.operands.len();
        let first_waiting = self.waiting.len();
        self.frames.push(Frame { bracket, opening, first_operand, first_waiting, block: None });
        self.expects_term = true;
        Ok(())
    }

    /// Brackets that follow a term can only be an operator.
    fn open_block(&mut self, open: char, span: Span) -> Step {
        let (name, bracket) =
            if open == '[' { ("[]", Bracket::List) } else { ("{}", Bracket::Braces) };
        let op = self.operators.infix(name).or_else(|| self.operators.postfix(name));
        let op = op.ok_or_else(|| Fault::OperatorExpected.at(span))?;
        if self.lexer.eat(&name[1..]) {
            return self
                .shift_operator(&name.into(), Span::new(span.start, span.end + 1))
                .map(drop);
        }
        self.reduce(op.left_priority())?;
        self.expects_term = true;
        self.open(bracket, span)?;
        if let Some(frame) = self.frames.last_mut() {
            frame.block = Some(Waiting { name: name.into(), op, span, is_block: true });
        }
        Ok(())
    }

    fn close(&mut self, close: char, closing: Span) -> Step {
        let unexpected = || Fault::UnexpectedClose(close).at(closing);
        let frame = self.frames.last().filter(|frame| frame.bracket.characters().1 == close);
        let frame = frame.ok_or_else(unexpected)?;
        let is_empty = frame.first_operand == self.tree.operands.len()
            && frame.first_waiting == self.waiting.len()
            && !matches!(frame.bracket, Bracket::Parentheses | Bracket::Quotation);
        if !is_empty {
            self.end_expression(Fault::TermExpected(close), closing)?;
        }
        let frame = self.frames.pop().ok_or_else(unexpected)?;
        let (first, span) = (frame.first_operand, frame.opening.to(closing));
        self.expects_term = false;
        match frame.bracket {
            // After an operand, as in `a[]`, they name no compound.
            Bracket::List if is_empty && frame.block.is_some() => self.tree.leaf(Term::Nil, span),
            Bracket::Braces if is_empty && frame.block.is_some() => {
                self.tree.leaf(Term::atom("{}"), span)
            }
            Bracket::List if is_empty => self.empty_brackets("[]", Term::Nil, span)?,
            Bracket::Braces if is_empty => self.empty_brackets("{}", Term::atom("{}"), span)?,
            Bracket::Parentheses => self.tree.parenthesize(span),
            Bracket::Braces => self.tree.compound(Atom::new("{}"), first, 0, span),
            Bracket::Arguments(name) => self.tree.compound(name, first, 0, span),
            Bracket::Dict => {
                self.tree.dict(first, span).map_err(|key| Fault::DuplicateKey(key).at(span))?;
            }
            Bracket::Quotation => {
                self.tree.quotation(Span::new(closing.start + 2, closing.end - 2), span);
            }
            Bracket::ListTail => self.tree.list(first, span),
            Bracket::List => {
                self.tree.leaf(Term::Nil, closing);
                self.tree.list(first, span);
            }
        }
        frame.block.map_or(Ok(()), |operator| self.follow_term(operator))
    }

    /// `[]` and `{}` are constants, or the names of compounds.
    fn empty_brackets(&mut self, name: &str, constant: Term, span: Span) -> Step {
        if self.lexer.eat("(") {
            self.expects_term = true;
            return self.open(Bracket::Arguments(name.into()), Span::new(span.start, span.end + 1));
        }
        self.tree.leaf(constant, span);
        Ok(())
    }

    fn end_clause(&mut self, stop: Span) -> Step {
        match self.frames.last() {
            Some(Frame { bracket, opening, .. }) => {
                let span = Span::new(opening.end - 1, opening.end);
                Err(Fault::UnclosedBracket(bracket.characters().0).at(span))
            }
            None => self.end_expression(Fault::TermExpected('.'), stop),
        }
    }

    /// Leaves the expression that ends here as one operand.
    fn end_expression(&mut self, if_empty: Fault, end: Span) -> Step {
        self.settle_operator(END_PRIORITY)?;
        if self.expects_term {
            return Err(match self.innermost_waiting() {
                Some(last) => Fault::MissingOperand(last.name.clone()).at(last.span),
                None => if_empty.at(end),
            });
        }
        self.reduce(END_PRIORITY)
    }

    /// Takes the name as an operator, if it can be one here.
    fn shift_operator(&mut self, name: &Atom, span: Span) -> Result<bool, SyntaxError> {
        if !self.operators.is_operator(name) {
            return Ok(false);
        }
        if self.expects_term
            && let Some(op) = self.operators.prefix(name)
        {
            self.waiting.push(Waiting { name: name.clone(), op, span, is_block: false });
            return Ok(true);
        }
        for op in [self.operators.infix(name), self.operators.postfix(name)].into_iter().flatten() {
            self.settle_operator(op.left_priority())?;
            if self.expects_term {
                continue;
            }
            self.reduce(op.left_priority())?;
            self.follow_term(Waiting { name: name.clone(), op, span, is_block: false })?;
            return Ok(true);
        }
        Ok(false)
    }

    /// Takes an infix or a postfix operator, once its left operand is complete.
    fn follow_term(&mut self, operator: Waiting) -> Step {
        self.expects_term = operator.op.kind.fixity() == Fixity::Infix;
        if !self.expects_term {
            return self.apply(operator);
        }
        self.waiting.push(operator);
        Ok(())
    }

    fn innermost_waiting(&self) -> Option<&Waiting> {
        self.waiting[self.frames.last().map_or(0, |frame| frame.first_waiting)..].last()
    }

    fn pop_waiting_if(&mut self, accept: impl Fn(&Waiting) -> bool) -> Option<Waiting> {
        self.innermost_waiting().filter(|last| accept(last))?;
        self.waiting.pop()
    }

    /// Finds another reading for an operator below `priority` whose right operand did not come:
    /// a prefix operator is an atom, and an infix operator may be a postfix one.
    fn settle_operator(&mut self, priority: u16) -> Step {
        if !self.expects_term {
            return Ok(());
        }
        let Some(last) = self.pop_waiting_if(|last| last.op.priority < priority) else {
            return Ok(());
        };
        if last.op.kind.fixity() == Fixity::Prefix {
            self.operand(last.span)?.leaf(Term::Atom(last.name), last.span);
        } else if let Some(op) = self.operators.postfix(&last.name) {
            self.expects_term = false;
            self.apply(Waiting { op, ..last })?;
        } else {
            self.waiting.push(last);
        }
        Ok(())
    }

    /// Applies the waiting operators up to `priority`.
    fn reduce(&mut self, priority: u16) -> Step {
        while let Some(last) = self.pop_waiting_if(|last| last.op.priority <= priority) {
            self.apply(last)?;
        }
        Ok(())
    }

    fn apply(&mut self, Waiting { name, op, span, is_block }: Waiting) -> Step {
        let limits: &[u16] = match op.kind.fixity() {
            Fixity::Prefix => &[op.right_priority()],
            Fixity::Infix if is_block => &[op.left_priority(), 0, op.right_priority()],
            Fixity::Postfix if is_block => &[op.left_priority(), 0],
            Fixity::Infix => &[op.left_priority(), op.right_priority()],
            Fixity::Postfix => &[op.left_priority()],
        };
        let first = self.tree.operands.len() - limits.len();
        let mut whole = span;
        for (operand, &limit) in self.tree.operands[first..].iter().zip(limits) {
            if operand.priority > limit {
                return Err(Fault::PriorityClash(name).at(operand.span));
            }
            whole = Span::new(whole.start.min(operand.span.start), whole.end.max(operand.span.end));
        }
        if is_block {
            self.tree.block_operation(name, first, op.priority, whole);
        } else {
            self.tree.compound(name, first, op.priority, whole);
        }
        Ok(())
    }
}
