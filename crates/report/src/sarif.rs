//! Findings, surviving mutants and uncovered clauses as a SARIF 2.1.0 log.

use std::collections::BTreeSet;
use std::path::{Component, Path};

use concolog_program::SourceFile;
use concolog_record::{MARKER, Record};
use concolog_syntax::Span;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};
use serde::Serialize;
use serde_json::{Value, json};

use crate::digest::{Remark, Topic, remarks};

const FORMAT: u32 = 1;
const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// A struct keeps its order, which puts the marker near the start.
#[derive(Serialize)]
struct Log {
    version: &'static str,
    properties: Value,
    #[serde(rename = "$schema")]
    schema: &'static str,
    runs: [Value; 1],
}

pub(crate) fn sarif(record: &Record) -> String {
    let remarks = remarks(record);
    let rules: BTreeSet<_> = remarks.iter().map(|remark| remark.rule).collect();
    let rules = rules.iter().map(|rule| {
        json!({
            "id": rule.id,
            "shortDescription": {"text": rule.summary},
            "fullDescription": {"text": rule.description},
            "help": {"text": rule.help()},
        })
    });
    let failures = record.left_out.iter().map(|it| {
        json!({
            "level": "error",
            "message": message(&format!("{} is left out: {}", it.file, it.reason)),
            "locations": [{"physicalLocation": {"artifactLocation": {"uri": uri(it.file.as_ref())}}}],
        })
    });
    let invocation = json!({
        "executionSuccessful": record.left_out.is_empty(),
        "toolExecutionNotifications": failures.collect::<Value>(),
    });
    let results = remarks.iter().map(|remark| result(record, remark));
    let run = json!({
        "tool": {"driver": {"name": "concolog", "version": env!("CARGO_PKG_VERSION"), "rules": rules.collect::<Value>()}},
        "invocations": [invocation],
        "columnKind": "unicodeCodePoints",
        "results": results.collect::<Value>(),
    });
    let properties = json!({"comment": MARKER, "format": FORMAT});
    let log = Log { version: "2.1.0", properties, schema: SCHEMA, runs: [run] };
    serde_json::to_string(&log).unwrap_or_default() + "\n"
}

fn result(record: &Record, remark: &Remark) -> Value {
    let (level, text) = match remark.topic {
        Topic::Finding => ("error", remark.text()),
        Topic::Note => ("note", remark.text()),
        Topic::Mutant => ("warning", format!("no test notices this change: {}", remark.text())),
        Topic::Uncovered => ("warning", remark.text()),
    };
    let mut result = json!({
        "ruleId": remark.rule.id,
        "level": level,
        "message": message(&text),
        "locations": [{
            "physicalLocation": location(record.file(remark.place), remark.place.source.1),
            "logicalLocations": [{"name": remark.predicate, "kind": "function"}],
        }],
    });
    if let Some(fingerprint) = &remark.fingerprint {
        result["partialFingerprints"] = json!({"concolog/v1": fingerprint});
    }
    result
}

/// In a message `{0}` is a placeholder, and `[a](b)` is a link.
fn message(text: &str) -> Value {
    json!({"text": text.replace('{', "{{").replace('}', "}}").replace("](", "]\\x28\\")})
}

fn location(file: &SourceFile, span: Span) -> Value {
    let (start, end) = (file.lines.line_column(span.start), file.lines.line_column(span.end));
    json!({
        "artifactLocation": {"uri": uri(&file.path)},
        "region": {"startLine": start.0, "startColumn": start.1, "endLine": end.0, "endColumn": end.1},
    })
}

fn uri(path: &Path) -> String {
    let segments = path.components().filter_map(|component| match component {
        Component::RootDir | Component::CurDir => None,
        Component::Prefix(drive) => Some(drive.as_os_str().to_string_lossy().into_owned()),
        name => Some(percent_encode(name.as_os_str().as_encoded_bytes(), RESERVED).to_string()),
    });
    let scheme = if path.has_root() { "file:///" } else { "" };
    scheme.to_owned() + &segments.collect::<Vec<_>>().join("/")
}
