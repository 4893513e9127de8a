//! Once a program has loaded library(yall) by name, SWI-Prolog compiles each lambda that is the
//! argument of a known meta-predicate. The lambda then shares no variable with its clause, except
//! those before a `/`. The engine gets the same effect by renaming the others.

use concolog_term::Term;
use rustc_hash::FxHashMap;

use crate::machine::Machine;
use crate::store::Functor;

/// Lambdas inside lambdas use the Rust stack.
const MAX_NESTING: usize = 32;

fn renamed_apart(lambda: &Term, next_var: &mut u32) -> Term {
    let shared = match lambda.args().first().and_then(Term::as_callable) {
        Some(("/", [free, _])) => free.vars(),
        _ => Vec::new(),
    };
    let mut fresh: FxHashMap<_, _> = shared.into_iter().map(|var| (var, Term::Var(var))).collect();
    lambda.map_vars(|var| {
        let new_var = || {
            *next_var += 1;
            Term::var(*next_var - 1)
        };
        fresh.entry(var).or_insert_with(new_var).clone()
    })
}

fn is_lambda(term: &Term) -> bool {
    matches!(term.as_callable(), Some((">>", [_, _])))
}

impl Machine {
    /// Gives `None` if compiling the lambdas would not change what the clause means.
    pub(super) fn with_compiled_lambdas(&mut self, clause: &Term) -> Option<Term> {
        (self.loaded.compiles_lambdas && clause.subterms().any(is_lambda)).then_some(())?;
        let compiled = self.compile_lambdas(clause, &mut clause.var_limit(), 0);
        (!compiled.is_variant(clause)).then_some(compiled)
    }

    fn compile_lambdas(&mut self, term: &Term, next_var: &mut u32, nesting: usize) -> Term {
        term.rewrite(|part| {
            let (name, args) = part
                .as_callable()
                .filter(|(_, args)| nesting < MAX_NESTING && args.iter().any(is_lambda))?;
            let mut compiled = Vec::new();
            for (position, arg) in args.iter().enumerate() {
                // A lambda that is the body of another shares that one's parameters.
                let is_compiled = is_lambda(arg)
                    && !is_lambda(part)
                    && self.takes_closure(name, args.len(), position);
                let arg = if is_compiled { renamed_apart(arg, next_var) } else { arg.clone() };
                compiled.push(self.compile_lambdas(&arg, next_var, nesting + 1));
            }
            Some(Term::compound(name, compiled))
        })
    }

    /// Whether a predicate that is visible without autoloading calls this argument.
    fn takes_closure(&mut self, name: &str, arity: usize, position: usize) -> bool {
        let functor = Functor::new(self.store.symbols.intern(name), arity);
        let found = self.find_visible(self.loaded.source_module(), functor);
        let specifiers = found.and_then(|id| self.database.get(id).meta.as_ref());
        (name, position) == ("call", 0)
            || specifiers.is_some_and(|specifiers| specifiers[position].as_int().is_some())
    }
}
