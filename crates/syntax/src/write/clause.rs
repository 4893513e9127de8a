//! Lays out a clause with one goal on each line.

use concolog_term::Term;

use super::writer::Writer;
use super::{WriteOptions, name_variables};
use crate::Operators;
use crate::chars::is_symbol;
use crate::operators::{ARGUMENT_PRIORITY, MAX_PRIORITY};

const INDENT: usize = 4;
const NEGATION_PRIORITY: u16 = 900;
const NEGATION: &str = r"\+ ";
/// Control constructs nested deeper go on one line, so that the text stays linear in size.
const MAX_COLUMN: usize = 80;

enum Task<'a> {
    /// Goals joined by commas, whose lines begin at this column.
    Goals(&'a Term, usize),
    /// One goal, which is in parentheses if it is a control construct or above this priority.
    Goal(&'a Term, usize, u16),
    /// The inside of parentheses that open at this column, with operators up to this priority.
    Branches(&'a Term, usize, u16),
    Text(String),
}

/// The clause in the layout of `portray_clause/1`, with its full stop and a final newline.
pub fn portray_clause(clause: &Term, operators: &Operators) -> String {
    let options = WriteOptions {
        variable_names: name_variables(clause),
        number_vars: true,
        ..WriteOptions::listing()
    };
    let mut writer = Writer::new(operators, &options);
    let mut text = match clause.as_callable() {
        Some((":-", [head, Term::Atom(body)])) if body.as_str() == "true" => {
            writer.write_at(head, MAX_PRIORITY - 1, true)
        }
        Some((neck @ (":-" | "-->" | "=>" | "==>"), [head, body])) => {
            let head = writer.write_at(head, MAX_PRIORITY - 1, true);
            format!("{head} {neck}{}{}", new_line(INDENT), lay_out(&mut writer, body, INDENT))
        }
        Some((":-", [body])) => format!(":- {}", lay_out(&mut writer, body, ":- ".len())),
        _ => writer.write_at(clause, MAX_PRIORITY, true),
    };
    text += if text.ends_with(is_symbol) { " .\n" } else { ".\n" };
    text
}

fn lay_out<'a>(writer: &mut Writer<'a>, body: &'a Term, column: usize) -> String {
    let mut text = String::new();
    let mut tasks = vec![Task::Goals(body, column)];
    while let Some(task) = tasks.pop() {
        match task {
            Task::Text(piece) => text += &piece,
            Task::Goals(goals, column) => match goals.as_callable() {
                Some((",", [first, rest])) => tasks.extend([
                    Task::Goals(rest, column),
                    Task::Text(format!(",{}", new_line(column))),
                    Task::Goal(first, column, ARGUMENT_PRIORITY),
                ]),
                _ => tasks.push(Task::Goal(goals, column, ARGUMENT_PRIORITY)),
            },
            Task::Goal(goal, column, _) if column < MAX_COLUMN && branching(goal).is_some() => {
                text += "(   ";
                tasks.push(Task::Text(format!("{})", new_line(column))));
                tasks.push(Task::Branches(goal, column, MAX_PRIORITY));
            }
            Task::Goal(goal, column, _) if column < MAX_COLUMN && is_negation(goal) => {
                text += NEGATION;
                tasks.push(Task::Goal(&goal.args()[0], column + NEGATION.len(), NEGATION_PRIORITY));
            }
            Task::Goal(goal, column, _) if column < MAX_COLUMN && is_conjunction(goal) => {
                text += "( ";
                tasks.push(Task::Text(format!("{})", new_line(column))));
                tasks.push(Task::Goals(goal, column + "( ".len()));
            }
            Task::Goal(goal, _, priority) => text += &writer.write_at(goal, priority, true),
            Task::Branches(goal, column, limit) => match branching(goal) {
                Some((name, priority, [left, right])) if priority <= limit => tasks.extend([
                    Task::Branches(right, column, priority),
                    Task::Text(format!("{}{name:INDENT$}", new_line(column))),
                    Task::Branches(left, column, priority - 1),
                ]),
                _ => tasks.push(Task::Goals(goal, column + INDENT)),
            },
        }
    }
    text
}

/// The operator, its priority and the operands of a disjunction or a conditional.
fn branching(goal: &Term) -> Option<(&str, u16, [&Term; 2])> {
    match goal.as_callable()? {
        (name @ ";", [left, right]) => Some((name, 1100, [left, right])),
        (name @ ("->" | "*->"), [left, right]) => Some((name, 1050, [left, right])),
        _ => None,
    }
}

fn is_negation(goal: &Term) -> bool {
    matches!(goal.as_callable(), Some((r"\+", [_])))
}

fn is_conjunction(goal: &Term) -> bool {
    matches!(goal.as_callable(), Some((",", [_, _])))
}

fn new_line(column: usize) -> String {
    format!("\n{:column$}", "")
}
