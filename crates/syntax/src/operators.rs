//! Operator tables.

use std::fmt;
use std::sync::Arc;

use concolog_term::Atom;
use rustc_hash::FxHashMap;

pub(crate) const MAX_PRIORITY: u16 = 1200;
pub(crate) const ARGUMENT_PRIORITY: u16 = 999;

const STANDARD: &[(u16, OpType, &str)] = &[
    (1200, OpType::Xfx, ":- --> =>"),
    (1200, OpType::Fx, ":- ?-"),
    (1150, OpType::Fx, "discontiguous dynamic initialization meta_predicate module_transparent"),
    (1150, OpType::Fx, "multifile public table thread_initialization thread_local volatile"),
    (1105, OpType::Xfy, "|"),
    (1100, OpType::Xfy, ";"),
    (1050, OpType::Xfy, "-> *->"),
    (1000, OpType::Xfy, ","),
    (900, OpType::Fy, r"\+"),
    (800, OpType::Xfx, ":="),
    (700, OpType::Xfx, r"= \= == \== =@= \=@= @< @=< @> @>= =.. is as"),
    (700, OpType::Xfx, r"< =< > >= =:= =\= >:< :<"),
    (600, OpType::Xfy, ":"),
    (500, OpType::Yfx, r"+ - /\ \/"),
    (400, OpType::Yfx, "* / // << >> div mod rdiv rem xor"),
    (200, OpType::Xfx, "**"),
    (200, OpType::Xfy, "^"),
    (200, OpType::Fy, r"+ - \"),
    (100, OpType::Yfx, "."),
    (1, OpType::Fx, "$"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum OpType {
    Xfx,
    Xfy,
    Yfx,
    Fy,
    Fx,
    Xf,
    Yf,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fixity {
    Prefix,
    Infix,
    Postfix,
}

impl OpType {
    pub fn from_name(name: &str) -> Option<OpType> {
        use OpType::*;
        [Xfx, Xfy, Yfx, Fy, Fx, Xf, Yf].into_iter().find(|kind| kind.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            OpType::Xfx => "xfx",
            OpType::Xfy => "xfy",
            OpType::Yfx => "yfx",
            OpType::Fy => "fy",
            OpType::Fx => "fx",
            OpType::Xf => "xf",
            OpType::Yf => "yf",
        }
    }

    pub(crate) fn fixity(self) -> Fixity {
        match self {
            OpType::Fy | OpType::Fx => Fixity::Prefix,
            OpType::Xfx | OpType::Xfy | OpType::Yfx => Fixity::Infix,
            OpType::Xf | OpType::Yf => Fixity::Postfix,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Op {
    pub priority: u16,
    pub kind: OpType,
}

impl Op {
    /// The highest priority that the left operand may have.
    pub(crate) fn left_priority(self) -> u16 {
        self.priority - u16::from(!matches!(self.kind, OpType::Yfx | OpType::Yf))
    }

    /// The highest priority that the right operand may have.
    pub(crate) fn right_priority(self) -> u16 {
        self.priority - u16::from(!matches!(self.kind, OpType::Xfy | OpType::Fy))
    }
}

/// Why `op/3` refuses a definition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OpError {
    /// `domain_error(operator_priority, Priority)`
    Priority,
    /// `permission_error(modify, operator, ',')`
    Comma,
    /// `permission_error(create, operator, '|')`
    Bar,
}

impl fmt::Display for OpError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            OpError::Priority => "an operator's priority must be between 0 and 1200",
            OpError::Comma => "the comma operator cannot be changed",
            OpError::Bar => "`|` can only be an infix operator with a priority above 1000",
        })
    }
}

impl std::error::Error for OpError {}

/// A table of operators, cheap to clone. The default is the one that SWI-Prolog starts with.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Operators(Arc<FxHashMap<Atom, [Option<Op>; 3]>>);

impl Default for Operators {
    fn default() -> Operators {
        let mut operators = Operators::none();
        for &(priority, kind, names) in STANDARD {
            names.split(' ').for_each(|name| operators.set(priority, kind, name));
        }
        operators
    }
}

impl Operators {
    pub fn none() -> Operators {
        Operators(Arc::default())
    }

    /// Does what `op/3` does. Priority 0 removes the operator.
    pub fn define(&mut self, priority: u16, kind: OpType, name: &str) -> Result<(), OpError> {
        let suits_bar = kind.fixity() == Fixity::Infix && !(1..=1000).contains(&priority);
        match name {
            _ if priority > MAX_PRIORITY => return Err(OpError::Priority),
            "," => return Err(OpError::Comma),
            "|" if !suits_bar => return Err(OpError::Bar),
            _ => self.set(priority, kind, name),
        }
        Ok(())
    }

    fn set(&mut self, priority: u16, kind: OpType, name: &str) {
        let table = Arc::make_mut(&mut self.0);
        let ops = table.entry(Atom::new(name)).or_default();
        ops[kind.fixity() as usize] = (priority > 0).then_some(Op { priority, kind });
        if ops.iter().all(Option::is_none) {
            table.remove(name);
        }
    }

    pub fn prefix(&self, name: &str) -> Option<Op> {
        self.0.get(name)?[Fixity::Prefix as usize]
    }

    pub fn infix(&self, name: &str) -> Option<Op> {
        self.0.get(name)?[Fixity::Infix as usize]
    }

    pub fn postfix(&self, name: &str) -> Option<Op> {
        self.0.get(name)?[Fixity::Postfix as usize]
    }

    pub fn is_operator(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    /// All the operators, by name, and for each name prefix before infix before postfix.
    pub fn iter(&self) -> impl Iterator<Item = (&Atom, Op)> {
        let mut entries: Vec<_> = self.0.iter().collect();
        entries.sort_unstable_by_key(|(name, _)| *name);
        entries.into_iter().flat_map(|(name, ops)| ops.iter().flatten().map(move |op| (name, *op)))
    }
}
