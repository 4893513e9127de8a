//! The layout of a term in its text, as the read option `subterm_positions` gives it.

use std::ops::Range;

use concolog_syntax::{ReadTerm, Span};
use concolog_term::{Dict, Term, VarId};

enum Layout {
    Whole(Term),
    /// The rest of a list from one of its elements on: the elements, last first, and the tail.
    Elements(Vec<Term>, Term),
}

/// A subterm, and its bytes in the text.
struct Placed(Range<usize>, Layout);

struct Page {
    /// With spaces for the comments.
    text: String,
    /// Where each character starts. Positions count characters.
    starts: Vec<usize>,
    /// The position of each quasi-quotation, by the variable that stands for it.
    quotations: Vec<(VarId, Term)>,
}

pub(super) fn subterm_positions(text: &str, read: &ReadTerm) -> Term {
    let starts = text.char_indices().map(|(at, _)| at).collect();
    let mut page = Page { text: text.to_owned(), starts, quotations: Vec::new() };
    for comment in &read.comments {
        page.text.replace_range(comment.range(), &" ".repeat(comment.range().len()));
    }
    for quotation in &read.quotations {
        let start = page.text[..quotation.positions[0].start].rfind("{|").unwrap_or_default();
        let whole = start..quotation.text.end + "|}".len();
        let parts = [
            quotation.syntax.clone(),
            page.term(&quotation.syntax, &quotation.positions, &whole),
            page.position("-", &quotation.text.range(), &[]),
        ];
        let position = page.position("quasi_quotation_position", &whole, &parts);
        page.quotations.push((quotation.result, position));
    }
    page.term(&read.term, &read.positions, &read.span.range())
}

impl Page {
    fn term(&self, term: &Term, spans: &[Span], bounds: &Range<usize>) -> Term {
        let subterms: Vec<_> = term.subterms().zip(spans).collect();
        let mut placed: Vec<Placed> = Vec::new();
        for (term, span) in subterms.into_iter().rev() {
            let args = placed.drain(placed.len() - term.args().len()..).rev().collect();
            placed.push(Placed(span.range(), self.layout(term, span.range(), args)));
        }
        placed.pop().map_or(Term::Nil, |root| self.enclosed(root, bounds).1)
    }

    fn ends(&self, range: &Range<usize>) -> [Term; 2] {
        let index = |byte| self.starts.partition_point(|&start| start < byte) as i64;
        [range.start, range.end].map(|byte| Term::int(index(byte)))
    }

    fn position(&self, name: &str, range: &Range<usize>, rest: &[Term]) -> Term {
        Term::compound(name, [&self.ends(range), rest].concat())
    }

    /// The bytes and the position of a subterm, with the parentheses around it that are within `bounds`.
    fn enclosed(
        &self,
        Placed(mut range, layout): Placed,
        bounds: &Range<usize>,
    ) -> (Range<usize>, Term) {
        let mut position = match layout {
            Layout::Whole(position) => position,
            Layout::Elements(elements, tail) => self.position(
                "list_position",
                &range,
                &[Term::list(elements.into_iter().rev()), tail],
            ),
        };
        let before = |start| self.text.get(bounds.start..start)?.trim_end().strip_suffix('(');
        let after = |end| self.text.get(end..bounds.end)?.trim_start().strip_prefix(')');
        while let Some((before, after)) = before(range.start).zip(after(range.end)) {
            range = bounds.start + before.len()..bounds.end - after.len();
            position = self.position("parentheses_term_position", &range, &[position]);
        }
        (range, position)
    }

    fn layout(&self, term: &Term, range: Range<usize>, args: Vec<Placed>) -> Layout {
        let text = &self.text[range.clone()];
        if let Some((_, position)) = self.quotations.iter().find(|it| term.as_var() == Some(it.0)) {
            return Layout::Whole(position.clone());
        }
        if let Some(dict) = term.as_dict() {
            return Layout::Whole(self.dict(dict, &range, args));
        }
        if matches!(&args[..], [block, left, ..] if left.0.start < block.0.start) {
            let [from, to] = self.ends(&args[0].0);
            let args = args.into_iter().map(|arg| self.enclosed(arg, &range).1);
            let parts = [from, to, Term::list(args)];
            return Layout::Whole(self.position("term_position", &range, &parts));
        }
        if text.starts_with(['"', '`']) && args.first().is_none_or(|first| first.0 == range) {
            return Layout::Whole(self.position("string_position", &range, &[]));
        }
        if !matches!(term, Term::Compound(_)) {
            return Layout::Whole(self.position("-", &range, &[]));
        }
        let first = args.first().map_or(range.end - 1, |first| first.0.start);
        let opener =
            text[..first - range.start].trim_end_matches(|c: char| c == '(' || c.is_whitespace());
        if term.as_cons().is_some() && matches!(opener, "" | "[") {
            return self.list(&range, args);
        }
        let name_end = range.start + opener.len();
        let is_canonical = !matches!(opener, "" | "{") && self.text[name_end..].starts_with('(');
        let bounds = if is_canonical { name_end + 1..range.end - 1 } else { name_end..range.end };
        let (places, args): (Vec<_>, Vec<_>) =
            args.into_iter().map(|arg| self.enclosed(arg, &bounds)).unzip();
        let name = match opener {
            "{" => return Layout::Whole(self.position("brace_term_position", &range, &args)),
            "" => self.trimmed(places[0].end..places.get(1).map_or(range.end, |right| right.start)),
            _ => range.start..name_end,
        };
        let [from, to] = self.ends(&name);
        Layout::Whole(self.position("term_position", &range, &[from, to, Term::list(args)]))
    }

    fn dict(&self, dict: Dict, range: &Range<usize>, args: Vec<Placed>) -> Term {
        let mut args = args.into_iter();
        let [from, to] = self.ends(&args.next().map_or(range.clone(), |tag| tag.0));
        let mut pairs = Vec::from_iter(dict.pairs().filter_map(|(key, _)| {
            let (value, Placed(place, _)) = (args.next()?, args.next()?);
            let (end, value) = self.enclosed(value, range);
            let [from, to] = self.ends(&self.trimmed(place.end..end.start));
            let parts = [from, to, key.clone(), self.position("-", &place, &[]), value];
            Some((
                place.start,
                self.position("key_value_position", &(place.start..end.end), &parts),
            ))
        }));
        pairs.sort_by_key(|&(start, _)| start);
        let pairs = Term::list(pairs.into_iter().map(|(_, position)| position));
        self.position("dict_position", range, &[from, to, pairs])
    }

    fn trimmed(&self, range: Range<usize>) -> Range<usize> {
        let text = self.text[range.clone()].trim_start();
        let start = range.end - text.len();
        start..start + text.trim_end().len()
    }

    fn list(&self, range: &Range<usize>, args: Vec<Placed>) -> Layout {
        let Ok([head, tail]) = <[Placed; 2]>::try_from(args) else {
            return Layout::Whole(Term::Nil);
        };
        let (place, head) = self.enclosed(head, range);
        let (mut elements, tail) = match (self.text[place.end..].trim_start().chars().next(), tail)
        {
            (Some(','), Placed(_, Layout::Elements(elements, tail))) => (elements, tail),
            (Some('|'), tail) => (Vec::new(), self.enclosed(tail, range).1),
            _ => (Vec::new(), Term::atom("none")),
        };
        elements.push(head);
        Layout::Elements(elements, tail)
    }
}
