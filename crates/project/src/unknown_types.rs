//! Warnings about the declared types that are not understood.

use concolog_explore::Plan;
use concolog_program::{Entry, EntrySpec, pldoc};
use concolog_record::notation::term_text;
use concolog_syntax::Operators;

use crate::events::Events;

/// The most types of one program that get a line of their own.
const MAX_WARNINGS: usize = 5;

/// For the entries that the search goes by. Each type is named once, where it first stands.
pub fn warn(plan: &Plan, entry_places: &[(String, String)], events: &Events) {
    let mut seen: Vec<(String, String)> = Vec::new();
    for entry in plan.signatures().map(|signature| &signature.entry) {
        let written = |it: &Entry| Vec::from_iter(it.arguments.iter().map(|it| it.written.clone()));
        let is_same = |other: &Entry| other.name == entry.name && written(other) == written(entry);
        let file = plan.program.files.iter().find(|file| file.declarations.iter().any(is_same));
        let configured = entry_places.iter().find(
            |(text, _)| matches!(EntrySpec::parse(text), Ok(EntrySpec::Moded(it)) if is_same(&it)),
        );
        for unknown in entry.arguments.iter().flat_map(|argument| argument.not_understood()) {
            let (name, word) = (
                term_text(unknown, &Operators::default()),
                unknown.as_callable().map_or("", |(name, _)| name),
            );
            let place = file.map_or_else(
                || configured.map_or("--entry", |(_, place)| place).to_owned(),
                |file| {
                    format!(
                        "{}:{}",
                        file.path.display(),
                        file.lines.line(
                            pldoc::find_type(&file.text, &entry.name, word).unwrap_or_default()
                        )
                    )
                },
            );
            seen.extend(seen.iter().all(|(known, _)| *known != name).then_some((name, place)));
        }
    }
    for (name, place) in seen.iter().take(MAX_WARNINGS) {
        events.warn(format!(
            "{place}: the type `{name}` is not understood, so it counts as undeclared"
        ));
    }
    if let Some(others @ [_, ..]) = seen.get(MAX_WARNINGS..) {
        let names: Vec<&str> = others.iter().map(|(name, _)| &**name).collect();
        events.warn(format!("more types that are not understood: {}", names.join(", ")));
    }
}
