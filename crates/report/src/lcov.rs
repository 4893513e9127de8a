//! Coverage as an LCOV tracefile. A predicate is a function.

use std::collections::BTreeMap;
use std::fmt::Write;

use concolog_record::wording::{escaped, printable};
use concolog_record::{BranchKind, MARKER, Record};

/// What is known of one source file.
#[derive(Default)]
struct File<'r> {
    /// The first line of each, and the entries into its clauses.
    predicates: BTreeMap<&'r str, (usize, usize)>,
    /// The most runs that got to one of a line's branches.
    lines: BTreeMap<usize, usize>,
    /// The runs that took each of a line's branches. In a clause that none entered, there is no count.
    branches: BTreeMap<usize, Vec<Option<usize>>>,
}

pub(crate) fn lcov(record: &Record) -> String {
    let mut files: BTreeMap<(usize, &str), File> = BTreeMap::new();
    for clause in &record.clauses {
        let Some(entries) = clause.runs else { continue };
        let file = files.entry((clause.place.source.0, &clause.place.file)).or_default();
        file.predicates.entry(&clause.predicate).or_insert((clause.place.line, 0)).1 += entries;
        for branch in &clause.branches {
            // A call that does not match the head has run nothing of its line.
            if branch.kind.is_some() {
                let runs = file.lines.entry(branch.place.line).or_default();
                *runs = branch.runs.max(*runs);
            }
            let is_reached = entries > 0 || matches!(branch.kind, None | Some(BranchKind::Clause));
            file.branches
                .entry(branch.place.line)
                .or_default()
                .push(is_reached.then_some(branch.runs));
        }
    }
    let mut text = format!("TN:{}\n", MARKER.replace(' ', "_"));
    files.iter().for_each(|((_, path), file)| file.write(&mut text, path));
    text
}

/// A comma would end the field.
fn function_name(predicate: &str) -> String {
    escaped(predicate, |character| character == ',')
}

impl File<'_> {
    fn write(&self, text: &mut String, path: &str) {
        let _ = writeln!(text, "SF:{}", printable(path));
        for (predicate, (line, _)) in &self.predicates {
            let _ = writeln!(text, "FN:{line},{}", function_name(predicate));
        }
        for (predicate, (_, entries)) in &self.predicates {
            let _ = writeln!(text, "FNDA:{entries},{}", function_name(predicate));
        }
        write_totals(text, "FN", self.predicates.values().map(|&(_, entries)| entries));
        for (line, branches) in &self.branches {
            for (number, runs) in branches.iter().enumerate() {
                let taken = runs.map_or_else(|| "-".to_owned(), |runs| runs.to_string());
                let _ = writeln!(text, "BRDA:{line},0,{number},{taken}");
            }
        }
        write_totals(text, "BR", self.branches.values().flatten().map(|runs| runs.unwrap_or(0)));
        for (line, runs) in &self.lines {
            let _ = writeln!(text, "DA:{line},{runs}");
        }
        write_totals(text, "L", self.lines.values().copied());
        text.push_str("end_of_record\n");
    }
}

/// How many were found, and how many hit.
fn write_totals(text: &mut String, tag: &str, counts: impl Iterator<Item = usize> + Clone) {
    let (found, hit) = (counts.clone().count(), counts.filter(|&count| count > 0).count());
    let _ = writeln!(text, "{tag}F:{found}\n{tag}H:{hit}");
}
