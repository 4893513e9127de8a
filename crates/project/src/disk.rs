//! The real disk, as the layers below see it.

use std::io::Read;
use std::path::{Path, PathBuf};

use concolog_program::Sources;
use concolog_program::paths::{identity, tidy};

pub struct Disk {
    pub max_file_bytes: usize,
}

impl Sources for Disk {
    fn read(&self, path: &Path) -> std::io::Result<Vec<u8>> {
        let mut content = Vec::new();
        std::fs::File::open(path)?
            .take(self.max_file_bytes as u64 + 1)
            .read_to_end(&mut content)?;
        if content.len() > self.max_file_bytes {
            return Err(std::io::Error::other(format!(
                "it has more than {} MB (--max-file-size)",
                self.max_file_bytes >> 20
            )));
        }
        Ok(content)
    }

    fn follow(&self, path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| path.to_owned())
    }
}

pub fn is_prolog(file: &Path) -> bool {
    let extension = file.extension().and_then(|extension| extension.to_str());
    matches!(extension, Some("pl" | "prolog" | "pro" | "plt"))
}

pub fn is_pack(directory: &Path) -> bool {
    directory.join("pack.pl").is_file() && directory.join("prolog").is_dir()
}

/// The path and each directory above it, spelt as relative paths if it is one.
pub fn upward(path: &Path) -> impl Iterator<Item = PathBuf> {
    let levels = identity(path).ancestors().count();
    std::iter::successors(Some(tidy(path)), |below| Some(tidy(&below.join("..")))).take(levels)
}

/// The `prolog` directories of the packs that these files are in.
pub fn pack_libraries<'p>(files: impl IntoIterator<Item = &'p PathBuf>) -> Vec<PathBuf> {
    let mut libraries = Vec::new();
    for pack in files.into_iter().filter_map(|file| upward(file).find(|above| is_pack(above))) {
        libraries.extend(Some(pack.join("prolog")).filter(|library| !libraries.contains(library)));
    }
    libraries
}

/// The nearest directory above the file that is a pack, has a `concolog.toml` or is under Git.
pub fn root_of(file: &Path) -> Option<PathBuf> {
    let is_root = |it: &PathBuf| {
        ["pack.pl", "concolog.toml", ".git"].iter().any(|name| it.join(name).exists())
    };
    upward(file).find(is_root)
}
