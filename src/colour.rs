//! Colour for what people read on a terminal. The text is the same with and without it.

use std::ffi::OsString;
use std::io::Write;

use anstream::stream::{AsLockedWrite, RawStream};
use anstream::{AutoStream, ColorChoice};
use clap::builder::styling::{AnsiColor, Style};

const BAD: Style = AnsiColor::Red.on_default().bold();
const DOUBTFUL: Style = AnsiColor::Yellow.on_default().bold();
const GOOD: Style = AnsiColor::Green.on_default().bold();
const ASIDE: Style = AnsiColor::Cyan.on_default();
const LABEL: Style = Style::new().bold();

/// How a line starts, and the style that it then has up to its first colon.
const OPENINGS: [(&str, Style); 17] = [
    ("error:", BAD),
    ("error[", BAD),
    ("warning:", DOUBTFUL),
    ("note[", ASIDE),
    ("  old:", BAD),
    ("  new:", GOOD),
    ("Tests:", LABEL),
    ("Coverage:", LABEL),
    ("Choices:", LABEL),
    ("Mutants:", LABEL),
    ("Not covered", DOUBTFUL),
    ("Unsupported:", DOUBTFUL),
    ("Verified in ", GOOD),
    ("No finding", GOOD),
    ("No difference", GOOD),
    ("Wrote ", GOOD),
    ("Updated ", GOOD),
];

/// The bytes of the line that are to stand out.
fn highlight(line: &str) -> Option<(std::ops::Range<usize>, Style)> {
    if let Some((_, style)) = OPENINGS.iter().find(|(opening, _)| line.starts_with(opening)) {
        return Some((0..line.find(':').unwrap_or(line.trim_end().len()), *style));
    }
    let (indent, end) = (line.len() - line.trim_start().len(), line.trim_end().len());
    let rest = &line[indent..];
    match rest.strip_prefix('|').map(str::trim) {
        Some(marks) if marks.starts_with('^') => Some((end - marks.len()..end, BAD)),
        _ if rest.starts_with("--> ") => Some((indent..end, ASIDE)),
        _ if rest.starts_with("= ") => Some((indent..line.find(':')?, LABEL)),
        _ => None,
    }
}

fn paint(text: &str) -> String {
    let lines = text.split_inclusive('\n').map(|line| match highlight(line) {
        Some((range, style)) => {
            let (before, after) = (&line[..range.start], &line[range.end..]);
            format!("{before}{style}{}{style:#}{after}", &line[range])
        }
        None => line.to_owned(),
    });
    lines.collect()
}

/// In colour if `--color` says so, or else if the stream is a terminal and `NO_COLOR` is not set.
pub fn write(mut stream: impl RawStream + AsLockedWrite, text: &str) -> std::io::Result<()> {
    if AutoStream::choice(&stream) == ColorChoice::Never {
        return stream.write_all(text.as_bytes()).and_then(|()| stream.flush());
    }
    let mut stream = AutoStream::always(stream);
    stream.write_all(paint(text).as_bytes()).and_then(|()| stream.flush())
}

/// Obeys `--color`. It is read before the other flags, since it applies to their help and errors too.
pub fn choose(words: &[OsString]) -> clap::ColorChoice {
    let words: Vec<_> =
        words.iter().take_while(|word| *word != "--").map(|word| word.to_string_lossy()).collect();
    let given = words.iter().enumerate().rev().find_map(|(n, word)| {
        match word.strip_prefix("--color")? {
            "" => words.get(n + 1)?.parse().ok(),
            value => value.strip_prefix('=')?.parse().ok(),
        }
    });
    match given {
        Some(clap::ColorChoice::Always) => ColorChoice::Always.write_global(),
        Some(clap::ColorChoice::Never) => ColorChoice::Never.write_global(),
        _ => {}
    }
    given.unwrap_or_default()
}
