//! The calls in tests that people have written, which make good first goals.

use concolog_program::Program;
use concolog_syntax::Reader;
use concolog_term::{Bindings, Term};

/// Each goal in the body of each test in `text`, with the values that earlier `=` goals have given it.
pub(crate) fn calls_in_tests(text: &str, program: &Program) -> Vec<Term> {
    let mut calls = Vec::new();
    if !text.contains("begin_tests") {
        return calls;
    }
    let mut reader = Reader::new(text);
    while let Some(read) = reader.next_term(&program.operators, &program.flags) {
        if let Ok(read) = read
            && let Some((":-", [head, body])) = read.term.as_callable()
            && matches!(head.as_callable(), Some(("test", [_] | [_, _])))
        {
            add_calls(body, &mut calls);
        }
    }
    calls
}

fn add_calls(body: &Term, calls: &mut Vec<Term>) {
    let mut bindings = Bindings::default();
    let mut pending = vec![body];
    while let Some(goal) = pending.pop() {
        match goal.as_callable() {
            Some(("=", [left, right])) => _ = bindings.unify(left, right),
            Some(("," | ";" | "->" | "forall", [first, second])) => pending.extend([second, first]),
            Some(
                ("\\+" | "not" | "once" | "assertion", [inner])
                | (":" | "with_output_to", [_, inner])
                | ("findall", [_, inner, _])
                | ("catch", [inner, _, _]),
            ) => {
                pending.push(inner);
            }
            Some(_) => calls.extend(bindings.resolve(goal)),
            None => {}
        }
    }
}
