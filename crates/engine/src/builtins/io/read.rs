//! Reading characters and terms from streams, and terms from text and back.

use concolog_syntax::{Quotes, ReadFlags, ReadTerm, Reader, Span, SyntaxError, parse_term};
use concolog_term::{Atom, Kinds, Term};

use super::Direction;
use super::positions::subterm_positions;
use super::write::{Style, write_styled};
use crate::builtins::Table;
use crate::builtins::text::TEXTS;
use crate::builtins::text::join::unify_checked_list;
use crate::database::Native;
use crate::machine::{Flow, Machine, Signal, Stop};
use crate::shadow::{Form, Letter, ListView, Source, Text};
use crate::state::{Content, StreamId};
use crate::store::{Cell, Symbol};

pub(in crate::builtins) const NATIVES: Table<Native> = &[
    ("get_char", 1, |m| next_letter(m, Form::Chars, true)),
    ("get_char", 2, |m| next_letter(m, Form::Chars, true)),
    ("get_code", 1, |m| next_letter(m, Form::Codes, true)),
    ("get_code", 2, |m| next_letter(m, Form::Codes, true)),
    ("get0", 1, |m| next_letter(m, Form::Codes, true)),
    ("get0", 2, |m| next_letter(m, Form::Codes, true)),
    ("peek_char", 1, |m| next_letter(m, Form::Chars, false)),
    ("peek_char", 2, |m| next_letter(m, Form::Chars, false)),
    ("peek_code", 1, |m| next_letter(m, Form::Codes, false)),
    ("peek_code", 2, |m| next_letter(m, Form::Codes, false)),
    ("at_end_of_stream", 0, at_end),
    ("at_end_of_stream", 1, at_end),
    ("read_string", 3, read_counted),
    ("read_string", 5, read_delimited),
    ("read", 1, read),
    ("read", 2, read),
    ("read_term", 2, read_with_options),
    ("read_term", 3, read_with_options),
    ("read_term_from_atom", 3, read_term_from_atom),
    ("atom_to_term", 3, atom_to_term),
    ("term_to_atom", 2, |m| term_to_text(m, "atom")),
    ("term_string", 2, |m| term_to_text(m, "string")),
];

/// The text of an input stream, and how much of it has been read.
fn unread(m: &Machine, stream: StreamId) -> Result<(Text, usize), Signal> {
    match m.state.streams.get(stream).map(|stream| &stream.content) {
        Some(Content::Input(text, read)) => Ok((text.clone(), *read)),
        // SWI-Prolog would wait for somebody to type.
        _ => Err(Stop::Blocked(format!(
            "{}/{}",
            m.store.symbols.name(m.callee.name()),
            m.callee.arity()
        ))
        .into()),
    }
}

fn next_letter(m: &mut Machine, form: Form, consumes: bool) -> Flow {
    let (stream, [wanted]) = m.stream_args(Direction::Input)?;
    let (text, start) = unread(m, stream)?;
    let letter = text.letter_at(start);
    if let Some(letter) = letter.filter(|_| consumes) {
        m.state.streams.consume(stream, start + letter.value.len_utf8());
    }
    let found = letter_or_end(m, letter, form);
    if m.unify(wanted, found) {
        return Ok(true);
    }
    if !m.is_end_of_file(wanted) {
        m.character(wanted)?;
    }
    Ok(false)
}

fn letter_or_end(m: &mut Machine, letter: Option<Letter>, form: Form) -> Cell {
    match letter {
        Some(letter) => m.letter_term(letter, form),
        None => m.end_of_file(form),
    }
}

fn at_end(m: &mut Machine) -> Flow {
    let (stream, []) = m.stream_args(Direction::Input)?;
    unread(m, stream).map(|(text, start)| start == text.len())
}

fn read_counted(m: &mut Machine) -> Flow {
    let (stream, [length, string]) = m.stream_args(Direction::Input)?;
    let wanted = m.optional_size(length)?;
    let (text, start) = unread(m, stream)?;
    let count = wanted.and_then(|wanted| m.pin_size(&wanted, text.len()));
    let end = count.and_then(|count| text.advance(start, count)).unwrap_or(text.len());
    m.state.streams.consume(stream, end);
    let part = text.slice(start..end);
    let counted = length.as_var().is_none() || m.unify(length, Cell::int(part.count() as i64));
    Ok(counted && m.unify_form(string, part, Form::String)?)
}

