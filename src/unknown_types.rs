//! Warnings about the declared types that are not understood.

use concolog_program::{Entry, EntrySpec, Program, SourceFile, pldoc};
use concolog_suite::Plan;
use concolog_syntax::{Operators, WriteOptions, name_variables, write_term};
use concolog_term::Term;

use crate::diagnostics::warn;

/// The most types of one program that get a line of their own.
const MAX_WARNINGS: usize = 5;

fn unknown(entry: &Entry) -> impl Iterator<Item = &Term> {
    entry.arguments.iter().flat_map(|argument| &argument.unknown)
}

fn text_of(unknown: &Term) -> String {
    let options =
        WriteOptions { variable_names: name_variables(unknown), ..WriteOptions::writeq() };
    write_term(unknown, &Operators::default(), &options)
}

fn warn_at(place: &str, name: &str) {
    warn(&format!("{place}: the type `{name}` is not understood, so it counts as undeclared"));
}

/// For an entry on the command line or in the configuration.
pub fn warn_of_entry(place: &str, text: &str) {
    let Ok(EntrySpec::Moded(entry)) = EntrySpec::parse(text) else { return };
    let mut names: Vec<String> = unknown(&entry).map(text_of).collect();
    names.sort();
    names.dedup();
    names.iter().for_each(|name| warn_at(place, name));
}

/// For the declarations that the search goes by. Each type is named once, where it first stands.
pub fn warn_of_declarations(program: &Program, plan: &Plan) {
    let mut seen: Vec<(String, String)> = Vec::new();
    for entry in plan.signatures.iter().map(|signature| &signature.entry) {
        let is_same = |other: &Entry| {
            let written =
                |it: &Entry| Vec::from_iter(it.arguments.iter().map(|it| it.written.clone()));
            other.name == entry.name && written(other) == written(entry)
        };
        let file = program.files.iter().find(|file| file.declarations.iter().any(is_same));
        for (unknown, file) in unknown(entry).filter_map(|unknown| Some((unknown, file?))) {
            let name = text_of(unknown);
            if seen.iter().all(|(known, _)| *known != name) {
                let line = line_of(file, entry, unknown);
                seen.push((name, format!("{}:{line}", file.path.display())));
            }
        }
    }
    seen.iter().take(MAX_WARNINGS).for_each(|(name, place)| warn_at(place, name));
    if let Some(others @ [_, ..]) = seen.get(MAX_WARNINGS..) {
        let names: Vec<&str> = others.iter().map(|(name, _)| &**name).collect();
        warn(&format!("more types that are not understood: {}", names.join(", ")));
    }
}

fn line_of(file: &SourceFile, entry: &Entry, unknown: &Term) -> usize {
    let word = unknown.as_callable().map_or("", |(name, _)| name);
    file.lines.line(pldoc::find_type(&file.text, &entry.name, word).unwrap_or_default())
}
