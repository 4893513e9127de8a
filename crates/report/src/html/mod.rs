//! The report as one page that needs nothing else.
//!
//! Whatever comes from the user's program is in one JSON value, and the script puts it into the page
//! as text nodes. So there is one place that escapes, and it is here.

mod data;

use concolog_record::{MARKER, Record};

use data::ProgramData;

const FORMAT: u32 = 1;
const STYLE: &str = include_str!("report.css");
/// They share one scope. The last starts the page.
const SCRIPTS: [&str; 8] = [
    include_str!("data.js"),
    include_str!("elements.js"),
    include_str!("history.js"),
    include_str!("files.js"),
    include_str!("source.js"),
    include_str!("tests.js"),
    include_str!("remarks.js"),
    include_str!("page.js"),
];

pub(crate) fn html(record: &Record) -> String {
    // Without a `<`, nothing can end the element that holds the data.
    let data =
        serde_json::to_string(&ProgramData::of(record)).unwrap_or_default().replace('<', "\\u003c");
    format!(
        include_str!("page.html"),
        marker = MARKER,
        format = FORMAT,
        style = STYLE,
        data = data,
        script = SCRIPTS.concat()
    )
}
