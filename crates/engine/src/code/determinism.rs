//! The parts of a clause that are about determinism: the guard of a `=>` rule, and `$/0`.

use concolog_term::{Term, VarId};

use super::body::Context;
use super::{CompileError, Compiler, Instruction};
use crate::database::PredicateId;
use crate::store::{Functor, Symbol};

/// The goals of a guard that count as part of the head, and the others.
///
/// SWI-Prolog looks at the unifications that start the guard. For each argument that is a new variable,
/// it moves to the head the first one that gives it a value other than a variable.
pub(super) fn split_guard<'t>(head: &Term, guard: &'t Term) -> (Vec<&'t Term>, Vec<&'t Term>) {
    let (mut seen, mut open): (Vec<VarId>, Vec<VarId>) = Default::default();
    for arg in head.args() {
        open.extend(arg.as_var().filter(|var| !seen.contains(var)));
        seen.extend(arg.var_occurrences());
    }
    let mut claim = |variable: &Term, value: &Term| {
        let position = open.iter().position(|&var| Some(var) == variable.as_var());
        position.filter(|_| value.as_var().is_none()).map(|found| open.remove(found)).is_some()
    };
    let mut is_leading = true;
    guard.conjuncts().into_iter().partition(|goal| match goal.as_callable() {
        Some(("=", [left, right])) => is_leading && (claim(left, right) || claim(right, left)),
        other => {
            is_leading &= matches!(other, Some(("true", [])));
            false
        }
    })
}

impl Compiler<'_> {
    /// Compiles `$`, and the goals from there to the end of the clause, which must succeed once.
    pub(super) fn determinate_rest(
        &mut self,
        rest: &[&Term],
        context: Context,
    ) -> Result<(), CompileError> {
        let level = self.new_slot();
        self.emit(Instruction::Cut);
        self.emit(Instruction::SaveLevel(level));
        let failure = self.placeholder();
        self.goals(rest, Context { last: false, condition: Some(level), ..context })?;
        let [succeeded, failed] = [("$guard_succeeded", 1), ("$guard_failed", 0)]
            .map(|(name, arity)| self.built_in(name, arity));
        self.emit(Instruction::PutValue(level, 0));
        self.emit(Instruction::Call(succeeded));
        self.emit(Instruction::CutTo(level, 0));
        self.finish(context);
        self.land(failure, Instruction::Try);
        self.emit(Instruction::LastCall(failed));
        Ok(())
    }

    fn built_in(&mut self, name: &str, arity: usize) -> PredicateId {
        let functor = Functor::new(self.store.symbols.intern(name), arity);
        self.database.predicate_id(Symbol::SYSTEM, functor)
    }
}
