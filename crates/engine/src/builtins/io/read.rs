//! Reading terms from streams, and terms from text and back.

use concolog_syntax::{Quotes, ReadFlags, ReadTerm, Reader, Span, SyntaxError, parse_term};
use concolog_term::{Atom, Kinds, Term};

use super::Direction;
use super::bytes::Ahead;
use super::positions::subterm_positions;
use super::write::{Style, write_styled};
use crate::builtins::Table;
use crate::builtins::text::TEXTS;
use crate::builtins::text::join::unify_checked_list;
use crate::database::Native;
use crate::machine::{Flow, Machine, Signal, Stop};
use crate::shadow::{ListView, Source};
use crate::state::StreamId;
use crate::store::{Cell, Symbol};
use crate::wants::Reading;

pub(in crate::builtins) const NATIVES: Table<Native> = &[
    ("read", 1, read),
    ("read", 2, read),
    ("read_term", 2, read_with_options),
    ("read_term", 3, read_with_options),
    ("read_term_from_atom", 3, read_term_from_atom),
    ("atom_to_term", 3, atom_to_term),
    ("term_to_atom", 2, |m| term_to_text(m, "atom")),
    ("term_string", 2, |m| term_to_text(m, "string")),
];

fn read(m: &mut Machine) -> Flow {
    let (stream, [term]) = m.stream_args(Direction::Input)?;
    Request::new(m, Cell::NIL)?.read(m, stream, term)
}

fn read_with_options(m: &mut Machine) -> Flow {
    let (stream, [term, options]) = m.stream_args(Direction::Input)?;
    Request::new(m, options)?.read(m, stream, term)
}

fn read_term_from_atom(m: &mut Machine) -> Flow {
    let [text, term, options] = m.args();
    let source = m.source(text, TEXTS, "text")?;
    Request::new(m, options)?.parse(m, source, term)
}

fn atom_to_term(m: &mut Machine) -> Flow {
    let [text, term, names] = m.args();
    let source = m.source(text, Kinds::ANY, "text")?;
    if matches!(m.list_view(names), ListView::Other) {
        return Err(Signal::Type("list", names));
    }
    let reports = vec![(Atom::new("variable_names"), names)];
    Request { reports, ..Request::new(m, Cell::NIL)? }.parse(m, source, term)
}

/// `capture` names the kind of text to write.
fn term_to_text(m: &mut Machine, capture: &str) -> Flow {
    let [term, text] = m.args();
    if text.as_var().is_none() {
        let source = m.source(text, Kinds::ANY, "text")?;
        return Request::new(m, Cell::NIL)?.parse(m, source, term);
    }
    let mut style = Style::writeq();
    style.options.number_vars = false;
    style.options.escapes = m.loaded.dialect().since(9, 1, 7);
    let sink = m.store.new_compound(capture, &[text]);
    m.writing_to(sink, |m, stream| write_styled(m, stream, term, style))
}

/// The options of `read_term/2`.
struct Request {
    module: Symbol,
    flags: ReadFlags,
    /// What `syntax_errors` asks for.
    on_error: Atom,
    /// The options that ask about the term that was read.
    reports: Vec<(Atom, Cell)>,
}

impl Request {
    fn new(m: &mut Machine, options: Cell) -> Result<Request, Signal> {
        let options = m.stream_options(options, &[])?;
        let module = match options.iter().find(|(name, _)| name.as_str() == "module") {
            Some(&(_, value)) => m.atom_option(value).map(|name| m.store.symbols.intern(&name))?,
            None => m.loaded.source_module(),
        };
        let flags = m.read_flags(module);
        let mut request =
            Request { module, flags, on_error: Atom::new("error"), reports: Vec::new() };
        for (name, value) in options {
            let quotes = |domain| {
                Quotes::from_name(&m.atom_option(value)?).ok_or(Signal::Domain(domain, value))
            };
            match name.as_str() {
                "double_quotes" => request.flags.double_quotes = quotes("double_quotes")?,
                "back_quotes" => request.flags.back_quotes = quotes("back_quotes")?,
                "character_escapes" => request.flags.character_escapes = m.bool_option(value)?,
                "syntax_errors" => request.on_error = m.atom_option(value)?,
                "variable_names" | "variables" | "singletons" | "subterm_positions"
                | "quasi_quotations" | "term_position" | "comments" => {
                    request.reports.push((name, value))
                }
                "var_prefix" => request.flags.var_prefix = m.bool_option(value)?,
                "dotlists" | "cycles" if m.bool_option(value)? => {
                    return Err(Stop::Unsupported(format!("the read option {name}")).into());
                }
                _ => {}
            }
        }
        Ok(request)
    }

    /// Reads the first term of a text, which needs no full stop.
    fn parse(&self, m: &mut Machine, source: Source, term: Cell) -> Flow {
        let text = m.concretize(source);
        m.spend(text.len() as u64 / 8)?;
        let operators = m.state.settings.operators(self.module);
        let first = Reader::new(&text).next_term(operators, &self.flags);
        match first
            .map(|first| first.or_else(|_| parse_term(&text, operators, &self.flags)))
            .transpose()
        {
            Ok(None) if m.loaded.dialect().since(9, 3, 5) => {
                let error = Term::compound("syntax_error", [Term::atom("end_of_string")]);
                Err(Signal::Error(m.store.import(&error)))
            }
            Ok(read) => self.unify(m, term, &text, read, 0),
            Err(error) => self.reject(m, &error),
        }
    }

