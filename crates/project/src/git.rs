//! Copies the files of a git revision to a temporary directory. It only reads the repository.

use std::io::{self, BufRead, BufReader, Read, Seek, Write};
use std::path::{Component, Path, PathBuf};
use std::process::{Command, Stdio};

use concolog_program::paths::identity;
use tempfile::TempDir;

use crate::disk;

/// Other files than Prolog's are copied only up to this size, and only from the project itself.
pub const MAX_DATA_BYTES: u64 = 4 << 20;

pub struct Export {
    /// The top of the work tree.
    pub top: PathBuf,
    pub copy: TempDir,
}

/// A line of `git ls-tree --long`.
struct Item<'i> {
    mode: &'i str,
    id: &'i str,
    size: u64,
    path: &'i Path,
}

impl<'i> Item<'i> {
    fn parse(line: &'i [u8]) -> Option<Item<'i>> {
        let (fields, path) = std::str::from_utf8(line).ok()?.split_once('\t')?;
        let [mode, _, id, size] = Vec::from_iter(fields.split_whitespace())[..] else {
            return None;
        };
        let path = Path::new(path);
        let stays_inside = path.components().all(|it| matches!(it, Component::Normal(_)));
        stays_inside.then(|| Item { mode, id, size: size.parse().unwrap_or(0), path })
    }
}

fn git(directory: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new("git");
    command.arg("-C").arg(directory).args(arguments).stdin(Stdio::null());
    // A hook has these, and they may be relative to another directory.
    command.env_remove("GIT_DIR").env_remove("GIT_INDEX_FILE");
    command
}

/// Gives its output, or else the first line of its complaint.
fn ask(directory: &Path, arguments: &[&str]) -> Result<Result<Vec<u8>, String>, String> {
    let output = git(directory, arguments).output();
    let output = output.map_err(|error| format!("git cannot be started: {error}"))?;
    let complaint = String::from_utf8_lossy(&output.stderr);
    let complaint = complaint.lines().next().unwrap_or_default().trim_start_matches("fatal: ");
    Ok(if output.status.success() { Ok(output.stdout) } else { Err(complaint.to_owned()) })
}

fn line(output: Vec<u8>) -> String {
    String::from_utf8_lossy(&output).trim_end_matches(['\n', '\r']).to_owned()
}

/// The revision of the repository that `path` is in.
pub fn export(path: &Path, revision: &str) -> Result<Export, String> {
    let start = identity(path);
    let directory = start.ancestors().find(|it| it.is_dir()).unwrap_or(&start);
    let up = ask(directory, &["rev-parse", "--show-cdup"])?.map_err(|complaint| {
        if disk::upward(directory).any(|it| it.join(".git").exists()) {
            format!("git says: {complaint}")
        } else {
            format!("{} is not in a git repository", path.display())
        }
    })?;
    let top = identity(&directory.join(line(up)));
    let tree = format!("{revision}^{{tree}}");
    let tree = ask(&top, &["rev-parse", "--verify", "--quiet", "--end-of-options", &tree])?
        .map_err(|_| match top.join(".git/shallow").exists() {
            true => "unknown revision; this clone is shallow, so fetch it first",
            false => "unknown revision",
        })?;
    let listing = ask(&top, &["ls-tree", "-r", "-z", "--long", "--full-tree", &line(tree)])??;
    let project = disk::root_of(&start).map_or_else(|| top.clone(), |root| identity(&root));
    let is_wanted = |it: &Item| {
        disk::is_prolog(it.path)
            || (it.size <= MAX_DATA_BYTES && top.join(it.path).starts_with(&project))
    };
    let items = listing.split(|&byte| byte == 0).filter_map(Item::parse).filter(is_wanted);
    let copy = copy(&top, &Vec::from_iter(items));
    Ok(Export { copy: copy.map_err(|error| format!("cannot copy its files: {error}"))?, top })
}

fn copy(top: &Path, items: &[Item]) -> io::Result<TempDir> {
    let directory = tempfile::Builder::new().prefix("concolog-").tempdir()?;
    // It marks the root of a project.
    std::fs::create_dir(directory.path().join(".git"))?;
    let (submodules, blobs): (Vec<&Item>, Vec<&Item>) =
        items.iter().partition(|it| it.mode == "160000");
    let mut requests = tempfile::tempfile()?;
    requests.write_all(String::from_iter(blobs.iter().flat_map(|it| [it.id, "\n"])).as_bytes())?;
    requests.rewind()?;
    let mut child =
        git(top, &["cat-file", "--batch"]).stdin(requests).stdout(Stdio::piped()).spawn()?;
    let mut links = Vec::from_iter(submodules.iter().map(|it| (top.join(it.path), it.path)));
    let place = |path: &Path| {
        let place = directory.path().join(path);
        std::fs::create_dir_all(place.parent().unwrap_or(&place)).map(|()| place)
    };
    let written = child.stdout.take().map(BufReader::new).map_or(Ok(()), |mut replies| {
        blobs.iter().try_for_each(|item| {
            let mut content = vec![0; item.size as usize + 1];
            replies.skip_until(b'\n')?;
            replies.read_exact(&mut content)?;
            content.pop();
            if item.mode == "120000" {
                links.push((line(content).into(), item.path));
                return Ok(());
            }
            std::fs::write(place(item.path)?, content)
        })
    });
    child.wait()?;
    written?;
    // Links come last, so that nothing is written through one.
    let places: io::Result<Vec<PathBuf>> = links.iter().map(|(_, path)| place(path)).collect();
    #[cfg(unix)]
    for ((target, _), place) in links.iter().zip(places?) {
        std::os::unix::fs::symlink(target, place)?;
    }
    Ok(directory)
}
