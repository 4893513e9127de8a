//! The path condition of one run.

use concolog_term::{Term, Type, VarId};

use crate::{Guard, Operand, Operation};

/// An argument of the goal that the search may vary. The nth input is the shared variable n.
#[derive(Clone, Debug)]
pub struct Input {
    /// A `+` argument must be ground. An open (`?`) one may hold variables, shared with other open
    /// inputs. Open inputs occur only on paths whose guards are all patterns.
    pub ground: bool,
    /// Every value must be of this type. It is `Type::ANY` for an open input.
    pub declared: Type,
    /// Where the path leaves a choice, values are taken from this type.
    pub preferred: Type,
}

/// What a step makes true of the rest of the path. A shared variable that a fact is the first to
/// name is new, and ground.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fact {
    /// The variable is this constant, or this compound of shared variables and constants.
    Shape(VarId, Term),
    /// The variable is the result of an operation, which raises no error, on numbers.
    Value(VarId, Operation, Vec<Operand>),
    /// `text`, an atom or a string, is spelled by `codes`: a variable, or a list of variables and codes.
    Spelling { text: VarId, codes: Term },
    /// `chars` is the list of one-character atoms whose codes are the list `codes`.
    Chars { chars: VarId, codes: VarId },
    /// `compound =.. [name|arguments]`, with at least one argument.
    Parts { compound: VarId, name: VarId, arguments: VarId },
    /// The guard has this outcome, and is not to be flipped.
    Assume(Guard, bool),
    /// The variable, which is no number, has been evaluated. The path does not tell the terms that
    /// have a value, such as `pi`, from those that raise an error.
    Evaluated(VarId),
}

/// Counts the calls and tests of a run. Two runs on the same path agree on it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Moment(pub u64);

/// A place in the code. Two steps with the same site are the same call or test of the program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Site {
    /// The latest goal of the user's program, as an index into its call sites.
    pub goal: Option<u32>,
    /// Tells apart the calls and tests that this goal leads to in libraries and built-ins.
    pub detail: u32,
}

/// A guard, and how it came out in this run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Branch {
    pub guard: Guard,
    pub held: bool,
    /// Names what the guard protects: a clause, or the success of a test. It is the same in every run.
    pub target: u32,
}

impl Branch {
    /// Set in the target of a clause that has no label. A test's target is 0.
    pub const UNLABELLED: u32 = 1 << 31;

    pub fn is_of_labelled_clause(&self) -> bool {
        (1..Branch::UNLABELLED).contains(&self.target)
    }
}

/// A call, with one branch for each clause that may or may not match; or a test, with one branch.
///
/// A step with no branch only carries facts. Its guards name no variable that its own facts introduce.
#[derive(Clone, Debug)]
pub struct Step {
    pub moment: Moment,
    pub site: Site,
    pub branches: Vec<Branch>,
    /// True once the branches have come out as recorded.
    pub facts: Vec<Fact>,
}

#[derive(Clone, Debug, Default)]
pub struct Path {
    pub inputs: Vec<Input>,
    /// The value in this run of each shared variable, the inputs first. The variables in an open
    /// input's value are the goal's own, and are not shared variables.
    pub values: Vec<Term>,
    pub steps: Vec<Step>,
}
