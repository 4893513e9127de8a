use concolog_syntax::{Operators, WriteOptions, parse, portray_clause, write_term};

fn check(options: &WriteOptions, cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(write_term(&parse(text).unwrap(), &Operators::default(), options), *expected);
    }
}

#[test]
fn writeq() {
    let cases = [
        ("[-(1), -(-1), -(a), 1-(-1), 1-(2-3)]", "[- 1,- -1,-a,1- -1,1-(2-3)]"),
        ("[-(a+b), -({a}), -(-), f(-), (a:-b)]", "[- (a+b),- {a},- (-),f(-),(a:-b)]"),
        ("[a mod b, f(x) is y]", "[a mod b,f(x)is y]"),
        ("['a b', 'A', [], '[]', '', ',', '.', é]", "['a b','A',[],'[]','',',','.',é]"),
        (r#"['\e\n\\', "'\""]"#, r#"['\x1B\\n\\',"'\""]"#),
        ("[1e14, 1e15, 0.0001, 0.00001]", "[100000000000000.0,1.0e+15,0.0001,1.0e-5]"),
        ("['$VAR'(0), '$VAR'(27), '$VAR'(a), X]", "[A,B1,'$VAR'(a),_0]"),
        ("['.'(a,b), '.'(1,2), '.'(a,-1)]", "[a.b,1.(2),a.(-1)]"),
    ];
    check(&WriteOptions::writeq(), &cases);
}

#[test]
fn listing_keeps_numbered_variables() {
    check(&WriteOptions::listing(), &[("f('$VAR'(0),[a,b])", "f('$VAR'(0), [a, b])")]);
}

#[test]
fn ascii_only() {
    let options = WriteOptions { ascii_only: true, ..WriteOptions::writeq() };
    check(&options, &[(r#"é("日")"#, r#"'\xE9\'("\x65E5\")"#)]);
}

#[test]
fn operands() {
    let options = WriteOptions { priority: 699, operand: true, ..WriteOptions::writeq() };
    check(&options, &[("a=b", "(a=b)"), ("a+b", "a+b"), ("dynamic", "(dynamic)")]);
}

#[test]
fn max_depth() {
    let options = WriteOptions { max_depth: 3, ..WriteOptions::writeq() };
    check(&options, &[("f(g(h(i)))", "f(g(h(...)))"), ("[a,b,c,d]", "[a,b|...]")]);
}

#[test]
fn clauses() {
    for expected in [
        "p(A, A, _, 'X y').\n",
        ":- a,\n   b.\n",
        "p :-\n    \\+ a,\n    \\+ ( b,\n         c\n       ).\n",
        "a -->\n    [x],\n    b.\n",
        "p(A) :-\n    (   a(A)\n    ->  b,\n        c\n    ;   d\n    ),\n    A= # .\n",
        "p :-\n    (   (   a\n        ;   b\n        )\n    ->  c\n    ).\n",
    ] {
        assert_eq!(portray_clause(&parse(expected).unwrap(), &Operators::default()), expected);
    }
}
