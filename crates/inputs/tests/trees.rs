//! Sampling, changing and shrinking values of recursive types.

use std::collections::BTreeSet;

use concolog_constraint::Input;
use concolog_inputs::{Aim, Sampler, Verdict, shrink};
use concolog_program::parse_type;
use concolog_syntax::{parse, writeq};
use concolog_term::{Term, Type};

const EXPRESSION: &str =
    "grammar([e=(integer;compound(neg(e));compound(if(c,e,e));compound(sum([e]))),
    c=(boolean;compound(less(e,e));compound(not(c)))])";

fn input(text: &str) -> [Input; 1] {
    let preferred = parse_type(&parse(text).unwrap()).unwrap();
    [Input { ground: true, declared: Type::ANY, preferred }]
}

fn names(term: &Term) -> impl Iterator<Item = String> {
    term.subterms().filter_map(Term::as_callable).map(|(name, _)| name.to_owned())
}

#[test]
fn samples_are_of_their_type_and_stay_so_when_changed() {
    for text in [
        EXPRESSION,
        "grammar([t=compound(rose(integer,list(t)))])",
        "grammar([t=(nil;compound(wide(t,t,t,t,t,t)))])",
        "list(assoc(atom,list(integer)))",
        "dict([name:atom,sizes:tuple([integer,integer])])",
    ] {
        let (inputs, mut sampler) = (input(text), Sampler::new(1, &[]));
        for round in 0..200 {
            let (first, second) = (sampler.values(&inputs, round % 6), sampler.values(&inputs, 3));
            assert!(first[0].subterms().count() < 1000, "{text}");
            let spliced = sampler.splice(&inputs, &first, &second);
            for values in [sampler.vary(&inputs, &first), first].into_iter().chain(spliced) {
                assert!(inputs[0].preferred.admits(&values[0]), "{text}: {}", writeq(&values[0]));
            }
        }
    }
}

#[test]
fn a_few_samples_have_every_constructor() {
    for seed in 0..10 {
        let (inputs, mut sampler) = (input(EXPRESSION), Sampler::new(seed, &[]));
        let samples = Vec::from_iter((0..30).flat_map(|_| sampler.values(&inputs, 3)));
        let seen = BTreeSet::from_iter(samples.iter().flat_map(names));
        let wanted = ["neg", "if", "sum", "less", "not", "true", "false"];
        assert!(wanted.iter().all(|name| seen.contains(*name)), "{seen:?}");
    }
}

#[test]
fn a_subtree_of_one_input_goes_into_another() {
    let (inputs, mut sampler) = (input(EXPRESSION), Sampler::new(1, &[]));
    let [base, donor] = ["if(true,1,2)", "neg(if(not(false),3,3))"].map(|it| [parse(it).unwrap()]);
    let mut spliced = (0..200).filter_map(|_| sampler.splice(&inputs, &base, &donor));
    assert!(spliced.any(|values| writeq(&values[0]) == "if(not(false),1,2)"));
}

#[test]
fn a_tree_shrinks_to_the_part_that_matters() {
    for (text, start, needed, expected) in [
        (EXPRESSION, "sum([7,if(not(less(neg(5),2)),3,4)])", "neg", "neg(0)"),
        (EXPRESSION, "neg(if(not(less(neg(5),2)),3,4))", "less", "if(less(0,0),0,0)"),
        ("assoc(atom,atom)", "t(k,x,-,t(j,x,-,t,t),t(l,v,-,t,t))", "v", "t(l,v,-,t,t)"),
        ("dict([])", "a{j:1,k:v,l:2}", "k", "a{k:v}"),
    ] {
        let mut best = parse(start).unwrap();
        shrink(&input(text), &[best.clone()], Aim::Smallest, |values| {
            if names(&values[0]).all(|name| name != needed) {
                return Verdict::Reject;
            }
            best = values[0].clone();
            Verdict::Accept
        });
        assert_eq!(writeq(&best), expected);
    }
}