fn read_delimited(m: &mut Machine) -> Flow {
    let (stream, [separators, pad, separator, string]) = m.stream_args(Direction::Input)?;
    let (separators, pad) = (m.text(separators, TEXTS, "text")?, m.text(pad, TEXTS, "text")?);
    let (text, start) = unread(m, stream)?;
    let start = m.scan_text(&text, start..text.len(), &pad, false);
    let end = m.scan_text(&text, start..text.len(), &separators, true);
    m.state.streams.consume(stream, text.advance(end, 1).unwrap_or(end));
    let part = text.slice(start..m.trim_text(&text, start..end, &pad));
    let found = letter_or_end(m, text.letter_at(end), Form::Codes);
    Ok(m.unify(separator, found) && m.unify_form(string, part, Form::String)?)
}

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
    (style.options.number_vars, style.options.escapes) = (false, false);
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
        let flags = m.state.settings.read_flags(module);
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
                "variable_names" | "variables" | "singletons" | "subterm_positions" => {
                    request.reports.push((name, value))
                }
                "term_position" | "comments" | "var_prefix" | "dotlists" | "cycles" => {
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
            Ok(read) => self.unify(m, term, &text, read),
            Err(error) => self.reject(m, &text, &error),
        }
    }

    fn read(&self, m: &mut Machine, stream: StreamId, term: Cell) -> Flow {
        loop {
            let (text, start) = unread(m, stream)?;
            let text = m.concretize(text.into());
            let mut reader = Reader::resume(&text, start);
            let next =
                reader.next_term(m.state.settings.operators(self.module), &self.flags).transpose();
            let end =
                if let Ok(Some(read)) = &next { read.span.range().end } else { reader.offset() };
            m.spend(1 + (end - start) as u64 / 8)?;
            m.state.streams.consume(stream, end);
            match next {
                Ok(read) => return self.unify(m, term, &text, read),
                Err(error) => _ = self.reject(m, &text, &error)?,
            }
            if self.on_error.as_str() != "dec10" {
                return Ok(false);
            }
        }
    }

    fn reject(&self, m: &mut Machine, text: &str, error: &SyntaxError) -> Flow {
        if error.is_unsupported() {
            return Err(Stop::Unsupported("dicts and quasi-quotations".into()).into());
        }
        if self.on_error.as_str() != "error" {
            m.state.streams.complained |= self.on_error.as_str() != "quiet";
            return Ok(false);
        }
        let mut place = text.get(error.span.range().start..).unwrap_or_default().chars();
        let detail = match error.kind {
            "end_of_file_in_quoted" => place.next(),
            "undefined_char_escape" => place.skip_while(|&letter| letter != '\\').nth(1),
            _ => None,
        };
        let reason = Term::callable(
            error.kind,
            Vec::from_iter(detail.map(|letter| Term::atom(letter.to_string()))),
        );
        Err(Signal::Error(m.store.import(&Term::compound("syntax_error", [reason]))))
    }

    /// Without a term, the text is at its end.
    fn unify(&self, m: &mut Machine, cell: Cell, text: &str, read: Option<ReadTerm>) -> Flow {
        let read = read.unwrap_or_else(|| end_of_file(text));
        let mut variables = Vec::new();
        for (option, wanted) in &self.reports {
            let fits = match option.as_str() {
                "subterm_positions" => {
                    m.spend_on_text(text.len())?;
                    let positions = m.store.import(&subterm_positions(text, &read));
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
        let term = m.store.import_with(&read.term, &mut variables);
        Ok(m.unify(cell, term))
    }
}

fn end_of_file(text: &str) -> ReadTerm {
    let span = Span::new(text.len(), text.len());
    let (names, comments) = Default::default();
    ReadTerm {
        term: Term::atom("end_of_file"),
        names,
        var_count: 0,
        span,
        positions: vec![span],
        comments,
    }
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
