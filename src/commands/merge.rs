//! `concolog merge`.

use concolog_program::Program;

use crate::arguments::{Format, Merge};
use crate::output::Destination;
use crate::{Failure, Verdict};

pub fn merge(arguments: &Merge) -> Verdict {
    let destination = Destination::new(&arguments.output, &[Format::Json], &Program::default())?;
    let mut reports = Vec::new();
    for path in &arguments.reports {
        let text = std::fs::read_to_string(path).map_err(|error| {
            Failure::Message(format!("cannot read {}: {error}", path.display()))
        })?;
        reports.push((path.display().to_string(), text));
    }
    let merged = concolog_report::merge(&reports).map_err(Failure::Message)?;
    destination.write(&merged)?;
    Ok(merged.contains(r#""findings":[]"#))
}
