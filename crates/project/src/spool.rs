//! Keeps the text of a suite that is too large for memory in temporary files, until its summary is known.

use std::fs::File;
use std::io::{self, Seek, Write};

use concolog_program::Program;
use concolog_record::Record;
use concolog_report::{Detail, Format, json_tests, plunit, render, text};
use concolog_suite::Suite;

use crate::output::Destination;

pub struct Spool<'s> {
    destination: &'s Destination,
    detail: Detail,
    /// One for each entry in JSON, and otherwise one in all.
    files: Vec<File>,
}

impl<'s> Spool<'s> {
    /// The other formats need all the tests at once.
    pub fn new(destination: &'s Destination, detail: Detail) -> Option<Spool<'s>> {
        let streams = matches!(
            destination.format,
            Format::Text | Format::Goals | Format::Json | Format::Plunit
        );
        streams.then(|| Spool { destination, detail, files: Vec::new() })
    }

    pub fn is_empty(&self) -> bool {
        self.files.is_empty()
    }

    pub fn add(&mut self, program: &Program, part: &Suite) -> io::Result<()> {
        let format = self.destination.format;
        let record = || Record::of_suite(program, part, format.audience());
        let (pieces, separator) = match format {
            Format::Json => {
                (record().entries.iter().map(|entry| json_tests(&entry.tests)).collect(), ",")
            }
            Format::Text => (
                vec![
                    record().entries.iter().map(|entry| text::tests(entry, self.detail)).collect(),
                ],
                "",
            ),
            Format::Plunit => {
                let mut file =
                    self.destination.with_layout(|layout| plunit::of_suite(program, part, layout));
                (
                    vec![file.text.split_off(if self.is_empty() { 0 } else { file.header_length })],
                    "",
                )
            }
            _ => (vec![render(&record(), format, self.detail)], ""),
        };
        while self.files.len() < pieces.len() {
            self.files.push(tempfile::tempfile()?);
        }
        for (file, piece) in
            self.files.iter_mut().zip(pieces).filter(|(_, piece)| !piece.is_empty())
        {
            let separator = if file.stream_position()? > 0 { separator } else { "" };
            write!(file, "{separator}{piece}")?;
        }
        Ok(())
    }

    /// `whole` is the suite once all its tests have been added.
    pub fn finish(&mut self, whole: &Record, output: &mut dyn Write) -> io::Result<()> {
        let mut copy = |output: &mut dyn Write, position: usize| {
            let file = &mut self.files[position];
            file.rewind().and_then(|()| io::copy(file, output)).map(drop)
        };
        match self.destination.format {
            Format::Json => whole.write_json(output, &mut copy),
            Format::Text => {
                output.write_all(text::heading(whole).as_bytes())?;
                copy(output, 0)?;
                write!(output, "\n{}", text::summary(whole))
            }
            _ => copy(output, 0),
        }
    }
}
