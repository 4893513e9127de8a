//! What the remarks of one sort have in common, for a reader who meets one with no manual at hand.

use concolog_check::Kind;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Rule {
    pub id: &'static str,
    pub summary: &'static str,
    pub description: &'static str,
    advice: &'static str,
    kind: Option<Kind>,
}

impl Rule {
    pub const SURVIVING_MUTANT: Rule = Rule {
        id: "surviving_mutant",
        summary: "A change to the program that no test notices",
        description: "The tests that pass still pass after this small change to the program, so they would \
            miss such a mistake.",
        advice: "Add a test whose result depends on this code. If the change cannot alter what the program \
            does, the code may be needless.",
        kind: None,
    };

    pub const UNCOVERED_CLAUSE: Rule = Rule {
        id: "uncovered_clause",
        summary: "A clause that no test enters",
        description: "No test of the suite gets to the body of this clause, so none shows what it does.",
        advice: "Add a test that uses the clause, or let `concolog cover --extend` look for one. If no call \
            can use it, delete it.",
        kind: None,
    };

    pub fn of(kind: Kind) -> Rule {
        let (description, advice) = match kind {
            Kind::Error => (
                "On the goal that is shown, a built-in raises an error, such as a type error, a division \
                by zero or an unknown procedure.",
                "Handle the input, or reject it with must_be/2. If no caller passes it, say so with the \
                types of a PlDoc line.",
            ),
            Kind::Loop => (
                "The goal that is shown repeats an earlier call with nothing changed, or keeps turning \
                down the answers of an endless generator. That may be only on backtracking.",
                "Make an argument smaller before the recursive call, move the goal that binds it \
                forward, cut the generator, or table the predicate.",
            ),
            Kind::Runaway => (
                "On the goal that is shown, each recursive call is no nearer to a clause that ends the \
                recursion. That may be only on backtracking.",
                "Guard the recursive clause, as with N > 0, so that it does not also take the base case \
                and what lies beyond it.",
            ),
            Kind::Determinism => (
                "The goal that is shown has no answer, or one too many, for a predicate that is declared \
                det, semidet, multi or failure.",
                "Add the missing case, make the clauses exclude each other, or correct the declaration.",
            ),
            Kind::Steadfastness => (
                "With its output bound, the predicate accepts a value that it never produces, or rejects \
                one that it does. Often a head fails to match before its cut is reached.",
                "Unify the output after the cut, and not in the head. If it must be unbound at the call, \
                declare it with --.",
            ),
            Kind::UnboundOutput => (
                "The goal that is shown succeeds, but an output or a part of it is still a variable.",
                "Look for a misspelt variable, or for a branch that does not bind the output.",
            ),
            Kind::Property => (
                "A predicate named prop_* fails or raises an error on the input that is shown, or a call \
                of assertion/1 fails.",
                "Mend the program. If the property is not meant for this input, declare the types of \
                its arguments.",
            ),
            Kind::Floundering => (
                "\\+ or \\= meets a variable that a later goal binds, and the answers differ from those \
                with the goals in the other order.",
                "Move the negation after the goal that binds the variable, or use dif/2.",
            ),
            Kind::DeadClause => (
                "An earlier clause takes every call and cuts, or a complete search has found no call \
                that enters this clause.",
                "Put the more specific clause first, correct the test that keeps calls from it, or \
                delete it.",
            ),
            Kind::Difference => (
                "On the goal that is shown, the two versions differ in their answers, errors or output, \
                or in whether they end.",
                "If the change is not meant, mend the new version. If it is, keep the goal as a test.",
            ),
            Kind::NeverSucceeds => (
                "The goal cannot succeed: one variable is both its input and its result, as in \
                N is N + 1, or a string stands where only a list or an atom matches.",
                "Give the result a variable of its own, or write the text in the form that is matched.",
            ),
            Kind::Type => (
                "On the goal that is shown, an output is outside its declared type, or a call inside \
                the program breaks the declared type or mode of the predicate that it calls.",
                "Correct the code that makes the value, or the declaration.",
            ),
            Kind::RoundTrip => (
                "One direction of a relation, a grammar or a pair of inverse predicates makes a value \
                from which the other does not get the original back.",
                "Run both directions on the goal that is shown, and look for a case, an escape or a \
                separator that only one of them handles.",
            ),
            Kind::Example => (
                "The first answer of a ?- example in a comment is not the one that is written below it.",
                "Correct the program or the comment.",
            ),
            Kind::DuplicateAnswer => (
                "The goal that is shown gives one answer more than once, usually because two clauses \
                overlap.",
                "Make the clauses exclude each other, or use distinct/1.",
            ),
            Kind::ChoicePoint => (
                "A predicate that is declared det or semidet succeeds, and leaves a choice point that \
                yields no further answer.",
                "Let the first argument tell the clauses apart, or use an if-then-else or a cut.",
            ),
        };
        Rule { id: kind.name(), summary: kind.description(), description, advice, kind: Some(kind) }
    }

    /// What to do about a remark.
    pub fn help(&self) -> String {
        match self.kind {
            None | Some(Kind::Difference) => self.advice.to_owned(),
            Some(_) => format!(
                "{} To accept it as it is, put the comment `% concolog: allow({})` before the clause.",
                self.advice, self.id
            ),
        }
    }
}
