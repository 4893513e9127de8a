//! The report as one page that needs nothing else.
//!
//! Whatever comes from the user's program is in one JSON value, and the script puts it into the page
//! as text nodes. So there is one place that escapes, and it is here.

mod data;

use concolog_record::{MARKER, Record};

use data::ProgramData;

const FORMAT: u32 = 1;
const STYLE: &str = include_str!("report.css");
const SCRIPT: &str = include_str!("report.js");

pub(crate) fn html(record: &Record) -> String {
    let programs = [ProgramData::of(record)];
    // Without a `<`, nothing can end the element that holds the data.
    let data = serde_json::to_string(&programs).unwrap_or_default().replace('<', "\\u003c");
    format!(
        include_str!("page.html"),
        marker = MARKER,
        format = FORMAT,
        style = STYLE,
        data = data,
        script = SCRIPT
    )
}
