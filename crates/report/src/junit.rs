//! Tests as JUnit XML. Each entry or unit is a class.

use std::io;

use quick_xml::Writer;
use quick_xml::events::{BytesComment, BytesDecl, BytesText, Event};

use concolog_record::wording::{escaped, printable};
use concolog_record::{MARKER, Record};

use crate::digest::{self, Case, Status};
use crate::text::summary;

const FORMAT: u32 = 1;

type Xml = Writer<Vec<u8>>;

pub(crate) fn junit(record: &Record) -> String {
    let mut xml = Writer::new_with_indent(Vec::new(), ' ', 2);
    // Writing to memory does not fail.
    let _ = write_document(&mut xml, record);
    String::from_utf8_lossy(&xml.into_inner()).into_owned() + "\n"
}

/// XML has no way to write most control characters, not even as references.
fn legal(text: &str) -> String {
    escaped(text, |character| {
        (character.is_control() && character != '\n')
            || matches!(character, '\u{FFFE}' | '\u{FFFF}')
    })
}

fn totals<'c>(cases: impl Iterator<Item = &'c Case<'c>> + Clone) -> [(&'static str, String); 4] {
    let count = |status| cases.clone().filter(|case| case.status == status).count().to_string();
    [
        ("tests", cases.clone().count().to_string()),
        ("failures", count(Status::Failed)),
        ("errors", "0".to_owned()),
        ("skipped", count(Status::Skipped)),
    ]
}

fn write_document(xml: &mut Xml, record: &Record) -> io::Result<()> {
    xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    let marker = format!(" {MARKER}, in format {FORMAT} ");
    let comment = BytesComment::new(&marker).map_err(|_| io::ErrorKind::InvalidInput)?;
    xml.write_event(Event::Comment(comment))?;
    let cases = digest::cases(record);
    let totals = totals(cases.iter());
    xml.create_element("testsuites")
        .with_attribute(("name", "concolog"))
        .with_attributes(totals.iter().map(|(key, count)| (*key, count.as_str())))
        .write_inner_content(|xml| write_suite(xml, record, &cases))
        .map(drop)
}

fn write_suite(xml: &mut Xml, record: &Record, cases: &[Case]) -> io::Result<()> {
    xml.create_element("testsuite")
        .with_attribute(("name", legal(&digest::name(record)).as_str()))
        .with_attributes(totals(cases.iter()).iter().map(|(key, n)| (*key, n.as_str())))
        .write_inner_content(|xml| {
            cases.iter().try_for_each(|case| write_case(xml, case))?;
            write_output(xml, &summary(record))
        })
        .map(drop)
}

fn write_case(xml: &mut Xml, case: &Case) -> io::Result<()> {
    let mut attributes = vec![("classname", legal(case.group)), ("name", legal(&case.name))];
    if let Some((path, line)) = case.place {
        attributes.extend([("file", legal(&printable(path))), ("line", line.to_string())]);
    }
    xml.create_element("testcase")
        .with_attributes(attributes.iter().map(|(key, value)| (*key, value.as_str())))
        .write_inner_content(|xml| write_result(xml, case))
        .map(drop)
}

fn write_result(xml: &mut Xml, case: &Case) -> io::Result<()> {
    let result = legal(&case.result);
    let message = ("message", result.lines().next().unwrap_or_default());
    if case.status == Status::Failed {
        let failure = xml.create_element("failure").with_attribute(message);
        return failure.write_text_content(BytesText::new(&result)).map(drop);
    }
    if case.status == Status::Skipped {
        xml.create_element("skipped").with_attribute(message).write_empty()?;
    }
    let query = case.goal.as_ref().map(|goal| format!("?- {goal}\n"));
    write_output(xml, &(query.unwrap_or_default() + &case.result))
}

fn write_output(xml: &mut Xml, text: &str) -> io::Result<()> {
    xml.create_element("system-out").write_text_content(BytesText::new(&legal(text))).map(drop)
}
