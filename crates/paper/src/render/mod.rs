//! A derivation as text, for a reader who does not know the paper.

mod notation;
mod page;
mod prose;

use std::collections::{BTreeMap, BTreeSet};

use concolog_syntax::Operators;
use concolog_term::{Atom, Term, VarId};

use crate::semantics::Origin;
use crate::testing::other_subsets;
use crate::{Derivation, Goal, Label, Mark, Outcome, Program, Rule, State, Step, Substitution};
use notation::{Notation, label_set, source_clause};
pub use notation::{render_trace, render_unifier};
use page::Page;

const CLAUSES_SHOWN: usize = 30;
const PATHS_SHOWN: usize = 7;
const WAITING_SHOWN: usize = 4;
const INDENT: &str = "     ";

/// The names that the source gives to variables. Any that are missing are made up.
#[derive(Clone, Debug, Default)]
pub struct Names {
    pub goal: Vec<(Atom, VarId)>,
    /// By the label of the clause.
    pub clauses: BTreeMap<u32, Vec<(Atom, VarId)>>,
}

impl Names {
    fn of_clause(&self, label: u32) -> &[(Atom, VarId)] {
        self.clauses.get(&label).map_or(&[], Vec::as_slice)
    }
}

/// The text of `concolog trace`.
pub fn render(
    program: &Program,
    derivation: &Derivation,
    names: &Names,
    operators: &Operators,
) -> String {
    let stem = |var| stem(derivation, names, var);
    let notation = Notation::new(operators, &names.goal, &stem);
    let mut report = Report { derivation, notation, page: Page::default(), explained: Vec::new() };
    report.legend();
    report.clauses(program, names, operators);
    report.steps();
    report.result();
    report.page.0
}

/// What a variable is named after. An empty stem gives `_1`, `_2` and so on.
fn stem(derivation: &Derivation, names: &Names, var: VarId) -> String {
    match derivation.origins[var.index()] {
        Origin::Goal | Origin::Called => String::new(),
        Origin::Value => "Value".to_owned(),
        Origin::Argument => {
            let arguments = derivation.initial.symbolic.first().instance.args();
            format!("Arg{}", arguments.partition_point(|argument| argument.as_var() <= Some(var)))
        }
        Origin::Clause(label, original) => {
            let named = names.of_clause(label).iter().find(|(_, named)| *named == original);
            named.map(|(name, _)| name.to_string()).unwrap_or_default()
        }
    }
}

struct Report<'a> {
    derivation: &'a Derivation,
    notation: Notation<'a>,
    page: Page,
    /// The rules that have had their explanation.
    explained: Vec<Rule>,
}

