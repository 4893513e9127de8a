//! What each module inherits or sets for itself: operators, and the flags that are local to it.

use std::collections::BTreeMap;
use std::rc::Rc;

use concolog_syntax::{Op, OpError, Operators, ReadFlags};
use concolog_term::Atom;

use crate::store::Symbol;

#[derive(Clone, Default)]
struct Scope {
    /// Where the module looks for the predicates and operators that it lacks.
    parent: Option<Symbol>,
    own_operators: Vec<(Op, Atom)>,
    /// Its own operators, laid over the parent's.
    operators: Operators,
    read_flags: ReadFlags,
    /// The value of the `unknown` flag, if the module has set it.
    unknown: Option<Atom>,
}

#[derive(Clone)]
pub(crate) struct Settings {
    scopes: Rc<BTreeMap<Symbol, Scope>>,
}

impl Default for Settings {
    fn default() -> Settings {
        let system = Scope::default();
        let user = Scope { parent: Some(Symbol::SYSTEM), ..system.clone() };
        Settings { scopes: Rc::new([(Symbol::SYSTEM, system), (Symbol::USER, user)].into()) }
    }
}

impl Settings {
    /// A module that nothing has declared reads and writes as `user` does.
    fn scope(&self, module: Symbol) -> &Scope {
        self.scopes.get(&module).unwrap_or_else(|| &self.scopes[&Symbol::USER])
    }

    fn scope_below(&mut self, module: Symbol, parent: Symbol) -> &mut Scope {
        let operators = self.operators(parent).clone();
        let fresh = Scope { parent: Some(parent), operators, ..Scope::default() };
        Rc::make_mut(&mut self.scopes).entry(module).or_insert(fresh)
    }

    fn scope_mut(&mut self, module: Symbol) -> &mut Scope {
        self.scope_below(module, Symbol::USER)
    }

    /// Gives a module its parent, unless it has one already.
    pub fn declare(&mut self, module: Symbol, parent: Symbol) {
        self.scope_mut(parent);
        self.scope_below(module, parent);
    }

    /// The module, its parent, and so on up to `system`.
    pub fn lineage(&self, module: Symbol) -> impl Iterator<Item = Symbol> {
        let parent_of = |module: &Symbol| {
            self.scopes.get(module).map_or(Some(Symbol::USER), |scope| scope.parent)
        };
        std::iter::successors(Some(module), parent_of)
    }

    /// Whether this is an untouched copy of `other`.
    pub fn is_copy_of(&self, other: &Settings) -> bool {
        Rc::ptr_eq(&self.scopes, &other.scopes)
    }

    /// Takes over the modules that only `other` knows.
    pub fn adopt(&mut self, other: &Settings) {
        for (module, scope) in other.scopes.iter() {
            if !self.scopes.contains_key(module) {
                Rc::make_mut(&mut self.scopes).insert(*module, scope.clone());
            }
        }
    }

    pub fn operators(&self, module: Symbol) -> &Operators {
        &self.scope(module).operators
    }

    /// Defines an operator in `module`, and in its descendants where they have no definition of their own.
    pub fn define_operator(&mut self, module: Symbol, op: Op, name: &Atom) -> Result<(), OpError> {
        let scope = self.scope_mut(module);
        scope.operators.define(op.priority, op.kind, name)?;
        scope.own_operators.retain(|(old, other)| old.kind != op.kind || other != name);
        scope.own_operators.push((op, name.clone()));
        let mut changed = vec![module];
        while let Some(parent) = changed.pop() {
            let inherited = self.operators(parent).clone();
            let scopes = Rc::make_mut(&mut self.scopes).iter_mut();
            for (child, scope) in scopes.filter(|(_, scope)| scope.parent == Some(parent)) {
                scope.operators = inherited.clone();
                for (op, name) in &scope.own_operators {
                    scope.operators.define(op.priority, op.kind, name)?;
                }
                changed.push(*child);
            }
        }
        Ok(())
    }

    pub fn read_flags(&self, module: Symbol) -> ReadFlags {
        self.scope(module).read_flags
    }

    pub fn read_flags_mut(&mut self, module: Symbol) -> &mut ReadFlags {
        &mut self.scope_mut(module).read_flags
    }

    /// What a call to an unknown procedure does: `error`, `warning` or `fail`.
    pub fn unknown(&self, module: Symbol) -> &str {
        let set_in = |module| self.scopes.get(&module)?.unknown.as_ref();
        self.lineage(module).find_map(set_in).map_or("error", Atom::as_str)
    }

    pub fn set_unknown(&mut self, module: Symbol, action: Atom) {
        self.scope_mut(module).unknown = Some(action);
    }
}
