//! What each module inherits or sets for itself: operators, and the flags that are local to it.

use std::collections::BTreeMap;
use std::rc::Rc;

use concolog_arith::Rules;
use concolog_syntax::{Op, OpError, Operators, ReadFlags};
use concolog_term::Atom;

use crate::store::{Functor, Symbol};

#[derive(Clone, Default)]
struct Scope {
    /// Where the module looks for the predicates and operators that it lacks.
    parents: Vec<Symbol>,
    /// What `set_module/1` has made its class.
    class: Option<Atom>,
    own_operators: Vec<(Op, Atom)>,
    /// Its own operators, laid over the first parent's.
    operators: Operators,
    read_flags: ReadFlags,
    /// The value of the `unknown` flag, if the module has set it.
    unknown: Option<Atom>,
}

/// What a unification does that would make a cyclic term.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum OccursCheck {
    #[default]
    Off,
    Fail,
    Error,
}

/// The flags that hold for all modules, and that the machine itself obeys.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Flags {
    pub occurs_check: OccursCheck,
    pub arithmetic: Rules,
}

#[derive(Clone)]
pub(crate) struct Settings {
    scopes: Rc<BTreeMap<Symbol, Rc<Scope>>>,
    pub flags: Flags,
    /// What `format_predicate/2` has defined for a letter: a predicate and its module.
    pub format_directives: BTreeMap<char, (Symbol, Functor)>,
}

impl Default for Settings {
    fn default() -> Settings {
        let system = Scope::default();
        let user = Scope { parents: vec![Symbol::SYSTEM], ..system.clone() };
        let scopes = [(Symbol::SYSTEM, system.into()), (Symbol::USER, user.into())];
        Settings {
            scopes: Rc::new(scopes.into()),
            flags: Flags::default(),
            format_directives: BTreeMap::new(),
        }
    }
}

impl Settings {
    /// A module that nothing has declared reads and writes as `user` does.
    fn scope(&self, module: Symbol) -> &Scope {
        self.scopes.get(&module).unwrap_or_else(|| &self.scopes[&Symbol::USER])
    }

    fn scope_below(&mut self, module: Symbol, parent: Symbol) -> &mut Scope {
        let operators = self.operators(parent).clone();
        let fresh = Scope { parents: vec![parent], operators, ..Scope::default() };
        Rc::make_mut(Rc::make_mut(&mut self.scopes).entry(module).or_insert(fresh.into()))
    }

    fn scope_mut(&mut self, module: Symbol) -> &mut Scope {
        self.scope_below(module, Symbol::USER)
    }

    /// Gives a module its parent, unless it has one already.
    pub fn declare(&mut self, module: Symbol, parent: Symbol) {
        if !self.knows(parent) {
            self.scope_mut(parent);
        }
        self.scope_below(module, parent);
    }

    /// Whether anything has been set for the module.
    pub fn knows(&self, module: Symbol) -> bool {
        self.scopes.contains_key(&module)
    }

    pub fn parents(&self, module: Symbol) -> &[Symbol] {
        self.scopes.get(&module).map_or(&[Symbol::USER], |scope| &scope.parents)
    }

    /// None of them may descend from the module.
    pub fn set_parents(&mut self, module: Symbol, parents: Vec<Symbol>) -> Result<(), OpError> {
        let first = parents.first().copied();
        self.scope_mut(module).parents = parents;
        first.map_or(Ok(()), |first| self.hand_down_operators(first))
    }

    /// The module, and then depth first all that it inherits from.
    pub fn lineage(&self, module: Symbol) -> impl Iterator<Item = Symbol> {
        let (mut next, mut later) = (Some(module), Vec::new());
        std::iter::from_fn(move || {
            let module = next.or_else(|| later.pop())?;
            let parents = self.parents(module);
            later.extend(parents.iter().skip(1).rev());
            next = parents.first().copied();
            Some(module)
        })
    }

    pub fn class(&self, module: Symbol) -> Option<&Atom> {
        self.scopes.get(&module)?.class.as_ref()
    }

    pub fn set_class(&mut self, module: Symbol, class: Atom) {
        self.scope_mut(module).class = Some(class);
    }

    pub fn remove(&mut self, module: Symbol) {
        Rc::make_mut(&mut self.scopes).remove(&module);
    }

    /// Moves what is set for a module to another name.
    pub fn rename(&mut self, module: Symbol, name: Symbol) {
        let scopes = Rc::make_mut(&mut self.scopes);
        if let Some(scope) = scopes.remove(&module) {
            scopes.insert(name, scope);
        }
    }

    /// Whether this is an untouched copy of `other`.
    pub fn is_copy_of(&self, other: &Settings) -> bool {
        let mut pairs = self.scopes.values().zip(other.scopes.values());
        let has_same_scopes = Rc::ptr_eq(&self.scopes, &other.scopes)
            || self.scopes.len() == other.scopes.len()
                && pairs.all(|(own, its)| Rc::ptr_eq(own, its));
        has_same_scopes
            && self.flags == other.flags
            && self.format_directives == other.format_directives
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
        self.hand_down_operators(module)
    }

    fn hand_down_operators(&mut self, module: Symbol) -> Result<(), OpError> {
        let mut changed = vec![module];
        while let Some(parent) = changed.pop() {
            let inherited = self.operators(parent).clone();
            let scopes = Rc::make_mut(&mut self.scopes).iter_mut();
            for (child, scope) in scopes.filter(|(_, scope)| scope.parents.first() == Some(&parent))
            {
                let scope = Rc::make_mut(scope);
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
