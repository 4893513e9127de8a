//! Coverage as an LCOV tracefile.
//!
//! `genhtml` refuses one that contradicts itself: a branch that is taken on a line that is not hit, or a
//! function that disagrees with the lines between its start and that of the next.

use std::collections::BTreeMap;
use std::fmt::Write;

use concolog_record::wording::{escaped, printable};
use concolog_record::{BranchKind, Clause, MARKER, Record};
use rustc_hash::FxHashMap;

/// Clauses of one predicate that stand together, and those that share a line with them.
struct Function<'r> {
    predicates: Vec<&'r str>,
    line: usize,
    entries: usize,
}

#[derive(Default)]
struct Line {
    /// The most runs that got to one of its branches.
    runs: usize,
    /// The runs that took each branch. In the body of a clause that none entered, there is no count.
    branches: Vec<Option<usize>>,
}

/// What is known of one source file.
#[derive(Default)]
struct File<'r> {
    functions: Vec<Function<'r>>,
    lines: BTreeMap<usize, Line>,
}

pub(crate) fn lcov(record: &Record) -> String {
    let mut clauses = Vec::from_iter(&record.clauses);
    clauses.sort_by_key(|clause| clause.place.line);
    let mut files: BTreeMap<(usize, &str), File> = BTreeMap::new();
    for clause in clauses {
        let Some(entries) = clause.runs else { continue };
        files.entry((clause.place.source.0, &clause.place.file)).or_default().add(clause, entries);
    }
    let mut text = format!("TN:{}\n", MARKER.replace(' ', "_"));
    files.iter().for_each(|((_, path), file)| file.write(&mut text, path));
    text
}

impl<'r> File<'r> {
    /// The clauses must come in the order of their lines.
    fn add(&mut self, clause: &'r Clause, entries: usize) {
        let (predicate, line) = (&*clause.predicate, clause.place.line);
        let shares_a_line = self.lines.range(line..).next().is_some();
        match self.functions.last_mut() {
            Some(last) if last.predicates.contains(&predicate) => last.entries += entries,
            Some(last) if shares_a_line => {
                last.predicates.push(predicate);
                last.entries += entries;
            }
            _ => self.functions.push(Function { predicates: vec![predicate], line, entries }),
        }
        for branch in &clause.branches {
            let line = self.lines.entry(branch.place.line).or_default();
            // A call that does not match the head has run nothing of its line.
            if branch.kind.is_some() && entries > 0 {
                line.runs = line.runs.max(branch.runs);
            }
            let is_reached = entries > 0 || matches!(branch.kind, None | Some(BranchKind::Clause));
            line.branches.push(is_reached.then_some(branch.runs));
        }
    }

    /// No two are the same, though a predicate may be discontiguous.
    fn function_names(&self) -> Vec<String> {
        let mut counts: FxHashMap<String, usize> = FxHashMap::default();
        let name = |function: &Function| {
            // A comma would end the field.
            let name = escaped(&function.predicates.join(" "), |character| character == ',');
            match *counts.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1) {
                1 => name,
                count => format!("{name} ({count})"),
            }
        };
        self.functions.iter().map(name).collect()
    }

    fn write(&self, text: &mut String, path: &str) {
        let _ = writeln!(text, "SF:{}", printable(path));
        let names = self.function_names();
        for (function, name) in self.functions.iter().zip(&names) {
            let _ = writeln!(text, "FN:{},{name}", function.line);
        }
        for (function, name) in self.functions.iter().zip(&names) {
            let _ = writeln!(text, "FNDA:{},{name}", function.entries);
        }
        write_totals(text, "FN", self.functions.iter().map(|function| function.entries));
        let mut taken = Vec::new();
        for (number, line) in &self.lines {
            for (branch, runs) in line.branches.iter().enumerate() {
                let runs = runs.filter(|_| line.runs > 0);
                let count = runs.map_or_else(|| "-".to_owned(), |runs| runs.to_string());
                let _ = writeln!(text, "BRDA:{number},0,{branch},{count}");
                taken.push(runs.unwrap_or(0));
            }
        }
        write_totals(text, "BR", taken.into_iter());
        for (number, line) in &self.lines {
            let _ = writeln!(text, "DA:{number},{}", line.runs);
        }
        write_totals(text, "L", self.lines.values().map(|line| line.runs));
        text.push_str("end_of_record\n");
    }
}

/// How many were found, and how many hit.
fn write_totals(text: &mut String, tag: &str, counts: impl Iterator<Item = usize> + Clone) {
    let (found, hit) = (counts.clone().count(), counts.filter(|&count| count > 0).count());
    let _ = writeln!(text, "{tag}F:{found}\n{tag}H:{hit}");
}
