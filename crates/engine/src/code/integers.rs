//! Compiles a short cut for `is/2` and the comparisons, for when all the operands are small integers.

use concolog_arith::Function;
use concolog_constraint::Relation;
use concolog_term::Term;

use super::{Compiler, Instruction, IntSource, Pc, Slot};

/// Deeper expressions take the general way, which does not recurse.
const MAX_DEPTH: u32 = 32;

pub(crate) fn relation_named(name: &str) -> Option<Relation> {
    Some(match name {
        "<" => Relation::Less,
        "=<" => Relation::LessOrEqual,
        "=:=" => Relation::Equal,
        "=\\=" => Relation::NotEqual,
        ">=" => Relation::GreaterOrEqual,
        ">" => Relation::Greater,
        _ => return None,
    })
}

/// The functions that have a short cut. `None` leaves the case to the general way.
#[inline(always)]
pub(crate) fn compute(function: Function, left: i64, right: i64) -> Option<i64> {
    match function {
        Function::Add => left.checked_add(right),
        Function::Subtract => left.checked_sub(right),
        Function::Multiply => left.checked_mul(right),
        Function::Quotient => left.checked_div(right),
        Function::Rem => left.checked_rem(right),
        Function::Mod if right > 0 => Some(left.rem_euclid(right)),
        Function::FloorQuotient if right > 0 => Some(left.div_euclid(right)),
        Function::Min => Some(left.min(right)),
        Function::Max => Some(left.max(right)),
        Function::BitAnd => Some(left & right),
        Function::BitOr => Some(left | right),
        Function::BitXor => Some(left ^ right),
        Function::ShiftRight if (0..64).contains(&right) => Some(left >> right),
        Function::ShiftLeft if (0..62).contains(&right) => left.checked_mul(1 << right),
        _ => None,
    }
}

impl Compiler<'_> {
    /// Emits the short cut if the goal has one. The ordinary call must follow it. Gives the jump over that call.
    pub(super) fn integer_short_cut(&mut self, name: &str, args: &[Term]) -> Option<Pc> {
        let [left, right] = args else { return None };
        if left.depth().max(right.depth()) > MAX_DEPTH
            || (name != "is" && relation_named(name).is_none())
        {
            return None;
        }
        let start = self.here();
        let mut used = Vec::new();
        let complete = match relation_named(name) {
            Some(relation) => self.integer_test(relation, left, right, &mut used),
            None => self.integer_is(left, right, &mut used),
        };
        self.temporaries.append(&mut used);
        if complete.is_none() {
            self.code.instructions.truncate(start as usize);
            return None;
        }
        let jump = self.placeholder();
        for instruction in &mut self.code.instructions[start as usize..] {
            if let Instruction::IntCompute { general, .. } | Instruction::IntTest { general, .. } =
                instruction
            {
                *general = jump + 1;
            }
        }
        Some(jump)
    }

    fn integer_test(
        &mut self,
        relation: Relation,
        left: &Term,
        right: &Term,
        used: &mut Vec<Slot>,
    ) -> Option<()> {
        let (left, right) = (self.integer(left, None, used)?, self.integer(right, None, used)?);
        self.emit(Instruction::IntTest { relation, left, right, general: 0 });
        Some(())
    }

    fn integer_is(&mut self, result: &Term, expression: &Term, used: &mut Vec<Slot>) -> Option<()> {
        expression.args().first()?;
        match result {
            Term::Var(var) if !self.seen[var.index()] => {
                self.integer(expression, Some(Self::slot_of(*var)), used)?;
            }
            Term::Var(_) | Term::Number(_) => {
                let slot = self.integer(expression, None, used)?.decode().err()?;
                self.put(result, 0);
                self.emit(Instruction::PutValue(slot, 1));
                self.emit(Instruction::Unify);
            }
            _ => return None,
        }
        Some(())
    }

    fn integer(
        &mut self,
        expression: &Term,
        target: Option<Slot>,
        used: &mut Vec<Slot>,
    ) -> Option<IntSource> {
        if let Term::Var(var) = expression {
            return self.seen[var.index()].then(|| IntSource::slot(Self::slot_of(*var)));
        }
        let Some((name, [left, right])) = expression.as_callable() else {
            return IntSource::constant(expression.as_int()?);
        };
        let function =
            Function::lookup(name, 2).filter(|&function| compute(function, 1, 1).is_some())?;
        let (left, right) = (self.integer(left, None, used)?, self.integer(right, None, used)?);
        let slot = target.unwrap_or_else(|| {
            used.push(self.take_temporary());
            used[used.len() - 1]
        });
        self.emit(Instruction::IntCompute {
            function,
            target: u16::try_from(slot).ok()?,
            left,
            right,
            general: 0,
        });
        Some(IntSource::slot(slot))
    }
}
