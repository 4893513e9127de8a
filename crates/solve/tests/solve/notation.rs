//! Paths as Prolog text. The atom `v3` is a shared variable, and `l0` a local one.

use std::ops::ControlFlow;

use concolog_arith::Function;
use concolog_constraint::{
    Branch, Fact, Guard, Input, Moment, Operand, Operation, Pattern, Relation, Site, Step, local,
};
use concolog_solve::{Alternative, Bounds, Gaps, Walk};
use concolog_term::{Assoc, Grammar, Kinds, Term, Type, VarId};
use proptest::test_runner::{Config, RngSeed};

pub fn config(cases: u32) -> Config {
    let default = Config::default();
    let cases = if std::env::var_os("PROPTEST_CASES").is_some() { default.cases } else { cases };
    Config { cases, rng_seed: RngSeed::Fixed(2015), failure_persistence: None, ..default }
}

pub fn bounds(depth: u32) -> Bounds {
    Bounds { depth, text_length: 4, max_alternatives: None }
}

pub fn term(text: &str) -> Term {
    let variable = |term: &Term| {
        let (kind, number) = term.as_atom()?.split_at_checked(1)?;
        match (kind, number.parse().ok()?) {
            ("v", number) => Some(Term::var(number)),
            ("l", number) => Some(Term::Var(local(number))),
            _ => None,
        }
    };
    concolog_syntax::parse(text).unwrap().rewrite(variable)
}

pub fn items(text: &str) -> Vec<Term> {
    term(&format!("[{text}]")).as_list().unwrap().into_iter().cloned().collect()
}

/// `+any` is ground and `?` is open. `+T` declares a type, and `like(T)` prefers one.
/// `rec(A,B)` is a union that `t` stands for, and `own(T,a,b)` has the program's values `a` and `b`.
pub fn inputs(text: &str) -> Vec<Input> {
    let input = |mode: &Term| match mode.as_callable().unwrap() {
        ("?", []) => Input { ground: false, declared: Type::ANY, preferred: Type::ANY },
        ("+", [name]) => Input { ground: true, declared: type_of(name), preferred: Type::ANY },
        ("like", [name]) => Input { ground: true, declared: Type::ANY, preferred: type_of(name) },
        _ => panic!("not a mode: {mode:?}"),
    };
    items(text).iter().map(input).collect()
}

fn type_of(name: &Term) -> Type {
    match name.as_callable().unwrap() {
        ("char", []) => Type::Char,
        ("code", []) => Type::Code,
        ("between", [low, high]) => Type::Between(low.as_int(), high.as_int()),
        ("oneof", values) => Type::OneOf(values.into()),
        ("list", [element]) => Type::List(type_of(element).into()),
        ("t", []) => Type::Rule(0),
        ("rec", members) => {
            let body = Type::Union(members.iter().map(type_of).collect());
            Grammar::of_rules(vec![("t".into(), body)]).unwrap()
        }
        ("own", [plain, liked @ ..]) => Type::Like(type_of(plain).into(), liked.into()),
        ("assoc", [key, value]) => Assoc::of(type_of(key), type_of(value)),
        ("dict", [key, value]) => Type::Dict([(key.clone(), type_of(value))].into()),
        (_, []) => Type::Kinds(kinds(name)),
        (functor, fields) => Type::Compound(functor.into(), fields.iter().map(type_of).collect()),
    }
}

fn kinds(name: &Term) -> Kinds {
    match name.as_atom().unwrap().as_str() {
        "any" => Kinds::ANY,
        "atom" => Kinds::ATOM,
        "atomic" => Kinds::ATOMIC,
        "compound" => Kinds::COMPOUND,
        "float" => Kinds::FLOAT,
        "fraction" => Kinds::FRACTION,
        "integer" => Kinds::INTEGER,
        "number" => Kinds::NUMBER,
        "string" => Kinds::STRING,
        "text" => Kinds::TEXT,
        other => panic!("not a kind: {other}"),
    }
}

fn var(term: &Term) -> VarId {
    term.as_var().unwrap()
}

fn operand(term: &Term) -> Operand {
    match term {
        Term::Number(number) => Operand::Number(number.clone()),
        _ => Operand::Var(var(term)),
    }
}

pub fn guard(term: &Term) -> Guard {
    let compare = |left, relation, right| Guard::Compare(operand(left), relation, operand(right));
    let equation = |term: &Term| (var(&term.args()[0]), term.args()[1].clone());
    match term.as_callable().unwrap() {
        ("=", _) => Guard::Matches(Pattern { equations: vec![equation(term)] }),
        ("[|]", _) => {
            let equations = term.as_list().unwrap().into_iter().map(equation).collect();
            Guard::Matches(Pattern { equations })
        }
        ("<", [left, right]) => compare(left, Relation::Less, right),
        (">", [left, right]) => compare(left, Relation::Greater, right),
        ("=:=", [left, right]) => compare(left, Relation::Equal, right),
        ("@<", [left, right]) => Guard::Precedes(left.clone(), right.clone()),
        ("within", [code, low, high]) => {
            Guard::Within(var(code), [low.as_int().unwrap()..=high.as_int().unwrap()].into())
        }
        (name, [tested]) => Guard::HasKind(var(tested), kinds(&Term::atom(name))),
        _ => panic!("not a guard: {term:?}"),
    }
}

fn fact(term: &Term) -> Option<Fact> {
    Some(match term.as_callable()? {
        ("shape", [whole, parts]) => Fact::Shape(var(whole), parts.clone()),
        ("is", [result, expression]) => {
            let (name, operands) = expression.as_callable()?;
            let operation = Operation::Evaluate(Function::lookup(name, operands.len())?);
            Fact::Value(var(result), operation, operands.iter().map(operand).collect())
        }
        ("spelling", [text, codes]) => Fact::Spelling { text: var(text), codes: codes.clone() },
        ("chars", [chars, codes]) => Fact::Chars { chars: var(chars), codes: var(codes) },
        ("parts", [compound, name, arguments]) => {
            Fact::Parts { compound: var(compound), name: var(name), arguments: var(arguments) }
        }
        _ => return None,
    })
}

/// A guard that held, or with `\+` one that did not.
pub fn branch(term: &Term) -> Branch {
    match term.as_callable() {
        Some(("\\+", [negated])) => Branch { guard: guard(negated), held: false, target: 0 },
        _ => Branch { guard: guard(term), held: true, target: 0 },
    }
}

pub fn step(branches: Vec<Branch>, facts: Vec<Fact>) -> Step {
    Step { moment: Moment(0), site: Site::default(), branches, facts }
}

/// One step for each guard or fact.
pub fn steps(text: &str) -> Vec<Step> {
    let single = |item: &Term| match fact(item) {
        Some(fact) => step(Vec::new(), vec![fact]),
        None => step(vec![branch(item)], Vec::new()),
    };
    items(text).iter().map(single).collect()
}

pub fn alternatives(walk: &mut Walk) -> (Vec<Alternative>, Gaps) {
    let mut found = Vec::new();
    let gaps = walk.alternatives(&mut |alternative| {
        found.push(alternative);
        ControlFlow::Continue(())
    });
    (found, gaps)
}
