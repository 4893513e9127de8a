//! The rules on who may define a predicate, and the adding of clauses from files.

use concolog_program::{Label, Rule, Severity, SourceClause};
use concolog_syntax::ReadTerm;
use concolog_term::{Atom, Term};

use super::{Role, is_iso};
use crate::code::{CompileError, Compiler, MAX_ARITY};
use crate::database::{Clause, ClauseSet, Definition, Origin, Placement, PredicateId};
use crate::machine::{Machine, Signal, Stop};
use crate::store::{Functor, Symbol};

/// A body as `clause/2` gives it back: conjunctions nest to the right, and no goal is a variable.
/// It recurses no deeper than the compiler has.
fn decompiled(body: &Term, module: &Atom) -> Term {
    let (mut goals, mut pending) = (Vec::new(), vec![body]);
    while let Some(goal) = pending.pop() {
        match goal.as_callable() {
            Some((",", [first, second])) => pending.extend([second, first]),
            Some((":", [Term::Atom(own), inner])) if own == module => pending.push(inner),
            Some((name @ (";" | "->" | "*->"), parts @ [_, _]) | (name @ "\\+", parts @ [_])) => {
                let parts: Vec<Term> = parts.iter().map(|part| decompiled(part, module)).collect();
                goals.push(Term::compound(name, parts));
            }
            Some(_) => goals.push(goal.clone()),
            None => goals.push(Term::compound("call", [goal.clone()])),
        }
    }
    goals
        .into_iter()
        .rev()
        .reduce(|rest, goal| Term::compound(",", [goal, rest]))
        .unwrap_or_else(|| body.clone())
}

impl Machine {
    /// The error for a term that is not of the `expected` type.
    pub(crate) fn ill_typed(&mut self, expected: &'static str, term: &Term) -> Signal {
        match term {
            Term::Var(_) => Signal::Instantiation,
            _ => Signal::Type(expected, self.store.import(term)),
        }
    }

    pub(crate) fn atom_of(&mut self, term: &Term) -> Result<Atom, Signal> {
        term.as_atom().cloned().ok_or_else(|| self.ill_typed("atom", term))
    }

    pub(crate) fn integer_of(&mut self, term: &Term) -> Result<i64, Signal> {
        term.as_int().ok_or_else(|| self.ill_typed("integer", term))
    }

