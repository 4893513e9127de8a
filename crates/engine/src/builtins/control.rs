//! `call/N`, and the primitives under `catch/3` and `setup_call_cleanup/3`.

use concolog_term::Kinds;

use super::{Table, require};
use crate::code::MAX_ARITY;
use crate::database::{Control, Native, PredicateId};
use crate::machine::{Alternative, Flow, Machine, Next, Signal, Stop};
use crate::store::{Cell, Functor, Symbol};

/// A goal with more control constructs than this is cyclic, for all practical purposes.
const MAX_CONSTRUCTS: usize = 10_000_000;

pub(super) const CONTROLS: Table<Control> = &[
    ("call", 1, call),
    ("call", 2, call),
    ("call", 3, call),
    ("call", 4, call),
    ("call", 5, call),
    ("call", 6, call),
    ("call", 7, call),
    ("call", 8, call),
    ("call", 9, call),
    ("call", 10, call),
    ("call", 11, call),
    ("apply", 2, apply),
    ("@", 2, call_in_context),
    ("$call_in", 2, call_in),
    ("$call_delimited", 1, |m| call(m).inspect(|_| m.mark_reset())),
    ("$call_checked", 2, |m| call_in(m).inspect(|_| m.state.checked_call = true)),
];

pub(super) const NATIVES: Table<Native> = &[
    ("true", 0, |_| Ok(true)),
    ("otherwise", 0, |_| Ok(true)),
    ("fail", 0, |_| Ok(false)),
    ("false", 0, |_| Ok(false)),
    ("!", 0, |_| Ok(true)),
    (":", 2, bad_module),
    ("throw", 1, throw),
    ("strip_module", 3, strip_module),
    ("$level", 1, unify_level),
    ("$cut", 1, cut),
    ("$has_alternatives_from", 2, has_alternatives),
    ("shift", 1, |m| m.shift(m.registers[0])),
    ("shift_for_copy", 1, |m| m.shift(m.registers[0])),
    ("$resume_frame", 1, |m| m.resume_frame(m.registers[0])),
    ("$catch", 3, |m| mark(m, Alternative::Catch)),
    ("$exit_catch", 1, exit_catch),
    ("$cleanup", 2, |m| mark(m, Alternative::Cleanup)),
    ("$exit_cleanup", 1, exit_cleanup),
];

impl Machine {
    /// Takes off each `Module:` whose module is an atom.
    pub(crate) fn strip_module(&self, mut module: Symbol, term: Cell) -> (Symbol, Cell) {
        let mut term = self.store.deref(term);
        // The bound ends a cyclic chain of qualifiers.
        for _ in 0..self.store.top() {
            let Some([qualifier, inner]) = self.store.unpack(term, Symbol::COLON) else { break };
            let Some(name) = self.store.value(qualifier).as_atom() else { break };
            (module, term) = (name, self.store.deref(inner));
        }
        (module, term)
    }

    /// Loads the registers for `goal` with `extra` more arguments, which are in the registers from 1 on.
    pub(super) fn prepare_call(
        &mut self,
        module: Symbol,
        goal: Cell,
        extra: usize,
    ) -> Result<PredicateId, Signal> {
        let (module, goal) = self.strip_module(module, goal);
        require::kind(self, goal, Kinds::CALLABLE | Kinds::NIL, "callable")?;
        let goal = self.concrete_root(goal);
        let (closure, args) =
            self.store.callable(goal).unwrap_or((Functor::new(Symbol::NIL, 0), &[]));
        if self.store.as_dict(goal).is_some() {
            return Err(Signal::Type("callable", goal));
        }
        if args.len() + extra > MAX_ARITY {
            return Err(Signal::Representation("max_procedure_arity"));
        }
        self.registers.copy_within(1..=extra, args.len());
        self.registers[..args.len()].copy_from_slice(args);
        let functor = Functor::new(closure.name(), args.len() + extra);
        if !is_construct(functor) {
            return Ok(self.database.predicate_id(module, functor));
        }
        let goal = self.store.new_struct(functor.name(), &self.registers[..functor.arity()]);
        self.prepare_construct(module, goal, None)
    }

    /// Loads the registers for a control construct, whose goals are to run in `context` if there is one.
    fn prepare_construct(
        &mut self,
        module: Symbol,
        goal: Cell,
        context: Option<Symbol>,
    ) -> Result<PredicateId, Signal> {
        self.registers[0] = self.body_of(goal, context)?;
        self.registers[1] = Cell::atom(module);
        self.registers[2] = Cell::int(self.level() as i64);
        let interpret = Functor::new(self.store.symbols.intern("$interpret"), 3);
        Ok(self.database.predicate_id(Symbol::SYSTEM, interpret))
    }

    /// A copy of the control constructs in `goal`, with `call/1` around each variable among the goals.
    /// So a variable that later becomes a cut stays opaque, and a number is an error before anything runs.
    fn body_of(&mut self, goal: Cell, context: Option<Symbol>) -> Result<Cell, Signal> {
        let root = self.store.new_var();
        let mut pending = vec![(root, goal)];
        for _ in 0..MAX_CONSTRUCTS {
            let Some((hole, part)) = pending.pop() else { return Ok(root) };
            let part = self.store.deref(part);
            let copy = match self.store.callable(part) {
                Some((functor, args)) => match self.first_goal_argument(functor, args) {
                    Some(first) => {
                        let mut args = args.to_vec();
                        for arg in args[first..].iter_mut().rev() {
                            let hole = self.store.new_var();
                            pending.push((hole, std::mem::replace(arg, hole)));
                        }
                        self.store.new_struct(functor.name(), &args)
                    }
                    None => self.in_context(part, context),
                },
                None if part.as_var().is_some() || part.as_shadow().is_some() => {
                    let call = self.store.new_struct(Symbol::CALL, &[part]);
                    self.in_context(call, context)
                }
                None => return Err(Signal::Type("callable", goal)),
            };
            self.store.unify(hole, copy);
        }
        Err(Stop::Memory.into())
    }

