//! The output formats. A new one is a file here, and a line in [`Format`] and in [`render`].
//!
//! Internal to concolog: this API may change in any release.
//!
//! All are written from a record, but for plunit, which needs the tests as terms.

mod digest;
mod html;
mod junit;
mod lcov;
pub mod plunit;
mod rules;
mod sarif;
mod snippet;
pub mod text;

use std::io::Write;
use std::path::Path;

use concolog_record::notation::ended;
use concolog_record::{Audience, Record, Test};

pub use snippet::{line_around, marked_line};
pub use text::Detail;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Text,
    Goals,
    Json,
    Plunit,
    Html,
    Lcov,
    Junit,
    Sarif,
}

impl Format {
    /// Each with its name and its extensions.
    pub const ALL: [(Format, &str, &[&str]); 8] = [
        (Format::Text, "text", &["txt"]),
        (Format::Plunit, "plunit", &["plt", "pl", "pro", "prolog"]),
        (Format::Goals, "goals", &["goals"]),
        (Format::Json, "json", &["json"]),
        (Format::Html, "html", &["html", "htm"]),
        (Format::Lcov, "lcov", &["info", "lcov"]),
        (Format::Junit, "junit", &["xml"]),
        (Format::Sarif, "sarif", &["sarif"]),
    ];

    pub fn of_path(path: &Path) -> Option<Format> {
        let extension = path.extension()?.to_str()?;
        Format::ALL
            .iter()
            .find(|(.., known)| known.contains(&extension))
            .map(|(format, ..)| *format)
    }

    pub fn name(self) -> &'static str {
        Format::ALL.iter().find(|(format, ..)| *format == self).map_or("", |(_, name, _)| name)
    }

    pub fn audience(self) -> Audience {
        if matches!(self, Format::Text | Format::Html | Format::Junit) {
            Audience::People
        } else {
            Audience::Scripts
        }
    }
}

/// For plunit it gives the summary that goes with a suite.
pub fn render(record: &Record, format: Format, detail: Detail) -> String {
    match format {
        Format::Text => text::text(record, detail),
        Format::Plunit => text::summary(record),
        Format::Goals => {
            let of_findings = record.findings.iter().flat_map(|finding| &finding.goal);
            record.tests().map(|test| &test.goal).chain(of_findings).cloned().map(ended).collect()
        }
        Format::Json => {
            let mut bytes = Vec::new();
            // Writing to memory does not fail.
            let _ = record.write_json(&mut bytes, &mut |output: &mut dyn Write, entry| {
                output.write_all(json_tests(&record.entries[entry].tests).as_bytes())
            });
            String::from_utf8(bytes).unwrap_or_default()
        }
        Format::Html => html::html(record),
        Format::Lcov => lcov::lcov(record),
        Format::Junit => junit::junit(record),
        Format::Sarif => sarif::sarif(record),
    }
}

/// What stands between the brackets of an entry's `tests`.
pub fn json_tests(tests: &[Test]) -> String {
    tests.iter().filter_map(|test| serde_json::to_string(test).ok()).collect::<Vec<_>>().join(",")
}