    pub(crate) fn items_of<'t>(&mut self, list: &'t Term) -> Result<Vec<&'t Term>, Signal> {
        match list.list_prefix() {
            (items, Term::Nil) => Ok(items),
            (_, tail) => Err(self.ill_typed("list", tail)),
        }
    }

    /// Takes off each `Module:`.
    pub(crate) fn unqualified<'t>(
        &mut self,
        mut module: Symbol,
        mut term: &'t Term,
    ) -> Result<(Symbol, &'t Term), Signal> {
        while let Some((":", [qualifier, inner])) = term.as_callable() {
            let name = qualifier.as_atom().ok_or_else(|| self.ill_typed("module", qualifier))?;
            (module, term) = (self.store.symbols.intern(name), inner);
        }
        Ok((module, term))
    }

    /// The predicate that `Name/Arity` or `Name//Arity` stands for.
    pub(crate) fn indicated(
        &mut self,
        module: Symbol,
        indicator: &Term,
    ) -> Result<(Symbol, Functor), Signal> {
        let (module, indicator) = self.unqualified(module, indicator)?;
        let Some((slash @ ("/" | "//"), [name, arity])) = indicator.as_callable() else {
            return Err(self.ill_typed("predicate_indicator", indicator));
        };
        let (module, name) = self.unqualified(module, name)?;
        let count = usize::try_from(self.integer_of(arity)?)
            .map_err(|_| Signal::Domain("not_less_than_zero", self.store.import(arity)))?;
        let name = self.atom_of(name)?;
        Ok((module, self.predicate_functor(&name, count + if slash == "//" { 2 } else { 0 })?))
    }

    /// The predicate that a head belongs to, and the head without its module.
    pub(crate) fn headed<'t>(
        &mut self,
        module: Symbol,
        head: &'t Term,
    ) -> Result<(Symbol, Functor, &'t Term), Signal> {
        let (module, head) = self.unqualified(module, head)?;
        let (name, args) = head.as_callable().ok_or_else(|| self.ill_typed("callable", head))?;
        Ok((module, self.predicate_functor(name, args.len())?, head))
    }

    fn predicate_functor(&mut self, name: &str, arity: usize) -> Result<Functor, Signal> {
        if arity > MAX_ARITY {
            return Err(Signal::Representation("max_procedure_arity"));
        }
        Ok(Functor::new(self.store.symbols.intern(name), arity))
    }

    pub(crate) fn static_procedure(&mut self, module: Symbol, functor: Functor) -> Signal {
        Signal::Permission("modify", "static_procedure", self.qualified_indicator(module, functor))
    }

    /// The entry of a predicate that `module` is about to declare or define for itself.
    pub(crate) fn own_predicate(
        &mut self,
        module: Symbol,
        functor: Functor,
    ) -> Result<PredicateId, Signal> {
        self.materialise(module);
        let id = self.database.predicate_id(module, functor);
        let (predicate, privileged) =
            (self.database.get(id), self.loaded.role().is_some_and(Role::is_ours));
        let protected = match predicate.is_defined() {
            true => {
                predicate.origin == Origin::System && !predicate.dynamic && !predicate.multifile
            }
            false => !privileged && is_iso(&self.indicator_text(functor)),
        };
        if protected && !privileged {
            return Err(self.static_procedure(Symbol::SYSTEM, functor));
        }
        match predicate.definition {
            Definition::Imported(_) if !predicate.weak_import => {
                let home = self.database.get(self.database.home(id)).module;
                return Err(Signal::Permission(
                    "redefine",
                    "imported_procedure",
                    self.qualified_indicator(home, functor),
                ));
            }
            Definition::Imported(_) | Definition::Inherited(_) | Definition::Undefined => {
                self.database.forget_inherited(functor);
                let predicate = self.database.modify(id);
                (predicate.definition, predicate.origin) =
                    (Definition::Undefined, self.loaded.origin_of(module));
            }
            _ => {}
        }
        Ok(id)
    }

    /// Makes a predicate exist, even with no clauses, and belong to the file that is being loaded.
    pub(crate) fn establish(&mut self, id: PredicateId) {
        let predicate = self.database.modify(id);
        predicate.file = self.loaded.source().and_then(|source| source.owner).or(predicate.file);
        if !predicate.is_defined() {
            predicate.definition = Definition::Clauses(ClauseSet::default());
        }
    }

    pub(super) fn add_source_clause(
        &mut self,
        clause: &Term,
        read: &ReadTerm,
    ) -> Result<(), Signal> {
        self.loaded.update(|source| source.begun = true);
        let (body_module, clause) = self.unqualified(self.loaded.source_module(), clause)?;
        let mut rule = Rule::from_term(clause);
        let (module, functor, head) = self.headed(body_module, &rule.head)?;
        rule.head = head.clone();
        let id = self.own_predicate(module, functor)?;
        self.take_over(id);
        self.check_neck(id, rule.guard.is_some())?;
        let file = self
            .loaded
            .source()
            .filter(|source| source.is_in_program())
            .and_then(|source| source.file);
        let label = file.map(|_| Label(self.loaded.program.clauses.len() as u32 + 1));
        let compiled = self.compile_clause(&rule, module, body_module, label)?;
        self.establish(id);
        let is_first = self.database.get(id).clauses().is_some_and(|clauses| clauses.len() == 0);
        let place = (is_first && self.loaded.role().is_some_and(Role::is_users))
            .then(|| self.loaded.position().into());
        let predicate = self.database.modify(id);
        predicate.single_sided = rule.guard.is_some();
        predicate.remarks.place = place.or(predicate.remarks.place.take());
        predicate.remarks.non_terminal |= matches!(read.term.as_callable(), Some(("-->", [_, _])));
        if self.database.get(id).clauses().is_some() {
            self.database.add_clause(id, compiled, Placement::Last);
        }
        if let Some((label, file)) = label.zip(file) {
            let (predicate, source) = (self.predicate_key(module, functor), read.clone());
            self.loaded.program.clauses.push(SourceClause {
                label,
                predicate,
                file,
                rule,
                source,
                dynamic: false,
            });
            self.loaded.owners.push(id);
        }
        Ok(())
    }

    /// A file's first clause for a predicate replaces the clauses from elsewhere.
    fn take_over(&mut self, id: PredicateId) {
        let Some(source) = self.loaded.stack.last_mut().filter(|source| source.role.is_users())
        else {
            return;
        };
        let predicate = self.database.get(id);
        if source.latest_predicate.replace(id) == Some(id)
            || predicate.multifile
            || predicate.clauses().is_none_or(|clauses| clauses.len() == 0)
        {
            return;
        }
        let (elsewhere, name) =
            (predicate.file != source.owner, self.indicator_text(predicate.functor));
        if elsewhere {
            self.loaded.diagnose(
                Severity::Warning,
                format!("this replaces the earlier definition of {name}"),
            );
            let predicate = self.database.modify(id);
            (predicate.definition, predicate.first_label) =
                (Definition::Clauses(ClauseSet::default()), None);
        } else if !predicate.discontiguous && !predicate.dynamic && self.loaded.checks_contiguity {
            self.loaded
                .diagnose(Severity::Warning, format!("the clauses of {name} are not together"));
        }
    }

    /// The clauses of one predicate are all `=>` rules, or none is.
    pub(crate) fn check_neck(&mut self, id: PredicateId, single_sided: bool) -> Result<(), Signal> {
        let predicate = self.database.get(id);
        if predicate.single_sided == single_sided
            || predicate.clauses().is_none_or(|clauses| clauses.len() == 0)
        {
            return Ok(());
        }
        Err(Signal::Permission(
            "assert",
            "procedure",
            self.qualified_indicator(predicate.module, predicate.functor),
        ))
    }

    /// Compiles a clause of a predicate in `module`, whose body runs in `body_module`.
    pub(crate) fn compile_clause(
        &mut self,
        rule: &Rule,
        module: Symbol,
        body_module: Symbol,
        label: Option<Label>,
    ) -> Result<Clause, Signal> {
        let instrumented = label.filter(|_| self.loaded.options.instrument);
        let (branches, sites) = (self.code.branches.len(), self.code.sites.len());
        let compiled =
            Compiler::new(&mut self.store, &mut self.code, &mut self.database, instrumented)
                .clause(rule, body_module);
        let entry = compiled.map_err(|error| {
            self.code.branches.truncate(branches);
            self.code.sites.truncate(sites);
            match error {
                CompileError::NotCallable => {
                    Signal::Type("callable", self.store.import(&rule.body))
                }
                CompileError::TooManyArguments => Signal::Representation("max_procedure_arity"),
                CompileError::TooDeep => Stop::Memory.into(),
            }
        })?;
        let (_, functor, _) = self.headed(module, &rule.head)?;
        if self.database.find(module, functor).is_some_and(|id| self.database.get(id).transparent) {
            self.make_transparent(entry, body_module);
        }
        let body = self.visible_body(rule, module, body_module);
        let attempt = self.store.begin();
        let mut vars = Vec::new();
        let [head, body] = [&rule.head, &body].map(|part| self.store.import_with(part, &mut vars));
        let clause = Clause::new(&mut self.store, head, body, Some(entry), label);
        self.store.abandon(attempt);
        Ok(clause)
    }

    /// The body that `clause/2` is to see.
    fn visible_body(&self, rule: &Rule, module: Symbol, body_module: Symbol) -> Term {
        let is_true = |goal: &Term| matches!(goal.as_callable(), Some(("true", [])));
        let mut body = rule.body.clone();
        if let Some(guard) = rule.guard.as_ref().filter(|guard| !is_true(guard)) {
            body =
                Term::compound(",", [guard.clone(), Term::compound(",", [Term::atom("!"), body])]);
        }
        if module == Symbol::SYSTEM || is_true(&body) {
            return body;
        }
        let context = self.store.symbols.name(body_module);
        let body = decompiled(&body, context);
        if module == body_module { body } else { Term::compound(":", [Term::atom(context), body]) }
    }
}
