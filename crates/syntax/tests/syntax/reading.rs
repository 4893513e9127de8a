use concolog_syntax::{
    LineIndex, OpError, OpType, Operators, Quotes, ReadFlags, ReadTerm, Reader, WriteOptions,
    format_number, parse, parse_number, parse_term, write_term,
};
use concolog_term::{Term, VarId};

fn canonical(term: &Term) -> String {
    write_term(term, &Operators::none(), &WriteOptions::canonical())
}

fn read(text: &str) -> ReadTerm {
    parse_term(text, &Operators::default(), &ReadFlags::default()).unwrap()
}

#[test]
fn terms() {
    for (text, expected) in [
        ("a :- b, c ; d -> e", ":-(a,;(','(b,c),->(d,e)))"),
        ("1 - 2 - 3 ^ 4 ^ 5", "-(-(1,2),^(3,^(4,5)))"),
        ("[-1, - 1, -(1), a-1, a -1, a- -1]", "[-1,-(1),-(1),-(a,1),-(a,1),-(a,-1)]"),
        ("[-(a,b), - (a,b), -(1)^2, -1^2]", "[-(a,b),-(','(a,b)),^(-(1),2),^(-1,2)]"),
        ("f(-, - - a, - = +, [-|+])", "f(-,-(-(a)),=(-,+),[-|+])"),
        (":- dynamic foo/1, bar/2", ":-(dynamic(','(/(foo,1),/(bar,2))))"),
        ("f(a :- b, c | d)", "f(:-(a,b),'|'(c,d))"),
        ("[f(), {}, { }, {a,b}, [ ], '[]']", "[f(),{},{},{}(','(a,b)),[],'[]']"),
        ("f(X, _, X, _, _Y)", "f(_0,_1,_0,_2,_3)"),
        (r"[0'a, 0''', 0' , 0'\n, 0'.]", "[97,39,32,10,46]"),
        ("[0xff, 0o17, 0b11, 36'z, 1_000, 1 000]", "[255,15,3,35,1000,1000]"),
        ("[2r4, 4r2, 1e3, -1.0Inf, 1.5NaN]", "[1r2,2,1000.0,-1.0Inf,1.5NaN]"),
        ("-9223372036854775809", "-9223372036854775809"),
        (r"'\x41\\101\\u0041\s\c   it''s'", r"'AAA it\'s'"),
        ("'one \\\n   line'", "'one line'"),
        ("f('a\r\nb',\r\n'c\\\r\nd').\r\n", r"f('a\r\nb',cd)"),
        (r#"["a""b", `ab`]"#, r#"["a\"b",[97,98]]"#),
        ("a /* one /* two */ one */ = % line\n b.% end", "=(a,b)"),
        ("t{b:X, 1:Y, a: - 1}.f(X).k", "'.'('.'(t{1:_1,a: -(1),b:_0},f(_0)),k)"),
        ("[१२३, -१.५]", "[123,-1.5]"),
        ("f(été, Été, 日本, →)", "f(été,_0,'日本','→')"),
    ] {
        assert_eq!(canonical(&read(text).term), expected, "{text}");
    }
}

#[test]
fn the_parts_of_a_dict_and_of_a_quasi_quotation_have_their_spans() {
    let text = "t{b:f(x), a:{|html(V)||<p>. |}}";
    let read = read(text);
    let parts = Vec::from_iter(read.positions.iter().map(|span| &text[span.range()]));
    assert_eq!(parts, [text, "t", "{|html(V)||<p>. |}", "a", "f(x)", "x", "b"]);
    let [quotation] = &read.quotations[..] else { panic!("{read:?}") };
    assert_eq!(canonical(&quotation.syntax), "html(_0)");
    assert_eq!(&text[quotation.text.range()], "<p>. ");
    assert_eq!(read.term.args()[1], Term::Var(quotation.result));
}

#[test]
fn errors() {
    for (text, kind, culprit) in [
        ("a b", "operator_expected", "b"),
        ("f (a)", "operator_expected", "("),
        ("X(a)", "operator_expected", "("),
        ("a '=' b", "operator_expected", "'='"),
        ("f(g(a).", "operator_expected", "("),
        ("a = b = c", "operator_clash", "b = c"),
        (r"a = \+ b", "operator_clash", r"\+ b"),
        ("a :- b, .", "operator_balance", ","),
        ("f(a,)", "cannot_start_term", ")"),
        ("f(a]", "cannot_start_term", "]"),
        ("f(,)", "quoted_punctuation", ","),
        ("[a|b,c]", "list_rest", ","),
        ("f('a)", "end_of_file_in_quoted", "'"),
        ("a /* b", "end_of_file_in_block_comment", "/*"),
        (r"'a\zb'", "undefined_char_escape", r"\z"),
        (r"'\xD800\'", "Illegal character code", r"\xD800\"),
        ("1r0", "illegal_number", "1r0"),
        ("1e400", "float_overflow", "1e400"),
        ("a\x01", "illegal_character", "\x01"),
        ("a. b", "end_of_clause_expected", "b"),
        ("", "end_of_file", ""),
        ("t{a:1, a:2}", "duplicate_key", "t{a:1, a:2}"),
        ("t{X:1}", "key_expected", "X"),
        ("t{1.5:1}", "key_domain", "1.5"),
        (r"\+{a}", "colon_expected", "}"),
        ("{|string||text", "end_of_file_in_quasi_quotation", "||"),
        ("a[1]", "operator_expected", "["),
    ] {
        let error = parse(text).unwrap_err();
        assert_eq!((error.kind, &text[error.span.range()]), (kind, culprit), "{text}");
    }
}

#[test]
fn numbers() {
    for (text, expected) in [
        ("+12", Some("12")),
        ("-0x1A", Some("-26")),
        ("0'a", Some("97")),
        ("1e2", Some("100.0")),
        ("1.", None),
        (" 1", None),
        ("- 1", None),
        ("inf", None),
        ("", None),
    ] {
        assert_eq!(parse_number(text).as_ref().map(format_number).as_deref(), expected, "{text}");
    }
}

#[test]
fn flags() {
    let with = |double_quotes| ReadFlags { double_quotes, ..ReadFlags::default() };
    for (flags, expected) in [
        (with(Quotes::Codes), "[97,10]"),
        (with(Quotes::Chars), r"[a,'\n']"),
        (with(Quotes::Atom), r"'a\n'"),
        (ReadFlags { character_escapes: false, ..ReadFlags::default() }, r#""a\\n""#),
    ] {
        let read = parse_term(r#""a\n""#, &Operators::default(), &flags).unwrap();
        assert_eq!(canonical(&read.term), expected);
    }
}

#[test]
fn operators_are_defined_and_removed() {
    let mut operators = Operators::default();
    operators.define(400, OpType::Xf, "//").unwrap();
    operators.define(0, OpType::Yfx, "mod").unwrap();
    let read = |text| parse_term(text, &operators, &ReadFlags::default());
    assert_eq!(canonical(&read("a // = b // c").unwrap().term), "=(//(a),//(b,c))");
    assert!(read("a mod b").is_err());
    assert_eq!(operators.define(1201, OpType::Fy, "a"), Err(OpError::Priority));
    assert_eq!(operators.define(1000, OpType::Xfy, ","), Err(OpError::Comma));
    assert_eq!(operators.define(700, OpType::Xfx, "|"), Err(OpError::Bar));
}

#[test]
fn positions_follow_the_subterms() {
    let text = "p(X, [a,b|_]) :- (q ; -X), `c`.";
    let read = read(text);
    let pieces: Vec<&str> = read.positions.iter().map(|span| &text[span.range()]).collect();
    let expected = "p(X, [a,b|_]) :- (q ; -X), `c`#p(X, [a,b|_])#X#[a,b|_]#a#b|_]#b#_#\
        (q ; -X), `c`#q ; -X#q#-X#X#`c`#`c`#`c`";
    assert_eq!(pieces.join("#"), expected);
    assert_eq!((read.names, read.var_count), (vec![("X".into(), VarId(0))], 2));
}

#[test]
fn a_reader_keeps_comments_and_recovers_from_errors() {
    let text = "#!/bin/swipl\n% one\na(/* two */). b c '. '. d.\ne % three";
    let mut reader = Reader::new(text);
    let mut next = || {
        let result = reader.next_term(&Operators::default(), &ReadFlags::default())?;
        let spans = result.map(|read| [read.comments, vec![read.span]].concat());
        let pieces = spans.map(|spans| spans.iter().map(|span| &text[span.range()]).collect());
        Some(pieces.unwrap_or_else(|error| vec![error.kind]))
    };
    let clauses: Vec<Vec<&str>> = std::iter::from_fn(&mut next).collect();
    let first = ["% one", "/* two */", "a(/* two */)."];
    assert_eq!(clauses, [&first[..], &["operator_expected"], &["d."], &["end_of_file"]]);
}

#[test]
fn a_resumed_reader_reaches_the_last_comments() {
    let text = "a. % last";
    let mut reader = Reader::resume(text, 2);
    assert!(reader.next_term(&Operators::default(), &ReadFlags::default()).is_none());
    assert_eq!(&text[reader.trailing_comments()[0].range()], "% last");
}

#[test]
fn columns_count_characters() {
    let index = LineIndex::new("é\n\néa");
    assert_eq!(
        [0, 2, 3, 6, 7].map(|at| index.line_column(at)),
        [(1, 1), (1, 2), (2, 1), (3, 2), (3, 3)]
    );
}

#[test]
fn an_empty_block_after_an_operand_takes_no_arguments() {
    let mut operators = Operators::default();
    operators.define(100, OpType::Yf, "[]").unwrap();
    let read = |text| concolog_syntax::parse_term(text, &operators, &Default::default());
    assert!(read("c[ ](a)").is_err() && read("c[](").is_err());
    assert_eq!(read("c[ ]").unwrap().term.args().len(), 2);
}
