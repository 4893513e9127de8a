//! Compiles a clause, with its control constructs.

use concolog_program::{BranchKind, BranchPoint, CallSite, Label, Rule};
use concolog_term::{Term, VarId};
use rustc_hash::FxHashMap;

use super::determinism::split_guard;
use super::integers::relation_named;
use super::{Code, Entry, FRAME_HEADER, Instruction, MAX_ARITY, Pc, Register, Slot};
use crate::database::Database;
use crate::store::{Functor, Store, Symbol};

/// The compiler recurses into disjunctions and conditions, but not along a conjunction.
const MAX_NESTING: usize = 2000;

#[derive(Debug)]
pub(crate) enum CompileError {
    NotCallable,
    TooManyArguments,
    TooDeep,
}

/// Where a goal stands in its clause.
#[derive(Clone, Copy)]
pub(super) struct Context {
    pub module: Symbol,
    /// Nothing follows it in the clause.
    pub last: bool,
    /// Inside a condition, a cut goes back to the level saved in this slot.
    pub condition: Option<Slot>,
    pub nesting: usize,
}

pub(crate) struct Compiler<'m> {
    pub(super) store: &'m mut Store,
    pub(super) code: &'m mut Code,
    pub(super) database: &'m mut Database,
    /// The label of a clause that is to be instrumented.
    instrumented: Option<Label>,
    /// The branch point that each of its ends covers.
    completion: Option<u32>,
    pub(super) occurrences: Vec<u32>,
    pub(super) seen: Vec<bool>,
    pub(super) frame_size: Slot,
    pub(super) temporaries: Vec<Slot>,
    pub(super) literal_slots: Vec<Slot>,
}

/// The ISO built-ins that succeed or fail once and bind nothing. No program can redefine them.
fn is_test(goal: &Term) -> bool {
    match goal.as_callable() {
        Some(("==" | "\\==" | "@<" | "@>" | "@=<" | "@>=" | "\\=", [_, _])) => true,
        Some((name, [_, _])) => relation_named(name).is_some(),
        Some((name, [_])) => [
            "var", "nonvar", "atom", "number", "atomic", "compound", "integer", "float",
            "callable", "ground",
        ]
        .contains(&name),
        _ => false,
    }
}

/// Whether the goal is there to fail or to throw, as `type_error(list, X)` is.
fn never_succeeds(goal: &Term) -> bool {
    let name = goal.as_callable().map_or("", |(name, _)| name);
    ["fail", "false", "throw", "halt"].contains(&name) || name.ends_with("_error")
}

impl<'m> Compiler<'m> {
    pub fn new(
        store: &'m mut Store,
        code: &'m mut Code,
        database: &'m mut Database,
        instrumented: Option<Label>,
    ) -> Self {
        let (occurrences, seen, temporaries, literal_slots) = Default::default();
        Compiler {
            store,
            code,
            database,
            instrumented,
            completion: None,
            occurrences,
            seen,
            frame_size: 0,
            temporaries,
            literal_slots,
        }
    }

    /// Compiles a clause whose goals belong to `module`. The ids of its variables must be small.
    pub fn clause(mut self, rule: &Rule, module: Symbol) -> Result<Entry, CompileError> {
        let parts = [&rule.head, &rule.body].into_iter().chain(&rule.guard);
        self.occurrences = vec![0; parts.clone().map(Term::var_limit).max().unwrap_or(0) as usize];
        for var in parts.flat_map(Term::var_occurrences) {
            self.occurrences[var.index()] += 1;
        }
        self.seen = vec![false; self.occurrences.len()];
        self.frame_size = FRAME_HEADER + self.occurrences.len() as Slot;
        let start = self.here();
        for (register, arg) in registers(rule.head.args())? {
            self.get(arg, register);
        }
        self.emit(Instruction::Neck);
        let context = Context { module, last: true, condition: None, nesting: 0 };
        if let Some(guard) = &rule.guard {
            self.emit(Instruction::Subsumed);
            let (patterns, tests) = split_guard(&rule.head, guard);
            for pattern in patterns {
                self.goal(pattern, Context { last: false, ..context })?;
                self.emit(Instruction::Subsumed);
            }
            self.goals(&tests, Context { last: false, ..context })?;
            self.emit(Instruction::Cut);
        }
        self.cover(&rule.head, BranchKind::Entered);
        if rule
            .body
            .conjuncts()
            .into_iter()
            .rev()
            .find(|goal| !matches!(goal.as_callable(), Some(("=", _))))
            .is_some_and(never_succeeds)
        {
            self.cover(&rule.head, BranchKind::Completed);
        } else {
            self.completion = self.branch_point(&rule.head, BranchKind::Completed);
        }
        self.body(&rule.body, context)?;
        Ok(Entry { start, frame_size: self.frame_size })
    }

