//! Coverage as an LCOV tracefile. A predicate is a function.

use std::collections::BTreeMap;
use std::fmt::Write;

use concolog_program::{BranchKind, FileId, Label, PredicateKey, SourceFile};
use concolog_syntax::quote_atom;
use rustc_hash::FxHashMap;

use crate::text::{escaped, path_text};
use crate::{Digest, MARKER};

/// What is known of one source file.
#[derive(Default)]
struct Record<'r> {
    /// The first line of each, and the entries into its clauses.
    predicates: BTreeMap<&'r PredicateKey, (usize, usize)>,
    /// The most runs that got to one of a line's branches.
    lines: BTreeMap<usize, usize>,
    /// The runs that took each of a line's branches. In a clause that none entered, there is no count.
    branches: BTreeMap<usize, Vec<Option<usize>>>,
}

/// A file that several programs load has a record for each. Readers add those up.
pub fn lcov(digests: &[Digest]) -> String {
    let mut text = format!("TN:{}\n", MARKER.replace(' ', "_"));
    for digest in digests {
        for (file, record) in records(digest) {
            record.write(&mut text, digest.program.file(file));
        }
    }
    text
}

fn records<'d>(digest: &Digest<'d>) -> BTreeMap<FileId, Record<'d>> {
    let program = digest.program;
    let entered: FxHashMap<Label, usize> = digest.coverage.entered(program);
    let mut records: BTreeMap<FileId, Record> = BTreeMap::new();
    for branch in &digest.coverage.counted {
        let (clause, kind) = (program.clause(branch.clause), branch.kind(program));
        let line = program.file(clause.file).lines.line(branch.span(program).start);
        let record = records.entry(clause.file).or_default();
        if kind == Some(BranchKind::Entered) {
            record.predicates.entry(&clause.predicate).or_insert((line, 0)).1 += branch.runs;
        }
        // A call that does not match the head has run nothing of its line.
        if kind.is_some() {
            let runs = record.lines.entry(line).or_default();
            *runs = branch.runs.max(*runs);
        }
        let is_in_head = matches!(kind, None | Some(BranchKind::Entered));
        let is_reached = is_in_head || entered.contains_key(&clause.label);
        record.branches.entry(line).or_default().push(is_reached.then_some(branch.runs));
    }
    records
}

fn function_name(predicate: &PredicateKey, file: &SourceFile) -> String {
    let home = file.module.as_ref().map_or("user", |(module, _)| module);
    let name = if predicate.module.as_str() == home {
        predicate.to_string()
    } else {
        format!("{}:{predicate}", quote_atom(&predicate.module))
    };
    // A comma would end the field.
    escaped(&name, |character| character == ',')
}

impl Record<'_> {
    fn write(&self, text: &mut String, file: &SourceFile) {
        let _ = writeln!(text, "SF:{}", path_text(&file.path));
        for (predicate, (line, _)) in &self.predicates {
            let _ = writeln!(text, "FN:{line},{}", function_name(predicate, file));
        }
        for (predicate, (_, entries)) in &self.predicates {
            let _ = writeln!(text, "FNDA:{entries},{}", function_name(predicate, file));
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