impl Report<'_> {
    fn legend(&mut self) {
        let is_delimiter = |goal: &Goal| matches!(goal.mark, Mark::Delimiter(_));
        let has_scopes = self
            .derivation
            .steps
            .iter()
            .any(|step| step.state.concrete.waiting().any(is_delimiter));
        self.page.line(prose::INTRODUCTION);
        self.page.blank();
        for (sign, meaning) in
            prose::LEGEND.iter().chain(has_scopes.then_some(&prose::SCOPE_LEGEND))
        {
            self.page.hanging(&format!("  {sign:<10}"), meaning);
        }
    }

    fn clauses(&mut self, program: &Program, names: &Names, operators: &Operators) {
        let shown = relevant_labels(program, self.derivation);
        let total = program.clauses().len();
        self.page.blank();
        if shown.len() == total {
            self.page.line("Clauses");
        } else {
            self.page.line(&format!("Clauses (the {} of {total} that matter here)", shown.len()));
        }
        let width = shown.last().map_or(0, |label| label.to_string().len());
        for clause in program.clauses().iter().filter(|clause| shown.contains(&clause.label)) {
            let text = source_clause(clause, names.of_clause(clause.label), operators);
            self.page.hanging(&format!("  l{:<width$}  ", clause.label), &text);
        }
    }

    fn steps(&mut self) {
        let derivation = self.derivation;
        self.page.blank();
        self.page.line("Start");
        self.state(&derivation.initial);
        for (number, (before, step)) in (1..).zip(derivation.transitions()) {
            let detail = self.detail(before, step);
            self.page.blank();
            self.page
                .hanging(&format!("{:<4} {} ", format!("{number}."), step.rule.name()), &detail);
            self.explain(step);
            let ends = matches!(
                derivation.outcome,
                Outcome::Success | Outcome::Failure | Outcome::Error(_)
            );
            if !ends || number < derivation.steps.len() {
                self.state(&step.state);
            }
        }
    }

    /// What follows the name of the rule: the label of the step, or the clause that it unfolds.
    fn detail(&mut self, before: &State, step: &Step) -> String {
        let notation = &mut self.notation;
        match (&step.label, &before.concrete.first().mark) {
            (Label::Choice { concrete, symbolic }, _) => {
                format!("with label c({}, {})", label_set(concrete), label_set(symbolic))
            }
            (Label::Unify(left, right), _) => {
                format!("with label u({}, {})", notation.term(left), notation.term(right))
            }
            (Label::Disunify(left, right), _) => {
                format!("with label d({}, {})", notation.term(left), notation.term(right))
            }
            (Label::Is(var, value), _) => {
                format!(
                    "with label is({}, {})",
                    notation.term(&Term::Var(*var)),
                    notation.term(value)
                )
            }
            (Label::Relation(test, holds), _) => {
                format!(
                    "with label r({}, {})",
                    notation.term(test),
                    if *holds { "true" } else { "fail" }
                )
            }
            (Label::Empty, Mark::Clause(clause, _)) => {
                format!("with l{}: {}", clause.label, notation.clause(clause))
            }
            (Label::Empty, _) => String::new(),
        }
    }

    /// Says what a rule and its label mean, the first time that it is used.
    fn explain(&mut self, step: &Step) {
        let has_chosen =
            self.explained.iter().any(|r| matches!(r, Rule::Choice | Rule::ChoiceFail));
        if !self.explained.contains(&step.rule) {
            self.explained.push(step.rule);
            let label = prose::label_meaning(&step.label);
            self.page.hanging(INDENT, &format!("{} {label}", prose::meaning(step.rule)));
        }
        if let Label::Choice { concrete, symbolic } = &step.label {
            if !has_chosen {
                self.page.hanging(INDENT, &prose::choice_meaning(concrete, symbolic));
            }
            self.field("other paths", &other_paths(concrete, symbolic));
        }
    }

    fn state(&mut self, state: &State) {
        let initial = &self.derivation.initial;
        let sides = [
            ("concrete", initial.concrete.first(), state.concrete.first()),
            ("symbolic", initial.symbolic.first(), state.symbolic.first()),
        ];
        let goals = sides.map(|(_, _, goal)| self.goal(goal));
        let width = goals.iter().map(|goal| goal.chars().count()).max().filter(|width| *width < 60);
        for ((side, initial, goal), text) in sides.into_iter().zip(goals) {
            let substitution = Substitution::between(&initial.instance, &goal.instance);
            if substitution.is_identity() {
                self.field(side, &text);
            } else {
                let (bindings, width) =
                    (self.notation.substitution(&substitution), width.unwrap_or(0));
                self.field(side, &format!("{text:<width$}   {bindings}"));
            }
        }
        let waiting = state.concrete.waiting();
        let hidden = waiting.len().saturating_sub(WAITING_SHOWN);
        let mut goals: Vec<String> =
            waiting.take(WAITING_SHOWN).map(|goal| self.waiting(goal)).collect();
        goals.extend((hidden > 0).then(|| format!("and {hidden} more")));
        if !goals.is_empty() {
            self.field("waiting", &goals.join("  |  "));
        }
    }

    fn goal(&mut self, goal: &Goal) -> String {
        match goal.mark {
            Mark::Delimiter(scope) => format!("?^{}", scope.0),
            _ => self.notation.goal(goal),
        }
    }

    fn waiting(&mut self, goal: &Goal) -> String {
        match &goal.mark {
            Mark::Clause(clause, _) => format!("l{} for {}", clause.label, self.goal(goal)),
            _ => self.goal(goal),
        }
    }

    fn result(&mut self) {
        let derivation = self.derivation;
        let outcome = prose::outcome(derivation, &mut self.notation);
        self.page.blank();
        self.page.hanging("Result: ", &outcome);
        let sides = [
            ("concrete", derivation.concrete_instance(), derivation.concrete_substitution()),
            ("symbolic", derivation.symbolic_instance(), derivation.symbolic_substitution()),
        ];
        for (side, instance, substitution) in sides {
            let bindings = self.notation.substitution(&substitution);
            let instance = self.notation.term(instance);
            self.field(side, &format!("{bindings}, that is {instance}"));
        }
        self.field("trace", &render_trace(&derivation.trace()));
        self.page.blank();
        self.page.line(prose::CONCLUSION);
    }

    fn field(&mut self, name: &str, text: &str) {
        self.page.hanging(&format!("{INDENT}  {name:<13}"), text);
    }
}

/// All the labels, or those in some L', or those unfolded: the first of these that is few enough.
fn relevant_labels(program: &Program, derivation: &Derivation) -> BTreeSet<u32> {
    let all = program.clauses().iter().map(|clause| clause.label).collect();
    let (mut candidates, mut unfolded) = (BTreeSet::new(), BTreeSet::new());
    for step in &derivation.steps {
        if let Label::Choice { symbolic, .. } = &step.label {
            candidates.extend(symbolic);
        }
        if let Mark::Clause(clause, _) = &step.state.concrete.first().mark {
            unfolded.insert(clause.label);
        }
    }
    [all, candidates].into_iter().find(|labels| labels.len() <= CLAUSES_SHOWN).unwrap_or(unfolded)
}

fn other_paths(concrete: &[u32], symbolic: &[u32]) -> String {
    let mut subsets = other_subsets(concrete, symbolic);
    let shown: Vec<String> =
        subsets.by_ref().take(PATHS_SHOWN).map(|set| label_set(&set)).collect();
    match (shown.is_empty(), subsets.next()) {
        (true, _) => "none".to_owned(),
        (false, None) => shown.join(", "),
        (false, Some(_)) => format!("{} and so on", shown.join(", ")),
    }
}