    fn in_context(&mut self, goal: Cell, context: Option<Symbol>) -> Cell {
        match context.filter(|_| goal != self.store.new_atom("!")) {
            Some(context) => self.store.new_compound("@", &[goal, Cell::atom(context)]),
            None => goal,
        }
    }

    /// The position from which the arguments are goals of the same body.
    fn first_goal_argument(&self, functor: Functor, args: &[Cell]) -> Option<usize> {
        match args {
            &[module, _] if functor.name() == Symbol::COLON => {
                self.store.deref(module).as_atom().map(|_| 1)
            }
            _ => is_construct(functor).then_some(0),
        }
    }
}

fn is_construct(functor: Functor) -> bool {
    let names =
        [Symbol::COMMA, Symbol::SEMICOLON, Symbol::BAR, Symbol::IF_THEN, Symbol::SOFT_IF_THEN];
    functor.arity() == 2 && names.contains(&functor.name())
        || functor == Functor::new(Symbol::NOT, 1)
}

fn call(m: &mut Machine) -> Result<Next, Signal> {
    m.prepare_call(m.context, m.registers[0], m.callee.arity() - 1).map(Next::Call)
}

/// `@(Goal, Context)`.
fn call_in_context(m: &mut Machine) -> Result<Next, Signal> {
    let [goal, context] = m.args();
    let context = m.store.value(context).as_atom().ok_or(require::mismatch("module", context))?;
    let (module, goal) = m.strip_module(m.context, goal);
    if m.store.callable(m.store.value(goal)).is_some_and(|(functor, _)| is_construct(functor)) {
        return m.prepare_construct(module, m.store.value(goal), Some(context)).map(Next::Call);
    }
    Ok(Next::CallInContext(m.prepare_call(module, goal, 0)?, context))
}

fn apply(m: &mut Machine) -> Result<Next, Signal> {
    let [goal, extra] = m.args();
    let (_, closure) = m.strip_module(m.context, goal);
    require::kind(m, closure, Kinds::CALLABLE | Kinds::NIL, "callable")?;
    let extra = require::list(m, extra)?;
    let registers = m.registers.get_mut(1..=extra.len());
    registers.ok_or(Signal::Representation("max_procedure_arity"))?.copy_from_slice(&extra);
    m.prepare_call(m.context, goal, extra.len()).map(Next::Call)
}

/// `'$call_in'(Module, Goal)` is `Module:Goal`, for a `Module` that is known to be an atom.
fn call_in(m: &mut Machine) -> Result<Next, Signal> {
    let [module, goal] = m.args();
    m.prepare_call(module.as_atom().ok_or(Signal::Instantiation)?, goal, 0).map(Next::Call)
}

/// A qualifier that is an atom is taken off before the call, so this one is not.
fn bad_module(m: &mut Machine) -> Flow {
    let [module] = m.args();
    Err(require::mismatch("atom", module))
}

fn throw(m: &mut Machine) -> Flow {
    let [ball] = m.args();
    Err(if ball.as_var().is_some() { Signal::Instantiation } else { Signal::Throw(ball) })
}

fn strip_module(m: &mut Machine) -> Flow {
    let [term, module, plain] = m.args();
    let (found, stripped) = m.strip_module(m.context, term);
    let qualifier =
        m.store.unpack::<2>(stripped, Symbol::COLON).map(|[name, _]| m.store.peek(name));
    if qualifier.and_then(Cell::as_atom).is_some() {
        return Err(Signal::Type("acyclic_term", term));
    }
    Ok(m.unify(module, Cell::atom(found)) && m.unify(plain, stripped))
}

fn unify_level(m: &mut Machine) -> Flow {
    Ok(m.store.unify(m.registers[0], Cell::int(m.level() as i64)))
}

fn level_argument(m: &Machine) -> usize {
    let [level] = m.args();
    level.as_int().and_then(|level| usize::try_from(level).ok()).unwrap_or(usize::MAX)
}

/// It gives `true` or `false`, since a condition would push a choice point of its own.
fn has_alternatives(m: &mut Machine) -> Flow {
    let found = m.has_alternatives_from(level_argument(m));
    let found = m.store.new_atom(&found.to_string());
    Ok(m.store.unify(m.registers[1], found))
}

fn cut(m: &mut Machine) -> Flow {
    m.cut(level_argument(m).max(m.floor()))?;
    Ok(true)
}

fn mark(m: &mut Machine, alternative: Alternative) -> Flow {
    m.push_choice(alternative, m.callee.arity());
    Ok(true)
}

/// The argument is the level just after `'$catch'/3`. If the goal left no choice point, the mark goes.
fn exit_catch(m: &mut Machine) -> Flow {
    if m.level() == level_argument(m) {
        m.cut((m.level() - 1).max(m.floor()))?;
    }
    Ok(true)
}

fn exit_cleanup(m: &mut Machine) -> Flow {
    if m.level() == level_argument(m) {
        let reason = m.store.new_atom("exit");
        m.clean_up(reason)?;
    }
    Ok(true)
}
