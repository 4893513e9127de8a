//! Has the program's parsers say what the quasi-quotations in a term stand for.

use concolog_syntax::{ReadTerm, Span};
use concolog_term::Term;

use crate::machine::{Machine, Signal, Stop};
use crate::store::{Cell, Symbol};

/// `Name = Variable` for each variable that has a name.
pub(super) fn variable_names(read: &ReadTerm) -> Term {
    let names = read.names.iter();
    Term::list(names.map(|(name, var)| Term::compound("=", [Term::atom(name), Term::Var(*var)])))
}

fn quotation_list(text: &str, read: &ReadTerm) -> Term {
    let names = variable_names(read);
    Term::list(read.quotations.iter().map(|quotation| {
        let Span { start, end } = quotation.text;
        let place =
            [Term::string(&text[start..end]), Term::int(start as i64), Term::int(end as i64)];
        let content = Term::compound("$quasi_quotation", place);
        let args = [quotation.syntax.clone(), content, names.clone(), Term::Var(quotation.result)];
        Term::compound("quasi_quotation", args)
    }))
}

/// The spans for an instance of the term that was read. What a variable became has that one's span.
fn positions_in(instance: &Term, read: &ReadTerm) -> Vec<Span> {
    let (mut parts, mut positions) = (instance.subterms(), Vec::new());
    for (original, &span) in read.term.subterms().zip(&read.positions) {
        let Some(part) = parts.next() else { break };
        let inner = original.as_var().map_or(0, |_| part.subterms().count() - 1);
        positions.push(span);
        positions.extend(parts.by_ref().take(inner).map(|_| span));
    }
    positions
}

impl Machine {
    /// The list that the read option `quasi_quotations` gives. `variables` are those of the term.
    pub(crate) fn import_quotations(
        &mut self,
        text: &str,
        read: &ReadTerm,
        variables: &mut Vec<Option<Cell>>,
    ) -> Cell {
        self.store.import_with(&quotation_list(text, read), variables)
    }

    /// The goal that runs the parsers for such a list.
    pub(crate) fn quotation_goal(&mut self, quotations: Cell, module: Symbol) -> Cell {
        self.store.new_compound("$parse_quotations", &[quotations, Cell::atom(module)])
    }

    pub(in crate::load) fn parse_quotations(
        &mut self,
        text: &str,
        read: &ReadTerm,
    ) -> Result<ReadTerm, Signal> {
        let (module, mut variables) = (self.loaded.source_module(), Vec::new());
        let named = Term::list(read.names.iter().map(|&(_, var)| Term::Var(var)));
        let whole = Term::compound("-", [read.term.clone(), named]);
        let whole = self.store.import_with(&whole, &mut variables);
        let quotations = self.import_quotations(text, read, &mut variables);
        let goal = self.quotation_goal(quotations, module);
        self.solve_within_limits(module, goal)?;
        let whole = self.store.export(whole).ok_or(Stop::Memory)?;
        let (term, values) = (whole.args()[0].clone(), whole.args()[1].list_prefix().0);
        let names = read.names.iter().zip(values);
        Ok(ReadTerm {
            names: names.filter_map(|((name, _), to)| Some((name.clone(), to.as_var()?))).collect(),
            var_count: whole.var_limit(),
            positions: positions_in(&term, read),
            term,
            quotations: Vec::new(),
            ..read.clone()
        })
    }
}
