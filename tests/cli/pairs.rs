//! The programs in `tests/findings/pairs`, each with one fault and its fix.
//!
//! A program starts at a line `%finding KIND`. To mend it, delete the lines that end in `%bug`, and
//! take the `%fix ` off the lines that start with it. The product sees none of these marks.

use crate::support::project_file;

pub struct Pair {
    pub kind: String,
    pub faulty: String,
    pub mended: String,
}

fn pair(text: &str) -> Pair {
    let (kind, program) = text.split_once('\n').unwrap();
    let lines = || program.lines().filter(|line| !line.starts_with("%witness"));
    let faulty = lines().filter(|line| !line.starts_with("%fix "));
    let mended = lines().filter(|line| !line.ends_with("%bug"));
    Pair {
        kind: kind.to_owned(),
        faulty: faulty.map(|line| line.trim_end_matches("%bug").to_owned() + "\n").collect(),
        mended: mended.map(|line| line.trim_start_matches("%fix ").to_owned() + "\n").collect(),
    }
}

pub fn pairs() -> Vec<Pair> {
    let entries = std::fs::read_dir(project_file("tests/findings/pairs")).unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let text: String = paths.iter().map(|path| std::fs::read_to_string(path).unwrap()).collect();
    let pairs: Vec<Pair> = text.split("%finding ").skip(1).map(pair).collect();
    assert!(pairs.len() >= 38, "only {} pairs were read", pairs.len());
    pairs
}
