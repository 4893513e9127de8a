//! Lists the Prolog files below `library`, for `src/load/embedded.rs`.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

/// Each file below `directory`, with its path from there, less the extension.
fn files(directory: &Path) -> io::Result<Vec<(String, PathBuf)>> {
    let mut found = Vec::new();
    for entry in fs::read_dir(directory)? {
        let path = entry?.path();
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        if path.is_dir() {
            let below = files(&path)?.into_iter();
            found.extend(below.map(|(inner, path)| (format!("{name}/{inner}"), path)));
        } else if path.extension().is_some_and(|extension| extension == "pl") {
            found.push((name, path));
        }
    }
    Ok(found)
}

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=library");
    let directory = |name| PathBuf::from(env::var_os(name).unwrap_or_default());
    let (mut libraries, mut scryer) = (Vec::new(), Vec::new());
    for (name, path) in files(&directory("CARGO_MANIFEST_DIR").join("library"))? {
        match name.split_once('/') {
            Some(("system", _)) => {}
            Some(("scryer", name)) => scryer.push((name.to_owned(), path)),
            Some(("builtin", name)) => libraries.push((format!("${name}"), path)),
            _ => libraries.push((name, path)),
        }
    }
    for (table, mut rows) in [("libraries.rs", libraries), ("scryer.rs", scryer)] {
        rows.sort();
        let rows = rows.iter().map(|(name, path)| format!("({name:?}, include_str!({path:?}))"));
        let text = format!("&[{}]", rows.collect::<Vec<_>>().join(",\n"));
        fs::write(directory("OUT_DIR").join(table), text)?;
    }
    Ok(())
}
