use concolog_term::{Assoc, Bindings, Number, Term, Type, VarId, subsumes, unifiable};

fn f(args: &[Term]) -> Term {
    Term::compound("f", args)
}

#[test]
fn the_standard_order_is_that_of_swi_prolog() {
    let float = |value: f64| Term::Number(Number::Float(value));
    let ordered = [
        Term::var(0),
        float(f64::NAN),
        float(-0.0),
        float(0.0),
        Term::int(0),
        float(0.5),
        Term::int(1),
        Term::string("b"),
        Term::Nil,
        Term::atom("A"),
        Term::atom("a"),
        Term::compound("z", [Term::int(1)]),
        f(&[Term::int(1), Term::int(1)]),
        f(&[Term::int(1), Term::int(2)]),
    ];
    for (i, left) in ordered.iter().enumerate() {
        for (j, right) in ordered.iter().enumerate() {
            assert_eq!(left.cmp(right), i.cmp(&j), "{left:?} and {right:?}");
        }
    }
}

#[test]
fn a_long_list_is_compared_renamed_resolved_and_dropped_without_recursion() {
    let list = Term::partial_list((0..200_000).map(Term::int), Term::var(0));
    let renamed = list.shift_vars(1);
    assert!(list.is_variant(&renamed) && list != renamed);
    let mut bindings = Bindings::default();
    assert!(bindings.unify(&renamed, &Term::list((0..200_001).map(Term::int))));
    assert_eq!(bindings.resolve(&renamed).unwrap().as_list().unwrap().len(), 200_001);
}

#[test]
fn cyclic_terms_unify_but_have_no_finite_form() {
    let (x, y) = (Term::var(0), Term::var(1));
    let mut bindings = Bindings::default();
    assert!(!bindings.unify_with_occurs_check(&x, &f(&[Term::var(0)])));
    assert!(bindings.unify(&x, &f(&[Term::var(0)])));
    assert!(bindings.unify(&y, &f(&[f(&[Term::var(1)])])));
    assert!(bindings.unify(&x, &y));
    assert_eq!(bindings.resolve(&x), None);
}

#[test]
fn a_failed_unification_binds_nothing() {
    let mut bindings = Bindings::default();
    assert!(!bindings.unify(&f(&[Term::var(0), Term::int(1)]), &f(&[Term::Nil, Term::int(2)])));
    assert_eq!(bindings.get(VarId(0)), None);
}

#[test]
fn subsumption_respects_repeated_variables() {
    let same = f(&[Term::var(0), Term::var(0)]);
    let apart = f(&[Term::var(0), Term::var(1)]);
    assert!(subsumes(&apart, &same) && !subsumes(&same, &apart));
    assert!(!unifiable(&same, &f(&[Term::int(1), Term::int(2)])));
}

#[test]
fn a_list_type_checks_each_element_and_the_tail() {
    let digits = Type::List(Type::Between(Some(0), Some(9)).into());
    assert!(digits.admits(&Term::list([Term::int(0), Term::int(9)])));
    assert!(!digits.admits(&Term::list([Term::int(10)])));
    assert!(!digits.admits(&Term::cons(Term::int(1), Term::int(2))));
}

#[test]
fn assocs_of_every_size_are_balanced_and_ordered() {
    let numbers = Assoc::of(Type::ANY, Type::ANY);
    for size in 0..20 {
        let pairs = Vec::from_iter((0..size).map(|n| (Term::int(n), Term::Nil)));
        let tree = Assoc::tree(pairs.iter().rev().chain(&pairs).cloned().collect());
        assert!(numbers.admits(&tree));
        assert_eq!(Assoc::pairs(&tree), Some(pairs));
    }
}
