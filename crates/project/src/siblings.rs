//! The other source files of a project. A file that is checked alone may count on them.

use std::path::{Path, PathBuf};

use concolog_program::Program;
use concolog_program::paths::identity;

use crate::{disk, members};

const MAX_FILES: usize = 2000;
const MAX_BYTES: u64 = 4 << 20;

/// Whether a line starts a clause of this name, or declares it.
fn defines(line: &str, name: &str) -> bool {
    let starts_clause = line.strip_prefix(name).is_some_and(|rest| {
        rest.starts_with(['(', '.'])
            || rest.trim_start().starts_with([':', '-'])
            || rest.trim().is_empty()
    });
    starts_clause || line.contains("dynamic") && line.contains(&format!("{name}/"))
}

/// A file of the project that has a clause of this name, if `file` is a part that another file loads. Only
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
    let is_word = |text: &str| {
        text.split(|it: char| !it.is_alphanumeric() && it != '_').any(|word| word == stem)
    };
    let loads_it = |line: &str| {
        !line.trim_start().starts_with('%')
            && is_word(line)
            && !line.starts_with(stem)
            && !line.contains("module(")
            || line.contains("use_module") && is_word(line)
    };
    texts.iter().any(|(text, _)| text.lines().any(loads_it)).then_some(())?;
    texts
        .into_iter()
        .find(|(text, _)| text.lines().any(|line| defines(line, name)))
        .map(|(_, path)| path)
}
