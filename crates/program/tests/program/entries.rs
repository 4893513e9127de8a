use concolog_program::{EntrySpec, parse_type, type_term};
use concolog_syntax::{parse, writeq};

#[test]
fn specs() {
    for (text, display, arity) in [
        ("p(+,-,?)", "p(+,-,?)", Some(3)),
        ("p(+list(int), -)", "p(+list(integer),-)", Some(2)),
        ("m:p(++Xs:list, --N, @, :) is det", "m:p(+list,-,?,+)", Some(4)),
        ("p(+atom-between(-1,1))", "p(+pair(atom,between(-1,1)))", Some(1)),
        ("p(+atom;float)", "p(+(float;atom))", Some(1)),
        ("p(+list(colour), +between(2,1), +between(0,1.0))", "p(+list,+,+)", Some(3)),
        ("g(-)//", "g(-)//", Some(3)),
        ("m:g//", "m:g//", Some(2)),
        ("p/2", "p/2", Some(2)),
        ("m:g//1", "m:g//1", Some(3)),
        ("table/2", "table/2", Some(2)),
        ("'a b'", "'a b'", None),
    ] {
        let spec = EntrySpec::parse(text).unwrap();
        assert_eq!((&*spec.to_string(), spec.arity()), (display, arity));
        assert_eq!(EntrySpec::parse(display).unwrap().to_string(), display);
    }
}

#[test]
fn errors_name_their_cause() {
    for (text, beginning) in [
        ("p(+,", "syntax error: this `(` is never closed"),
        ("p(in)", "`in` is not a mode"),
        ("p/two", "`two` is not a number of arguments"),
        ("1/2", "`1` is not the name of a predicate"),
        ("Main/0", "a predicate's name begins with a small letter"),
        ("p(+) is fast", "`fast` is not one of det"),
    ] {
        let message = EntrySpec::parse(text).unwrap_err().to_string();
        assert!(message.starts_with(beginning), "{text}: {message}");
    }
}

#[test]
fn types() {
    for (text, display, member, stranger) in [
        ("int", "integer", "-1", "1.0"),
        ("between(0,inf)", "nonneg", "0", "-1"),
        ("between(-inf,5)", "between(-inf,5)", "4.5", "6"),
        ("integer,between(-inf,5)", "integer,between(-inf,5)", "5", "4.5"),
        ("between(0.0,1.0)", "between(0.0,1.0)", "1r2", "-1"),
        ("between(0,18446744073709551615)", "between(0,18446744073709551615)", "0", "0.5"),
        ("text", "text", "[104,105]", "[a,104]"),
        ("nonneg;list(atom)", "nonneg;list(atom)", "[a]", "-1"),
        ("atomic,\\number", "string;nil;atom", "a", "1"),
        ("bool", "boolean", "false", "no"),
        ("oneof([a,f(b)])", "oneof([a,f(b)])", "f(b)", "b"),
        ("list(char)", "chars", "[a]", "[ab]"),
        ("[T]", "list", "[1,a]", "[1|a]"),
        ("K-V", "pair", "a-1", "a+1"),
        ("atom;string", "string;atom", "\"a\"", "[]"),
        ("compound(at(int,int))", "compound(at(integer,integer))", "at(1,2)", "at(1,a)"),
        ("tuple([atom,int])", "tuple([atom,integer])", "[a,1]", "[a,1,2]"),
        ("dict([b-atom,a:int])", "dict([a:integer,b:atom])", "t{a:1,c:x}", "t{b:1}"),
        (
            "assoc(atom,int)",
            "assoc(atom,integer)",
            "t(a,1,>,t,t(b,2,-,t,t))",
            "t(b,1,>,t,t(a,2,-,t,t))",
        ),
        ("assoc(atom,int)", "assoc(atom,integer)", "t", "t(a,1,-,t,t(b,2,-,t,t))"),
        ("options([a(int),b])", "list((compound(a(integer));oneof([b])))", "[b,a(1)]", "[a(b)]"),
        (
            "grammar([e=(int;e-l),l=[e]])",
            "grammar([e=(integer;pair(e,l)),l=list(e)])",
            "1-[2,3-[]]",
            "1-[2,3-4]",
        ),
    ] {
        let declared = parse_type(&parse(text).unwrap()).unwrap();
        assert_eq!(writeq(&type_term(&declared)), display);
        assert_eq!(parse_type(&type_term(&declared)).as_ref(), Some(&declared));
        assert!(declared.admits(&parse(member).unwrap()), "{text}");
        assert!(!declared.admits(&parse(stranger).unwrap()), "{text}");
    }
}

#[test]
fn a_grammar_with_no_finite_term_is_refused() {
    for text in ["grammar([])", "grammar([t=t])", "grammar([t=t-t])", "grammar([t=(nil;u),u=u-t])"]
    {
        assert_eq!(parse_type(&parse(text).unwrap()), None, "{text}");
    }
}

#[test]
fn an_ambiguous_grammar_is_checked_on_a_deep_term() {
    let grammar = parse_type(&parse("grammar([t=(nil;t-atom;t-integer)])").unwrap()).unwrap();
    let deep = |leaf: &str| parse(&format!("{leaf}{}", "-1".repeat(20_000))).unwrap();
    assert!(grammar.admits(&deep("[]")) && !grammar.admits(&deep("x")));
}

#[test]
fn a_type_that_is_too_deep_is_refused() {
    let text = format!("{}atom{}", "list(".repeat(50_000), ")".repeat(50_000));
    assert_eq!(parse_type(&parse(&text).unwrap()), None);
}