    fn body(&mut self, body: &Term, context: Context) -> Result<(), CompileError> {
        self.goals(&body.conjuncts(), context)
    }

    pub(super) fn goals(&mut self, goals: &[&Term], context: Context) -> Result<(), CompileError> {
        if context.nesting > MAX_NESTING {
            return Err(CompileError::TooDeep);
        }
        for (position, goal) in goals.iter().enumerate() {
            if context.last && matches!(goal.as_callable(), Some(("$", []))) {
                return self.determinate_rest(&goals[position + 1..], context);
            }
            let last = context.last && position + 1 == goals.len();
            self.goal(goal, Context { last, nesting: context.nesting + 1, ..context })?;
        }
        Ok(())
    }

    fn goal(&mut self, goal: &Term, context: Context) -> Result<(), CompileError> {
        let Some((name, args)) = goal.as_callable() else {
            return match goal {
                Term::Var(_) => self.goal(&Term::compound("call", [goal.clone()]), context),
                _ => Err(CompileError::NotCallable),
            };
        };
        match (name, args) {
            (";" | "|" | "->" | "*->", [_, _]) | ("\\+", [_]) => {
                return self.branching(goal, context);
            }
            (":", [Term::Atom(module), inner]) => {
                let module = self.store.symbols.intern(module);
                return self.body(inner, Context { module, ..context });
            }
            (":", [_, _]) => return self.call(&Term::compound("call", [goal.clone()]), context),
            ("true", []) => {}
            ("fail" | "false", []) => self.emit(Instruction::Fail),
            ("!", []) => self.emit(
                context.condition.map_or(Instruction::Cut, |level| Instruction::CutTo(level, 1)),
            ),
            ("=", [left, right]) => {
                self.site(goal);
                self.put(left, 0);
                self.put(right, 1);
                self.emit(Instruction::Unify);
            }
            _ if self.instrumented.is_some() && is_test(goal) => {
                let failure = self.guarded_test(goal, context)?;
                let over = self.placeholder();
                self.land_failure(failure, goal);
                self.emit(Instruction::Fail);
                self.land(over, Instruction::Jump);
            }
            _ => return self.call(goal, context),
        }
        self.finish(context);
        Ok(())
    }

    pub(super) fn finish(&mut self, context: Context) {
        if context.last {
            self.code.instructions.extend(self.completion.map(Instruction::Cover));
            self.emit(Instruction::Return);
        }
    }

    fn call(&mut self, goal: &Term, context: Context) -> Result<(), CompileError> {
        let (name, args) = goal.as_callable().ok_or(CompileError::NotCallable)?;
        self.site(goal);
        let short_cut = self.integer_short_cut(name, args);
        for (register, arg) in registers(args)? {
            self.put(arg, register);
        }
        let functor = Functor::new(self.store.symbols.intern(name), args.len());
        // SWI-Prolog compiles these two tests in line, even where the program defines their names.
        let is_inlined = matches!((name, args), ("string" | "rational", [Term::Var(_)]));
        let module = if is_inlined { Symbol::SYSTEM } else { context.module };
        let predicate = self.database.predicate_id(module, functor);
        if let Some(completion) = self.completion.filter(|_| context.last) {
            let choice = self.placeholder();
            self.emit(Instruction::Call(predicate));
            short_cut.into_iter().for_each(|jump| self.land(jump, Instruction::Jump));
            self.finish(context);
            self.code.instructions[choice as usize] = Instruction::Await(completion, self.here());
            self.emit(Instruction::LastCall(predicate));
            return Ok(());
        }
        self.emit(if context.last {
            Instruction::LastCall(predicate)
        } else {
            Instruction::Call(predicate)
        });
        if let Some(jump) = short_cut {
            self.land(jump, if context.last { |_| Instruction::Return } else { Instruction::Jump });
        }
        Ok(())
    }

    /// Emits a test whose failure jumps to where [`Compiler::land_failure`] is called.
    fn guarded_test(&mut self, test: &Term, context: Context) -> Result<Pc, CompileError> {
        let failure = self.placeholder();
        self.call(test, Context { last: false, ..context })?;
        self.emit(Instruction::Passed);
        self.cover(test, BranchKind::Succeeds);
        Ok(failure)
    }

    fn land_failure(&mut self, failure: Pc, test: &Term) {
        self.land(failure, Instruction::OnFailure);
        self.cover(test, BranchKind::Fails);
    }

