//! Keeps the text of a suite that is too large for memory in temporary files, until its summary is known.

use std::fs::File;
use std::io::{self, Seek, Write};

use concolog_report::{Detail, Report};

use crate::arguments::Format;
use crate::output::Destination;

/// Stands for each entry's tests in the JSON report of a suite that has none left. It cannot be part of a string.
const NO_TESTS: &str = r#""tests":[]"#;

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

    pub fn add(&mut self, part: &Report) -> io::Result<()> {
        let (pieces, separator) = match self.destination.format {
            Format::Json => (concolog_report::json_tests(part), ","),
            Format::Text => (vec![concolog_report::text_of_tests(part, self.detail)], ""),
            Format::Plunit => {
                let mut file = self.destination.plunit(part);
                (
                    vec![file.text.split_off(if self.is_empty() { 0 } else { file.header_length })],
                    "",
                )
            }
            _ => (vec![concolog_report::goals(part)], ""),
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
    pub fn finish(mut self, whole: &Report, output: &mut dyn Write) -> io::Result<()> {
        let mut files = self.files.iter_mut();
        let mut copy_next = |output: &mut dyn Write| {
            files.next().map_or(Ok(0), |file| file.rewind().and_then(|()| io::copy(file, output)))
        };
        match self.destination.format {
            Format::Json => {
                for (position, piece) in concolog_report::json(whole).split(NO_TESTS).enumerate() {
                    if position > 0 {
                        write!(output, r#""tests":["#)?;
                        copy_next(output)?;
                        write!(output, "]")?;
                    }
                    output.write_all(piece.as_bytes())?;
                }
                Ok(())
            }
            Format::Text => {
                output.write_all(concolog_report::heading(whole).as_bytes())?;
                copy_next(output)?;
                write!(output, "\n{}", concolog_report::text(whole, Detail::Summary))
            }
            _ => copy_next(output).map(drop),
        }
    }
}
