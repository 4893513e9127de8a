//! The public predicates that make the values which another takes.

use concolog_term::{Atom, Kinds, Term, Type, TypeView};

use super::entries::{is_testable, is_visible};
use super::index::calls;
use super::modes::is_named_as_test;
use super::steps::PredicateId;
use super::values::positions;
use super::{Analysis, Signature};
use crate::Mode;

const MAX_PRODUCERS: usize = 8;
/// Names that say nothing of what a value is.
const VAGUE_NAMES: [&str; 16] = [
    "list", "result", "term", "value", "out", "in", "input", "output", "rest", "item", "acc",
    "tail", "key", "name", "goal", "options",
];

/// An output of a public predicate.
pub struct Output {
    id: PredicateId,
    signature: Signature,
    position: usize,
    /// By position in [`Signature::preferred`].
    values: Vec<Value>,
}

/// What tells the values of one argument from those of another.
struct Value {
    /// How many lists stand around the roots.
    nesting: usize,
    /// The functors and the listed atoms that it, or its innermost elements, can have.
    roots: Vec<(Atom, usize)>,
    /// The name of its type, if that is the program's own.
    type_name: Option<Term>,
    /// The last word of its name.
    word: Option<String>,
    kinds: Kinds,
    is_text: bool,
}

impl Value {
    fn of(signature: &Signature, position: usize) -> Value {
        let (preferred, argument) =
            (&signature.preferred[position], signature.entry.arguments.get(position));
        let (mut inner, mut nesting) = (preferred.view(), 0);
        while let (Type::List(element), 0..4) = (inner.root(), nesting) {
            (inner, nesting) = (inner.part(element), nesting + 1);
        }
        let is_letter = matches!(inner.root(), Type::Char | Type::Code);
        Value {
            nesting,
            roots: inner.members().into_iter().flat_map(|member| roots(member, nesting)).collect(),
            type_name: argument
                .filter(|it| !it.unknown.is_empty())
                .and_then(|it| it.written.clone()),
            word: argument.and_then(|it| last_word(it.name.as_ref()?)),
            kinds: preferred.kinds(),
            is_text: is_letter && nesting == 1 || preferred.kinds().is_within(Kinds::TEXT),
        }
    }

    fn is_built_like(&self, other: &Value) -> bool {
        self.nesting == other.nesting && self.roots.iter().any(|root| other.roots.contains(root))
    }

    fn is_named_like(&self, other: &Value) -> bool {
        let same_type = self.type_name.as_ref().zip(other.type_name.as_ref());
        let may_be_structure = (self.kinds & other.kinds).intersects(Kinds::COMPOUND);
        same_type.is_some_and(|(own, other)| own.is_variant(other))
            || may_be_structure && self.word.is_some() && self.word == other.word
    }

    fn is_like(&self, other: &Value) -> bool {
        self.is_built_like(other) || self.is_named_like(other)
    }
}

/// Operators such as `-` are used for anything, and a lone constant needs no call to make it.
fn roots(member: TypeView, nesting: usize) -> Vec<(Atom, usize)> {
    match member.root() {
        Type::Compound(name, fields)
            if member.assoc().is_some() || name.starts_with(char::is_alphabetic) =>
        {
            vec![(name.clone(), fields.len())]
        }
        Type::Dict(keys) => {
            keys.iter().filter_map(|(key, _)| Some((key.as_atom()?.clone(), usize::MAX))).collect()
        }
        Type::OneOf(values) => {
            let roots = values.iter().filter_map(Term::as_callable);
            let roots = roots.filter(|(_, args)| nesting > 0 || !args.is_empty());
            roots.map(|(name, args)| (name.into(), args.len())).collect()
        }
        _ => Vec::new(),
    }
}

/// `heap` for `Heap0`, `NewHeap` and `HeapOut`.
fn last_word(name: &str) -> Option<String> {
    let name = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
    let name = ["In", "Out"].iter().find_map(|end| name.strip_suffix(end)).unwrap_or(name);
    let word = name[name.rfind(char::is_uppercase)?..].to_lowercase();
    (word.len() > 2 && !VAGUE_NAMES.contains(&word.as_str())).then_some(word)
}

