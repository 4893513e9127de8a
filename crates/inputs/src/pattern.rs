//! Values that match a clause's head.

use concolog_constraint::Input;
use concolog_term::{Term, Type, TypeView, VarId};

use crate::Sampler;
use crate::parts::typed_parts;

/// The type of the ground instances of a pattern, or a wider one if a variable is repeated.
pub fn type_of_instances(pattern: &Term) -> Type {
    match pattern.as_callable() {
        _ if pattern.is_ground() => Type::OneOf([pattern.clone()].into()),
        Some((name, args)) if pattern.as_dict().is_none() => {
            Type::Compound(name.into(), args.iter().map(type_of_instances).collect())
        }
        _ => Type::ANY,
    }
}

struct Filling<'f> {
    sampler: &'f mut Sampler,
    /// Values that have worked, and their parts.
    wholes: Vec<(TypeView<'f>, &'f Term)>,
    parts: Vec<(TypeView<'f>, &'f Term)>,
    chosen: Vec<(VarId, Term)>,
}

impl Sampler {
    /// An instance of each input's pattern. Most of what is left open comes from `successes`, as a clause
    /// that calls its own predicate on a part needs that call to succeed.
    pub fn instances(
        &mut self,
        inputs: &[Input],
        patterns: &[Term],
        successes: &[Vec<Term>],
    ) -> Vec<Term> {
        let views = || inputs.iter().map(|input| input.preferred.view());
        let success = self.pick(successes).unwrap_or_default();
        let wholes = Vec::from_iter(successes.iter().flat_map(|values| views().zip(values)));
        let parts = views().zip(&success).flat_map(|(kind, it)| typed_parts(kind, it)).collect();
        let mut filling = Filling { sampler: self, wholes, parts, chosen: Vec::new() };
        let instance = |(input, (kind, pattern)): (usize, (_, &Term))| {
            let is_free = |var| patterns.iter().filter(|it| it.vars().contains(&var)).count() == 1;
            let kept = success.get(input).filter(|_| pattern.as_var().is_some_and(is_free));
            let kept = kept.filter(|_| filling.sampler.below(4) > 0).cloned();
            kept.unwrap_or_else(|| filling.instance(pattern, kind))
        };
        views().zip(patterns).enumerate().map(instance).collect()
    }
}

impl<'f> Filling<'f> {
    fn instance(&mut self, pattern: &Term, kind: TypeView<'f>) -> Term {
        if let Some(var) = pattern.as_var() {
            return self.value_for(var, kind);
        }
        let Some((name, args)) = pattern.as_callable().filter(|_| !pattern.is_ground()) else {
            return pattern.clone();
        };
        let fits = |member: &TypeView| match member.root() {
            Type::Compound(own, fields) => **own == *name && fields.len() == args.len(),
            Type::List(_) => pattern.as_cons().is_some(),
            _ => false,
        };
        let member = kind.members().into_iter().find(fits).unwrap_or(TypeView::ANY);
        let field = |position: usize| match member.root() {
            Type::Compound(_, fields) => member.part(&fields[position]),
            Type::List(element) if position == 0 => member.part(element),
            _ => member,
        };
        let args = args.iter().enumerate().map(|(at, arg)| self.instance(arg, field(at)));
        Term::compound(name, Vec::from_iter(args))
    }

    fn value_for(&mut self, var: VarId, kind: TypeView<'f>) -> Term {
        if let Some((_, value)) = self.chosen.iter().find(|(known, _)| *known == var) {
            return value.clone();
        }
        let offered = [&self.wholes[..], &self.wholes, &self.parts, &[]][self.sampler.below(4)]
            .iter()
            .filter(|(_, value)| kind.admits(value))
            .map(|(_, value)| (*value).clone());
        let (offered, length) = (Vec::from_iter(offered), self.sampler.below(3));
        let value =
            self.sampler.pick(&offered).unwrap_or_else(|| self.sampler.value(kind, length, 1));
        self.chosen.push((var, value.clone()));
        value
    }
}
