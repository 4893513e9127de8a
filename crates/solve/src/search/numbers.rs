//! What is left of the store once only numbers are, as a question for the numeric solver.

use std::ops::RangeInclusive;

use concolog_constraint::{Operand, Relation};
use concolog_numeric::{Definition, Literal, Problem, Solver, Variable, Verdict};
use concolog_term::{Kinds, Number, Term, Type, TypeView, VarId};
use rustc_hash::FxHashMap;

use super::samples::{between, letter};
use super::survey::Survey;
use super::wishes::{Wish, wishes};
use crate::store::{Binding, Constraint, Node, Root, Store, Target, Undecided};

/// Character codes, from the most natural to the least: lower case, letters, digits, printable, layout.
const CODE_TIERS: [&[RangeInclusive<i64>]; 5] =
    [&[97..=122], &[65..=90], &[48..=57], &[32..=126], &[9..=10]];
/// The most questions that are asked only to make a model more natural.
const MAX_POLISHING: usize = 48;

/// The values that a variable should take if it can.
#[derive(Clone)]
enum Taste {
    Any,
    Character,
    Range(RangeInclusive<i64>),
    Kinds(Kinds),
}

#[derive(Default)]
pub(super) struct Numbers {
    problem: Problem,
    nodes: Vec<Node>,
    ids: FxHashMap<Node, VarId>,
    tastes: Vec<Taste>,
    /// The positions of the clauses that NaN may meet, although their literals say otherwise.
    met_by_nan: Vec<usize>,
}

impl Numbers {
    pub fn gather(store: &Store, survey: &Survey) -> Numbers {
        let mut numbers = Numbers::default();
        for id in store.pending_relations() {
            numbers.add_relation(store, store.constraint(id));
        }
        for bindings in &survey.clauses {
            let literals = bindings.iter().filter_map(|binding| numbers.prevent(store, binding));
            let clause = literals.collect();
            numbers.problem.clauses.push(clause);
        }
        for &(place, strict) in &survey.orders {
            let first = numbers.problem.clauses.len();
            numbers.add_order(store, place, strict);
            numbers.met_by_nan.extend(first..numbers.problem.clauses.len());
        }
        if !numbers.is_empty() {
            numbers.add_wishes(store);
        }
        numbers
    }

    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    pub fn solve(&self, solver: &mut Solver) -> Verdict {
        solver.solve(&self.problem)
    }

    /// For when no finite numbers will do.
    pub fn solve_non_finite(&self, solver: &mut Solver) -> Verdict {
        solver.solve_non_finite(&self.problem, &self.met_by_nan)
    }

    fn variable(&mut self, store: &Store, node: Node) -> VarId {
        let node = store.find(node);
        *self.ids.entry(node).or_insert_with(|| {
            let is_code = store.variable(node).is_some_and(|variable| variable.is_code);
            self.nodes.push(node);
            self.tastes.push(if is_code { Taste::Character } else { Taste::Any });
            self.problem.variables.push(Variable { kinds: store.kinds(node), hint: None });
            VarId(self.nodes.len() as u32 - 1)
        })
    }

    fn operand(&mut self, store: &Store, node: Node) -> Operand {
        match store.number(node) {
            Some(number) => Operand::Number(number.clone()),
            None => Operand::Var(self.variable(store, node)),
        }
    }

    fn add_relation(&mut self, store: &Store, constraint: &Constraint) {
        let literal = match *constraint {
            Constraint::Value { result, operation, operands } => {
                let operands =
                    store.nodes(operands).iter().map(|&node| self.operand(store, node)).collect();
                let result = self.operand(store, result);
                return self.problem.definitions.push(Definition { result, operation, operands });
            }
            Constraint::Compare { left, relation, right, holds } => {
                if relation.holds(None) == holds {
                    self.met_by_nan.push(self.problem.clauses.len());
                }
                let relation = if holds { relation } else { relation.negated() };
                Literal::Compare(self.operand(store, left), relation, self.operand(store, right))
            }
            Constraint::Within { node, ref ranges, holds } => {
                Literal::Within(self.variable(store, node), ranges.clone(), holds)
            }
            _ => return,
        };
        self.problem.clauses.push(vec![literal]);
    }

    fn prevent(&mut self, store: &Store, binding: &Binding) -> Option<Literal> {
        let value = match &binding.target {
            Target::Variable(other) => self.operand(store, *other),
            Target::Root(Root::Constant(Term::Number(number))) => Operand::Number(number.clone()),
            _ => return None,
        };
        Some(Literal::Identical(self.operand(store, binding.node), value, false))
    }

    /// The standard order goes by value, and puts a float before an exact number that equals it.
    fn add_order(&mut self, store: &Store, place: Undecided, strict: bool) {
        let (left, right) = (self.operand(store, place.left), self.operand(store, place.right));
        let compare = |relation| Literal::Compare(left.clone(), relation, right.clone());
        let may_be_float =
            (store.kinds(place.left) | store.kinds(place.right)).intersects(Kinds::FLOAT);
        let relation = if strict && !may_be_float { Relation::Less } else { Relation::LessOrEqual };
        self.problem.clauses.push(vec![compare(relation)]);
        if !may_be_float {
            return;
        }
        for (side, kinds) in [(&left, Kinds::FLOAT), (&right, Kinds::RATIONAL)] {
            let mut clause = vec![compare(Relation::Less)];
            clause.extend((!strict).then(|| Literal::Identical(left.clone(), right.clone(), true)));
            match side {
                Operand::Var(var) => clause.push(Literal::HasKind(*var, kinds)),
                Operand::Number(number) if kinds.intersects(Kinds::of_number(number)) => continue,
                Operand::Number(_) => {}
            }
            self.problem.clauses.push(clause);
        }
    }