impl Analysis<'_> {
    /// The public predicates that make values for this input, each with the position of its output.
    /// Those that need no such value themselves come first.
    pub fn producers(&self, of: &Signature, position: usize) -> Vec<(Signature, usize)> {
        let is_closure = position < of.entry.arguments.len() && of.takes_closure(position);
        let Some(id) =
            self.index.find(&of.predicate).filter(|_| position < of.preferred.len() && !is_closure)
        else {
            return Vec::new();
        };
        let wanted = Value::of(of, position);
        let results = of
            .entry
            .arguments
            .iter()
            .enumerate()
            .filter(|(at, it)| it.mode != Mode::In && *at != position);
        let results = Vec::from_iter(results.map(|(at, _)| Value::of(of, at)));
        let chained = self.chained(id, position);
        let ranked = |output: &Output| {
            let made = &output.values[output.position];
            let arguments = &output.signature.entry.arguments;
            let is_input = |at: &usize| arguments.get(*at).is_none_or(|it| it.mode == Mode::In);
            let inputs = || (0..output.values.len()).filter(is_input).map(|at| &output.values[at]);
            let is_printer = wanted.is_text
                && made.is_text
                && inputs().any(|input| results.iter().any(|result| input.is_like(result)));
            let is_structure = (wanted.kinds & made.kinds).intersects(Kinds::COMPOUND);
            let is_chained = is_structure && chained.contains(&(output.id, output.position));
            let signs = [
                is_chained,
                is_printer,
                wanted.is_built_like(made),
                wanted.is_named_like(made)
                    && (made.kinds != Kinds::ANY || made.type_name.is_some()),
            ];
            let count = signs.into_iter().filter(|sign| *sign).count();
            let needs_one = inputs().any(|input| input.is_like(&wanted));
            let is_fit = count > 0 && wanted.kinds.intersects(made.kinds);
            is_fit.then_some((needs_one, usize::MAX - count, inputs().count()))
        };
        let outputs = self.outputs.get_or_init(|| self.public_outputs()).iter();
        let mut found =
            Vec::from_iter(outputs.filter_map(|output| Some((ranked(output)?, output))));
        found.sort_by_key(|(rank, _)| *rank);
        // Those that change a value must not be crowded out by those that begin one.
        let starts = found.iter().filter(|(rank, _)| !rank.0).count();
        let kept = (MAX_PRODUCERS / 2).max(MAX_PRODUCERS.saturating_sub(found.len() - starts));
        found.drain(kept.min(starts)..starts);
        found
            .into_iter()
            .take(MAX_PRODUCERS)
            .map(|(_, it)| (it.signature.clone(), it.position))
            .collect()
    }

    /// The arguments of earlier calls that some body passes on to this one.
    fn chained(&self, id: PredicateId, position: usize) -> Vec<(PredicateId, usize)> {
        let mut found = Vec::new();
        for caller in self.callers_of(id) {
            for call in calls(caller.steps).filter(|call| call.callee == Some(id)) {
                let Some(var @ Term::Var(_)) = call.args.get(position) else { continue };
                let mut earlier =
                    calls(caller.steps).take_while(|other| !std::ptr::eq(*other, call));
                let is_given = caller.head.is_some_and(|(_, head)| head.contains(var));
                if let Some(first) =
                    earlier.find(|other| other.args.contains(var)).filter(|_| !is_given)
                {
                    found.extend(
                        positions(&first.args, var).filter_map(|at| Some((first.callee?, at))),
                    );
                }
            }
        }
        found
    }

    fn public_outputs(&self) -> Vec<Output> {
        let entries = self.entry_ids();
        let is_public = |id: &PredicateId| {
            let predicate = self.index.get(*id);
            entries.binary_search(id).is_ok()
                || is_testable(predicate)
                    && is_visible(self.program, predicate)
                    && !self.excluded.contains(id)
        };
        let mut outputs: Vec<Output> = Vec::new();
        for id in self
            .index
            .ids()
            .filter(is_public)
            .filter(|&id| !is_named_as_test(&self.index.get(id).key.name))
        {
            let first = outputs.len();
            for general in self.signatures(self.index.get(id).key) {
                for position in 0..general.entry.arguments.len() {
                    let is_new = outputs[first..].iter().all(|known| known.position != position);
                    if let Some(signature) = giving(&general, position).filter(|_| is_new) {
                        let values = (0..signature.preferred.len())
                            .map(|at| Value::of(&signature, at))
                            .collect();
                        outputs.push(Output { id, signature, position, values });
                    }
                }
            }
        }
        outputs
    }
}

/// The signature with an output at this position, if it allows that, and with no `?`.
fn giving(general: &Signature, position: usize) -> Option<Signature> {
    let mut signature = general.clone();
    let arguments = &mut signature.entry.arguments;
    let is_open = arguments[position].mode == Mode::Any;
    // Where there is a declared output, a `?` is an input, or a result that comes by the way.
    if arguments[position].mode == Mode::In
        || is_open && arguments.iter().any(|it| it.mode == Mode::Out)
    {
        return None;
    }
    arguments[position].mode = Mode::Out;
    let has_subject = arguments[0].mode == Mode::In;
    let takes_apart = arguments[0].mode == Mode::Any && !is_open;
    for (at, argument) in arguments.iter_mut().enumerate().filter(|(_, it)| it.mode == Mode::Any) {
        let is_result = at > 0 && (takes_apart || has_subject && is_open);
        argument.mode = if is_result { Mode::Out } else { Mode::In };
    }
    Some(signature)
}
