//! Random terms and texts, dense with whatever is hard to read or write.

use concolog_syntax::{OpType, Operators, parse};
use concolog_term::{Number, Term};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

/// Operators of the kinds that the standard table lacks.
pub const EXTRA_OPERATORS: &[(u16, OpType, &str)] = &[
    (200, OpType::Xf, "xf"),
    (300, OpType::Yf, "yf"),
    (150, OpType::Yf, "++"),
    (500, OpType::Fx, "fx"),
    (900, OpType::Fy, "not"),
    (700, OpType::Xfx, "x y"),
    (450, OpType::Xfy, "→"),
];

const UNARY: &str = r"- - + \ \+ :- ?- dynamic $ fx not xf yf ++ {} f A";
const BINARY: &str = r"- - + * ^ ** = , , ; | -> :- --> : is mod rdiv =.. → [|] [|] f {}";
const CONSTANTS: &str = r#"a a b aB 'A' '' é 'É' 'x\sy' ! [] '[]' {} '.' .. '/*' '%' '\n' '\'' '\e' #
    "s" "" "\"'" 0 1 1 -1 -1 2.5 -0.0 1.0e100 1.0Inf 1r3 -1r3 123456789012345678901234567890"#;

const TAGS: &str = "t _ 'T' # dynamic";
const KEYS: &str = r"a z 'K' 1 -1 + is [] {} 'x\sy'";

const TOKENS: &str = r#"a a a b 1 1 2.5 X _ "s" 'a' '-' 'x\sy' f( f( -( ( ( ) ) ) [ [ ] ] { } [] , , | ; !
    - - - + * ^ = \+ :- dynamic is mod fx not xf yf ++ → 0'a /**/"#;

pub fn operators() -> Operators {
    let mut operators = Operators::default();
    for &(priority, kind, name) in EXTRA_OPERATORS {
        operators.define(priority, kind, name).unwrap();
    }
    operators
}

fn word(words: &'static str) -> impl Strategy<Value = &'static str> + Clone {
    select(words.split_whitespace().collect::<Vec<_>>())
}

pub fn term() -> impl Strategy<Value = Term> {
    let constants: Vec<Term> = CONSTANTS.split_whitespace().map(|c| parse(c).unwrap()).collect();
    let leaf = prop_oneof![
        12 => select(constants),
        2 => (0..3_u32).prop_map(Term::var),
        2 => prop_oneof![word(UNARY), word(BINARY)].prop_map(Term::atom),
        1 => any::<f64>().prop_map(|value| Number::Float(value).into()),
    ];
    leaf.prop_recursive(4, 24, 2, |inner| {
        let binary = prop_oneof![20 => word(BINARY), 1 => Just("x y")];
        // With one value, the order of a dict's variables is the same in SWI-Prolog.
        let dict = (word(TAGS), word(KEYS), inner.clone()).prop_map(|(tag, key, value)| {
            let pairs = [(parse(key).unwrap(), value), (Term::atom("m"), Term::int(0))];
            Term::dict(parse(tag).unwrap(), pairs).unwrap()
        });
        let compound = prop_oneof![
            8 => (word(UNARY), vec(inner.clone(), 1)),
            12 => (binary, vec(inner.clone(), 2)),
            1 => (word(BINARY), vec(inner, 0..4)),
        ]
        .prop_map(|(name, args)| Term::compound(name, args));
        prop_oneof![10 => compound, 1 => dict]
    })
}

/// A few tokens in any order, of which some sequences are terms.
pub fn token_sequence() -> impl Strategy<Value = String> {
    let token = (word(TOKENS), select(&[" ", " ", ""][..]));
    vec(token, 1..7).prop_map(|tokens| tokens.into_iter().flat_map(<[&str; 2]>::from).collect())
}

/// Text that comes near to being a dict, or functional notation.
pub fn dict_text() -> impl Strategy<Value = String> {
    let value =
        prop_oneof![4 => word("1 a - (a,b) t{} X.k").prop_map(String::from), 1 => token_sequence()];
    let pair = (prop_oneof![6 => word(KEYS), 1 => word("X 1.5 (a)")], word(": : : : ="), value);
    let pair = pair.prop_map(|(key, colon, value)| format!("{key} {colon} {value}"));
    let after = select(&["", "", ".a", ".f(1).b", " .X", ".(a)", "{}", "||x|}"][..]);
    (word("t _ X 'T' # - ! [] f(x) {|t"), vec(pair, 0..3), after)
        .prop_map(|(tag, pairs, after)| format!("{tag}{{{}}}{after}", pairs.join(",")))
}

/// Text that comes near to being a number or a quoted atom.
pub fn literal() -> impl Strategy<Value = String> {
    let number = r"-?[0-2]([0-27 _.'eExbra+-]|Inf|NaN|\\n){0,5}";
    let quoted = r#"(0?'|")(\\[a-z0-7'"\\ \n]|[a1'"\\ \n]){0,4}['"]?"#;
    // SWI-Prolog loses track of the quotes when a quote or an escape follows a continued line.
    prop_oneof![number, quoted].prop_filter("a known fault", |text| {
        !text.split("\\\n").skip(1).any(|line| line.starts_with(['\\', '"', '\'']))
    })
}

/// The same values on every run.
pub fn sample<S: Strategy>(strategy: S, count: usize) -> Vec<S::Value> {
    let mut runner = TestRunner::deterministic();

    (0..count).map(|_| strategy.new_tree(&mut runner).unwrap().current()).collect()
}
