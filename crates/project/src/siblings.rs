//! The other source files of a project. A file that is checked alone may count on them.

use std::path::{Path, PathBuf};

use concolog_program::Program;
use concolog_program::paths::identity;

use crate::{disk, members};

const MAX_FILES: usize = 2000;
const READ_INTO: [&str; 4] = ["include(", "load_files(", "consult(", "ensure_loaded("];
const MAX_BYTES: u64 = 4 << 20;

fn has_word(line: &str, word: &str) -> bool {
    let mut words = line.split(|it: char| !it.is_alphanumeric() && it != '_');
    !line.trim_start().starts_with('%') && words.any(|it| it == word)
}

/// A file of the project that has this name, if `file` is a part that another file loads. Only
/// the text is looked at.
pub fn defining(program: &Program, file: &Path, name: &str) -> Option<PathBuf> {
    let file = identity(file);
    let root = disk::root_of(&file);
    let depth = if root.is_some() { None } else { Some(1) };
    let mut walker = members::walker(&root.or(file.parent().map(Path::to_owned))?);
    let walk = walker.max_depth(depth).max_filesize(Some(MAX_BYTES)).build();
    let is_loaded =
        |path: &Path| program.files.iter().any(|it| identity(&it.path) == identity(path));
    let paths = walk.flatten().map(ignore::DirEntry::into_path).take(MAX_FILES);
    let sources = paths
        .filter(|it| it.is_file() && it.extension().is_some_and(|it| it == "pl") && !is_loaded(it));
    let read = |path: PathBuf| {
        Some((String::from_utf8_lossy(&std::fs::read(&path).ok()?).into_owned(), path))
    };
    let texts = Vec::from_iter(sources.filter_map(read));
    // An older copy of the file has the name too, so some other file must name this one.
    let stem = file.file_stem()?.to_str()?;
    let loads_it = |line: &str| {
        has_word(line, stem) && !line.starts_with(stem) && !line.starts_with(":- module(")
    };
    texts.iter().any(|(text, _)| text.lines().any(loads_it)).then_some(())?;
    // A file that is read into another has that one's expansions, which may make any name.
    let takes_it_in = |line: &str| {
        line.starts_with(":-") && loads_it(line) && READ_INTO.iter().any(|it| line.contains(it))
    };
    let host = texts.iter().find(|(text, _)| text.lines().any(takes_it_in));
    let host = host.filter(|(text, _)| text.contains("_expansion("));
    // An expansion may make a clause of any mention, but one that starts a line is the likelier.
    let lines = texts.iter().flat_map(|(text, path)| text.lines().map(move |line| (line, path)));
    let found = lines
        .filter(|(line, _)| has_word(line, name))
        .min_by_key(|(line, _)| !line.starts_with(name));
    found.map(|(_, path)| path).or(host.map(|(_, path)| path)).cloned()
}
