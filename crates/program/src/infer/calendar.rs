//! The ranges of the fields in the terms by which Prolog programs write dates and times.
//!
//! Code on dates computes with any numbers, so nothing in it says that there is no 47th of February.

use concolog_term::{Kinds, Type};

const DATE: [(i64, i64); 3] = [(1900, 2100), (1, 12), (1, 31)];
const TIME: [(i64, i64); 3] = [(0, 23), (0, 59), (0, 59)];

/// The fields, narrowed if the functor is one of those and they may all be integers.
pub fn in_range(name: &str, fields: Vec<Type>) -> Vec<Type> {
    let ranges = match (name, fields.len()) {
        ("date", 3) => DATE.to_vec(),
        ("time", 3) => TIME.to_vec(),
        ("date" | "datetime" | "date_time", 6 | 9) => [DATE, TIME].concat(),
        _ => return fields,
    };
    if fields.iter().zip(&ranges).any(|(field, _)| !field.kinds().intersects(Kinds::INTEGER)) {
        return fields;
    }
    // In `date(D, M, Y)` the constants that the program has for the fields would not fit.
    let has_year = |field: &Type| field.view().liked().iter().any(|it| it.as_int() > Some(1000));
    if name == "date" && has_year(&fields[2]) {
        return fields;
    }
    let mut ranges = ranges.into_iter();
    let narrowed =
        |field| ranges.next().map_or(field, |(low, high)| Type::Between(Some(low), Some(high)));
    fields.into_iter().map(narrowed).collect()
}
