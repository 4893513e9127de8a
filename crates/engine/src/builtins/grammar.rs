//! Turns the body of a grammar rule into a goal at run time, for `phrase/2,3` and `call_dcg/3`.

use concolog_program::dcg::translate_body;
use concolog_term::{Atom, Term};

use super::{Table, require};
use crate::database::Native;
use crate::machine::{Flow, Machine, Signal};
use crate::shadow::ListView;
use crate::store::{Cell, Functor, Symbol};

pub(super) const NATIVES: Table<Native> =
    &[("$grammar_goal", 4, grammar_goal), ("$must_start_list", 1, must_start_list)];

fn must_start_list(m: &mut Machine) -> Flow {
    let [list] = m.args();
    match m.list_view(list) {
        ListView::Other => Err(Signal::Type("list", list)),
        _ => Ok(true),
    }
}

/// How many of the functor's arguments are bodies in their turn. They come last.
fn nested_bodies(m: &Machine, functor: Functor) -> usize {
    match (m.store.symbols.name(functor.name()).as_str(), functor.arity()) {
        ("," | ";" | "|" | "->" | "*->", 2) => 2,
        (":", 2) | ("\\+", 1) => 1,
        _ => 0,
    }
}

fn is_non_terminal(m: &Machine, functor: Functor) -> bool {
    nested_bodies(m, functor) == 0
        && !["!", "{}", "[|]"].contains(&m.store.symbols.name(functor.name()).as_str())
}

/// `'$grammar_goal'(Body, Input, Rest, Goal)`.
fn grammar_goal(m: &mut Machine) -> Flow {
    let [body, input, rest, goal] = m.args();
    let (module, body) = m.strip_module(Symbol::USER, body);
    let found = match m.store.callable(body) {
        _ if body.as_var().is_some() => return Err(Signal::Instantiation),
        Some((functor, args)) if is_non_terminal(m, functor) => {
            let args = [args, &[input, rest]].concat();
            m.store.new_struct(functor.name(), &args)
        }
        _ => translate(m, body, input, rest)?,
    };
    let found = m.store.new_struct(Symbol::COLON, &[Cell::atom(module), found]);
    Ok(m.store.unify(goal, found))
}

fn translate(m: &mut Machine, body: Cell, input: Cell, rest: Cell) -> Result<Cell, Signal> {
    let mut outline = Outline::default();
    let body = outline.of(m, body)?;
    let (input, rest) = (outline.hide(input), outline.hide(rest));
    match translate_body(&body, input, rest, &mut (outline.hidden.len() as u32)) {
        Ok(goal) => Ok(m.store.import_with(&goal, &mut outline.hidden)),
        Err(error) => Err(Signal::Error(m.store.import_with(&error.formal(), &mut outline.hidden))),
    }
}

/// A body with a variable in place of each part that the translation does not look at. Those parts
/// are not copied, so they keep their shadows and their identity.
#[derive(Default)]
struct Outline {
    hidden: Vec<Option<Cell>>,
}

enum Task {
    Visit(Cell),
    Build(Atom, usize),
}

impl Outline {
    fn hide(&mut self, cell: Cell) -> Term {
        self.hidden.push(Some(cell));
        Term::var(self.hidden.len() as u32 - 1)
    }

    fn of(&mut self, m: &mut Machine, body: Cell) -> Result<Term, Signal> {
        let (mut tasks, mut done) = (vec![Task::Visit(body)], Vec::new());
        while let Some(task) = tasks.pop() {
            // A cyclic body ends here.
            m.reserve((tasks.len() + done.len() + self.hidden.len()) * 4 * size_of::<Term>())?;
            m.spend(1)?;
            match task {
                Task::Visit(cell) => self.visit(m, m.store.deref(cell), &mut tasks, &mut done)?,
                Task::Build(name, arity) => {
                    let args = done.split_off(done.len() - arity);
                    done.push(Term::compound(name, args));
                }
            }
        }
        done.pop().ok_or(Signal::Instantiation)
    }

    fn visit(
        &mut self,
        m: &mut Machine,
        cell: Cell,
        tasks: &mut Vec<Task>,
        done: &mut Vec<Term>,
    ) -> Result<(), Signal> {
        match m.list_prefix(cell) {
            (items, ListView::Other, _) if items.is_empty() => {}
            (_, ListView::Other, _) => return Err(require::mismatch("list_or_partial_list", cell)),
            (items, end, tail) => {
                let tail = if matches!(end, ListView::Nil) { Term::Nil } else { self.hide(tail) };
                let items: Vec<Term> = items.into_iter().map(|item| self.hide(item)).collect();
                done.push(Term::partial_list(items, tail));
                return Ok(());
            }
        }
        let value = m.concrete_root(cell);
        let Some(structure) = value.as_struct() else {
            done.extend(m.store.constant(value));
            return Ok(());
        };
        let (functor, args) = (m.store.functor(structure), m.store.args(structure));
        let (data, bodies) = args.split_at(args.len() - nested_bodies(m, functor));
        done.extend(data.iter().map(|&arg| self.hide(arg)));
        tasks.push(Task::Build(m.store.symbols.name(functor.name()).clone(), args.len()));
        tasks.extend(bodies.iter().rev().copied().map(Task::Visit));
        Ok(())
    }
}