    fn add_wishes(&mut self, store: &Store) {
        let wishes = wishes(store);
        let numeric =
            wishes.iter().filter_map(|wish| Some((self.ids.get(&wish.node)?.index(), wish)));
        for (serial, (index, wish)) in numeric.enumerate() {
            let taste = &mut self.tastes[index];
            if matches!(taste, Taste::Any) {
                *taste = Taste::of(numeric_member(wish));
            }
            self.problem.variables[index].hint = hint(store, wish, taste, serial);
        }
    }

    /// Makes a model as natural as the constraints allow, and gives the variables its values.
    pub fn assign(
        mut self,
        mut model: Vec<Number>,
        store: &mut Store,
        solver: &mut Solver,
    ) -> bool {
        let mut questions = 0;
        let mut polished = vec![false; model.len()];
        while questions < MAX_POLISHING
            && let Some(index) = (0..model.len())
                .find(|&index| !polished[index] && !self.is_natural(index, &model[index]))
        {
            polished[index] = true;
            for (tier, holds) in self.tastes[index].tiers(VarId(index as u32), &model[index]) {
                self.problem.clauses.push(vec![tier]);
                if holds {
                    break;
                }
                questions += 1;
                if let Verdict::Sat(better) = self.solve(solver) {
                    model = better;
                    break;
                }
                self.problem.clauses.pop();
            }
        }
        let mut values = self.nodes.into_iter().zip(model);
        values.all(|(node, value)| store.unify_term(node, &value.into())) && store.propagate()
    }

    fn is_natural(&self, index: usize, value: &Number) -> bool {
        match (&self.tastes[index], value) {
            (Taste::Any, _) => true,
            (Taste::Character, Number::Int(32..=126))
                if self.problem.variables[index].hint.as_ref() == Some(value) =>
            {
                true
            }
            (taste, _) => taste.tiers(VarId(0), value).first().is_none_or(|tier| tier.1),
        }
    }
}

impl Taste {
    fn of(preferred: TypeView) -> Taste {
        match *preferred.root() {
            Type::Code => Taste::Character,
            Type::Between(None, None) => Taste::Kinds(Kinds::INTEGER),
            Type::Between(low, high) => {
                Taste::Range(low.unwrap_or(i64::MIN)..=high.unwrap_or(i64::MAX))
            }
            Type::Kinds(kinds) | Type::Range(kinds, ..)
                if kinds.intersects(Kinds::NUMBER) && !Kinds::NUMBER.is_within(kinds) =>
            {
                Taste::Kinds(kinds & Kinds::NUMBER)
            }
            _ => Taste::Any,
        }
    }

    /// The conditions to try in turn, each with whether `value` meets it.
    fn tiers(&self, var: VarId, value: &Number) -> Vec<(Literal, bool)> {
        let within = |ranges: &[RangeInclusive<i64>]| {
            let contains = |value| ranges.iter().any(|range| range.contains(value));
            let holds = matches!(value, Number::Int(value) if contains(value));
            (Literal::Within(var, ranges.into(), true), holds)
        };
        match self {
            Taste::Any => Vec::new(),
            Taste::Character => CODE_TIERS.into_iter().map(within).collect(),
            Taste::Range(range) => vec![within(std::slice::from_ref(range))],
            Taste::Kinds(kinds) => {
                vec![(Literal::HasKind(var, *kinds), kinds.intersects(Kinds::of_number(value)))]
            }
        }
    }
}

/// The part of the preferred type that has numbers.
fn numeric_member<'a>(wish: &Wish<'a>) -> TypeView<'a> {
    let mut members = wish.preferred.members().into_iter();
    members.find(|member| member.kinds().intersects(Kinds::NUMBER)).unwrap_or(wish.preferred)
}

fn hint(store: &Store, wish: &Wish, taste: &Taste, serial: usize) -> Option<Number> {
    let preferred = numeric_member(wish);
    let liked = preferred.liked().get(serial % preferred.liked().len().max(1));
    let known = wish.parent.filter(|parent| matches!(parent, Term::Number(_))).or(liked);
    match (known, taste, preferred.root()) {
        (Some(Term::Number(Number::Float(value))), _, _) if !value.is_finite() => None,
        (Some(Term::Number(number)), _, _) => Some(number.clone()),
        (_, Taste::Character, _) => Some(Number::Int(u32::from(letter(serial)).into())),
        (_, _, Type::Between(low, high)) => Some(Number::Int(between(*low, *high, serial))),
        _ => store
            .kinds(wish.node)
            .intersects(Kinds::INTEGER)
            .then(|| Number::Int(serial as i64 + 1)),
    }
}