    fn read(&self, m: &mut Machine, stream: StreamId, term: Cell) -> Flow {
        loop {
            m.check_not_past_end(stream)?;
            m.begin_reading(stream, Reading::Terms)?;
            // What the search cannot see into, it need not lengthen.
            let (text, start) = m.view(stream, None, Ahead::Letter)?;
            let text = m.concretize(text.into());
            let mut reader = Reader::resume(&text, start);
            let next =
                reader.next_term(m.state.settings.operators(self.module), &self.flags).transpose();
            let end =
                if let Ok(Some(read)) = &next { read.span.range().end } else { reader.offset() };
            m.spend(1 + (end - start) as u64 / 8)?;
            m.state.streams.consume(stream, end);
            match next {
                Ok(read) => {
                    let Some(shadow) = m.supplied_term(stream, read.as_ref().map(|it| &it.term))
                    else {
                        return self.unify(m, term, &text, read, 1);
                    };
                    let plain = m.store.new_var();
                    return Ok(self.unify(m, plain, &text, read, 1)? && m.unify(term, shadow));
                }
                Err(error) => _ = self.reject(m, &error)?,
            }
            if self.on_error.as_str() != "dec10" {
                return Ok(false);
            }
        }
    }

    fn reject(&self, m: &mut Machine, error: &SyntaxError) -> Flow {
        if self.on_error.as_str() != "error" {
            m.state.streams.complained |= self.on_error.as_str() != "quiet";
            return Ok(false);
        }
        let reason = Term::callable(error.kind, Vec::from_iter(error.culprit.clone()));
        Err(Signal::Error(m.store.import(&Term::compound("syntax_error", [reason]))))
    }

    /// Without a term, the text is at its end. The lines of a stream count from 1, and others from 0.
    fn unify(
        &self,
        m: &mut Machine,
        cell: Cell,
        text: &str,
        read: Option<ReadTerm>,
        first_line: usize,
    ) -> Flow {
        let read = read
            .unwrap_or_else(|| ReadTerm::marker("end_of_file", Span::new(text.len(), text.len())));
        let mut variables = Vec::new();
        let term = m.store.import_with(&read.term, &mut variables);
        let quotations = m.import_quotations(text, &read, &mut variables);
        for (option, wanted) in &self.reports {
            let fits = match option.as_str() {
                "quasi_quotations" => m.unify(*wanted, quotations),
                "term_position" | "comments" => {
                    m.spend_on_text(read.span.end)?;
                    let comment = |span: &Span| {
                        let parts = [
                            stream_position(text, span.start, first_line),
                            Term::string(&text[span.range()]),
                        ];
                        Term::compound("-", parts)
                    };
                    let found = m.store.import(&match option.as_str() {
                        "comments" => Term::list(comment_blocks(text, &read).iter().map(comment)),
                        _ => stream_position(text, read.span.start, first_line),
                    });
                    m.unify(*wanted, found)
                }
                "subterm_positions" => {
                    m.spend_on_text(text.len())?;
                    let positions =
                        m.store.import_with(&subterm_positions(text, &read), &mut variables);
                    m.unify(*wanted, positions)
                }
                "singletons"
                    if m.atom_name(*wanted).is_some_and(|name| name.as_str() == "warning") =>
                {
                    m.state.streams.complained |= !report(option, &read).is_empty();
                    true
                }
                _ => {
                    let items = report(option, &read);
                    let items: Vec<Cell> = items
                        .iter()
                        .map(|item| m.store.import_with(item, &mut variables))
                        .collect();
                    unify_checked_list(m, *wanted, &items)?
                }
            };
            if !fits {
                return Ok(false);
            }
        }
        let is_left_to_caller = self.reports.iter().any(|(name, _)| &**name == "quasi_quotations");
        if !read.quotations.is_empty() && !is_left_to_caller {
            let goal = m.quotation_goal(quotations, self.module);
            m.solve_once(Symbol::SYSTEM, goal)?;
        }
        Ok(m.unify(cell, term))
    }
}

/// The characters, the line, the column and the bytes up to an offset.
fn stream_position(text: &str, offset: usize, first_line: usize) -> Term {
    let before = &text[..offset];
    let advance = |column: usize, c| if c == '\t' { (column | 7) + 1 } else { column + 1 };
    let column = before.rsplit('\n').next().unwrap_or_default().chars().fold(0, advance);
    let counts =
        [before.chars().count(), first_line + before.matches('\n').count(), column, offset];
    Term::compound("$stream_position", counts.map(|count| Term::int(count as i64)))
}

/// A `%` at the start of a line continues such a comment on the line before.
fn comment_blocks(text: &str, read: &ReadTerm) -> Vec<Span> {
    let mut blocks: Vec<Span> = Vec::new();
    for &comment in &read.comments {
        match blocks.last_mut() {
            Some(last)
                if text[last.start..].starts_with('%')
                    && &text[last.end..=comment.start] == "\n%" =>
            {
                last.end = comment.end;
            }
            _ => blocks.push(comment),
        }
    }
    blocks
}

/// The list that an option about variables asks for.
fn report(option: &str, read: &ReadTerm) -> Vec<Term> {
    if option == "variables" {
        return read.term.vars().into_iter().map(Term::Var).collect();
    }
    let mut occurrences = vec![0_usize; read.var_count as usize];
    read.term.var_occurrences().for_each(|var| occurrences[var.index()] += 1);
    let names = read
        .names
        .iter()
        .filter(|(_, var)| option != "singletons" || occurrences[var.index()] == 1);
    names.map(|(name, var)| Term::compound("=", [Term::atom(name), Term::Var(*var)])).collect()
}
