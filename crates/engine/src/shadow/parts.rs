//! The name and the arguments of a compound whose functor depends on the input.

use concolog_constraint::Fact;
use concolog_term::{Kinds, Term};

use super::ListView;
use crate::machine::Machine;
use crate::store::{Cell, ShadowId};

/// Each smaller count takes a step of the path.
const MAX_FIXED_COUNT: i64 = 256;

impl Machine {
    /// Shadows for the name and the list of arguments of a compound, if its functor is undecided.
    /// The path must already say that it is a compound.
    pub(crate) fn undecided_parts(&mut self, compound: Cell) -> Option<[Cell; 2]> {
        let id = self.store.undecided(compound)?;
        let parts = self.recorder.as_ref()?.parts.get(&id).copied().or_else(|| self.new_parts(id));
        if parts.is_none() {
            self.give_up_on_input();
        }
        Some(parts?.map(Cell::shadow))
    }

    fn new_parts(&mut self, compound: ShadowId) -> Option<[ShadowId; 2]> {
        let (functor, args) = self.store.callable(self.store.peek(Cell::shadow(compound)))?;
        let args: Vec<ShadowId> = args.iter().map(|arg| arg.as_shadow()).collect::<Option<_>>()?;
        args.first()?;
        let arguments = self.new_shadow_list(&args)?;
        let text = Term::atom(self.store.symbols.name(functor.name()));
        let name = self.new_shadow(Cell::atom(functor.name()), text, Kinds::ATOM);
        self.recorder.as_mut()?.parts.insert(compound, [name, arguments]);
        self.note(Fact::Parts {
            compound: compound.var(),
            name: name.var(),
            arguments: arguments.var(),
        });
        self.assume_first_cell(arguments)?;
        Some([name, arguments])
    }

    /// The list has a first element for every input, so there is nothing to flip about it.
    fn assume_first_cell(&mut self, list: ShadowId) -> Option<()> {
        let (_, cells) = self.store.callable(self.store.peek(Cell::shadow(list)))?;
        let part = |n: usize| cells[n].as_shadow().map(|id| Term::Var(id.var()));
        let shape = Term::cons(part(0)?, part(1)?);
        let shadow = &mut self.store.shadows[list.index()];
        (shadow.known, shadow.kinds) = (true, Kinds::COMPOUND);
        self.note(Fact::Shape(list.var(), shape));
        Some(())
    }

    /// The argument of a compound at an index that counts from 0.
    pub(crate) fn argument_at(&mut self, compound: Cell, index: usize) -> Option<Cell> {
        let Some([_, mut list]) = self.undecided_parts(compound) else {
            return self.store.args(self.store.peek(compound).as_struct()?).get(index).copied();
        };
        let mut arguments = std::iter::from_fn(|| {
            let ListView::Cons(head, tail) = self.list_view(list) else { return None };
            list = tail;
            Some(head)
        });
        arguments.nth(index)
    }

    /// The value of an integer that is not negative, if it is small enough to count things. The path
    /// fixes it by ruling out each smaller one, so that the search tries small counts first.
    pub(crate) fn fix_count(&mut self, count: Cell) -> Option<usize> {
        let mut candidate = 0;
        while self.store.undecided(count).is_some() && !self.identical(count, Cell::int(candidate))
        {
            candidate += 1;
            if candidate > MAX_FIXED_COUNT {
                self.lose_precision();
                break;
            }
        }
        usize::try_from(self.store.number(self.store.peek(count))?.to_integer()?).ok()
    }

    /// A value whose root can be read freely. An undecided shadow gives a plain copy of its value,
    /// since no fact names its parts, and precision is lost.
    pub(crate) fn concrete_root(&mut self, cell: Cell) -> Cell {
        let Some(id) = self.store.undecided(cell) else { return self.store.peek(cell) };
        self.lose_precision();
        self.store.import(&self.shadow_term(id))
    }

    /// Ends the path, for a built-in that cannot keep the shadows true to the input.
    pub(crate) fn give_up_on_input(&mut self) {
        self.lose_precision();
        self.truncate_path();
    }
}
