//! Turns a type that refers to numbered rules into one that stands alone.

use concolog_term::{Atom, Grammar, GrammarError, Kinds, Type};

/// Each grammar is put as deep as it can be, so that a list of trees is still seen to be a list.
pub fn enclose(open: &Type, rules: &[Type]) -> Type {
    match open {
        _ if rules.is_empty() || !open.has_part(&|part| matches!(part, Type::Rule(_))) => {
            open.clone()
        }
        Type::List(_) | Type::Compound(..) | Type::Dict(_) => {
            map_parts(open, &mut |part| enclose(part, rules))
        }
        _ => grammar(open, rules),
    }
}

fn grammar(start: &Type, rules: &[Type]) -> Type {
    // By new number, the rule that it was. A start that is no rule comes first.
    let mut sources = vec![match start {
        Type::Rule(rule) => Some(*rule),
        _ => None,
    }];
    let mut bodies = Vec::new();
    while let Some(&source) = sources.get(bodies.len()) {
        bodies.push(renumbered(source.map_or(start, |rule| &rules[rule]), &mut sources));
    }
    let name = |n: usize| Atom::from(if n == 0 { "t".into() } else { format!("t{n}") });
    loop {
        match Grammar::of_rules((0..).map(name).zip(bodies.iter().cloned()).collect()) {
            Ok(whole) => return whole,
            // The base case is one that says nothing of this argument.
            Err(GrammarError::NoBaseCase(rule)) => {
                let members = [bodies[rule].alternatives(), &[Type::Kinds(Kinds::ATOMIC)]];
                bodies[rule] = Type::Union(members.concat().into());
            }
            Err(GrammarError::Missing(_)) => return Type::ANY,
        }
    }
}

fn renumbered(body: &Type, sources: &mut Vec<Option<usize>>) -> Type {
    let Type::Rule(rule) = *body else {
        return map_parts(body, &mut |part| renumbered(part, sources));
    };
    if !sources.contains(&Some(rule)) {
        sources.push(Some(rule));
    }
    Type::Rule(sources.iter().take_while(|source| **source != Some(rule)).count())
}

/// An assoc or a grammar within has rules of its own, and is left alone.
fn map_parts(whole: &Type, map: &mut dyn FnMut(&Type) -> Type) -> Type {
    match whole {
        Type::List(element) => Type::List(map(element).into()),
        Type::Compound(name, fields) => {
            Type::Compound(name.clone(), fields.iter().map(map).collect())
        }
        Type::Union(members) => Type::Union(members.iter().map(map).collect()),
        Type::Dict(keys) => {
            Type::Dict(keys.iter().map(|(key, value)| (key.clone(), map(value))).collect())
        }
        _ => whole.clone(),
    }
}