    /// A disjunction, an if-then-else or a negation.
    fn branching(&mut self, construct: &Term, context: Context) -> Result<(), CompileError> {
        self.initialise_escaping(construct);
        let (fail, succeed) = (Term::atom("fail"), Term::atom("true"));
        let (first, second) = match construct.as_callable() {
            Some((";" | "|", [first, second])) => (first, second),
            Some(("\\+", _)) => (construct, &succeed),
            _ => (construct, &fail),
        };
        let seen = self.seen.clone();
        let end = match first.as_callable() {
            Some(("->", [condition, then])) => self.if_then(condition, then, false, context)?,
            Some(("*->", [condition, then])) => self.if_then(condition, then, true, context)?,
            Some(("\\+", [goal])) if std::ptr::eq(first, construct) => {
                self.if_then(goal, &fail, false, context)?
            }
            _ => self.first_alternative(first, second, context)?,
        };
        self.seen.clone_from(&seen);
        self.body(second, context)?;
        self.seen = seen;
        self.land(end, Instruction::Jump);
        Ok(())
    }

    /// Emits all that comes before the second alternative. Gives the jump over it.
    fn first_alternative(
        &mut self,
        first: &Term,
        second: &Term,
        context: Context,
    ) -> Result<Pc, CompileError> {
        let retry = self.placeholder();
        self.cover(first, BranchKind::Taken);
        self.body(first, context)?;
        let end = self.placeholder();
        self.land(retry, Instruction::Try);
        if !matches!(second.as_callable(), Some((";", [_, _]))) {
            self.cover(second, BranchKind::Taken);
        }
        Ok(end)
    }

    /// Emits all that comes before the else branch. Gives the jump over it.
    fn if_then(
        &mut self,
        condition: &Term,
        then: &Term,
        soft: bool,
        context: Context,
    ) -> Result<Pc, CompileError> {
        let tests = condition.conjuncts();
        if tests.iter().all(|test| is_test(test)) {
            return self.tests_then(&tests, then, context);
        }
        let level = self.new_slot();
        self.emit(Instruction::SaveLevel(level));
        let retry = self.placeholder();
        self.body(condition, Context { last: false, condition: Some(level), ..context })?;
        self.emit(if soft { Instruction::SoftCut(level) } else { Instruction::CutTo(level, 0) });
        self.cover(condition, BranchKind::Succeeds);
        self.body(then, context)?;
        let end = self.placeholder();
        self.land(retry, Instruction::Try);
        self.cover(condition, BranchKind::Fails);
        Ok(end)
    }

    /// A condition that is only tests needs no choice point.
    fn tests_then(
        &mut self,
        tests: &[&Term],
        then: &Term,
        context: Context,
    ) -> Result<Pc, CompileError> {
        let failures = tests
            .iter()
            .map(|test| self.guarded_test(test, context))
            .collect::<Result<Vec<Pc>, _>>()?;
        self.body(then, context)?;
        let end = self.placeholder();
        let mut to_else = Vec::new();
        for (position, (failure, test)) in failures.into_iter().zip(tests).enumerate() {
            if position > 0 {
                to_else.push(self.placeholder());
            }
            self.land_failure(failure, test);
        }
        for jump in to_else {
            self.land(jump, Instruction::Jump);
        }
        Ok(end)
    }

    /// A variable that is also used outside the construct must have a value whichever branch runs.
    fn initialise_escaping(&mut self, construct: &Term) {
        let mut inside: FxHashMap<VarId, u32> = FxHashMap::default();
        for var in construct.var_occurrences() {
            *inside.entry(var).or_default() += 1;
        }
        for var in construct.var_occurrences() {
            if inside[&var] < self.occurrences[var.index()] && self.see(var) {
                self.emit(Instruction::NewVar(Self::slot_of(var)));
            }
        }
    }

    fn branch_point(&mut self, goal: &Term, kind: BranchKind) -> Option<u32> {
        let clause = self.instrumented?;
        self.code.branches.push(BranchPoint { clause, goal: goal.clone(), kind });
        Some(self.code.branches.len() as u32 - 1)
    }

    fn cover(&mut self, goal: &Term, kind: BranchKind) {
        let point = self.branch_point(goal, kind);
        self.code.instructions.extend(point.map(Instruction::Cover));
    }

    fn site(&mut self, goal: &Term) {
        if let Some(clause) = self.instrumented {
            self.emit(Instruction::At(self.code.sites.len() as u32));
            self.code.sites.push(CallSite { clause, goal: goal.clone() });
        }
    }

    pub(super) fn here(&self) -> Pc {
        self.code.instructions.len() as Pc
    }

    pub(super) fn emit(&mut self, instruction: Instruction) {
        self.code.instructions.push(instruction);
    }

    /// Leaves room for a jump whose target is still to come.
    pub(super) fn placeholder(&mut self) -> Pc {
        self.emit(Instruction::Fail);
        self.here() - 1
    }

    /// Makes a placeholder lead here.
    pub(super) fn land(&mut self, placeholder: Pc, jump: fn(Pc) -> Instruction) {
        self.code.instructions[placeholder as usize] = jump(self.here());
    }
}

fn registers(args: &[Term]) -> Result<impl Iterator<Item = (Register, &Term)>, CompileError> {
    if args.len() > MAX_ARITY { Err(CompileError::TooManyArguments) } else { Ok((0..).zip(args)) }
}
