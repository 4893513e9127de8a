//! An earlier version of a project, in git or in another directory, and what has changed since.

use std::path::{Path, PathBuf};

use concolog_engine::{LoadOptions, Machine};
use concolog_explore::Plan;
use concolog_program::paths::identity;
use concolog_program::{FileId, Program, SourceFile};
use concolog_term::Term;
use tempfile::TempDir;

use crate::events::Events;
use crate::git::{self, MAX_DATA_BYTES};
use crate::loader::Loader;
use crate::members::{self, Files, Member};
use crate::{Failure, Project, disk};

pub(crate) struct Earlier {
    /// A file has the same path below each of these in the two versions, unless it has been moved.
    top: PathBuf,
    old_top: PathBuf,
    /// The revision, and the copy of it.
    revision: Option<(String, TempDir)>,
    pub loader: Loader,
    /// The old sources that have no file in the same place now.
    gone: Vec<PathBuf>,
    /// The names of the data files that differ.
    changed_data: Vec<String>,
    /// A directory of `-p` differs, and its code is in no call graph.
    has_other_dependencies: bool,
    is_of_many: bool,
}

fn have_same_bytes(one: &Path, other: &Path) -> bool {
    std::fs::read(one).ok() == std::fs::read(other).ok()
}

/// The files below `old` that differ from those below `new`.
fn differing(old: &Path, new: &Path) -> impl Iterator<Item = PathBuf> {
    let files = members::walker(old).max_filesize(Some(MAX_DATA_BYTES)).build().flatten();
    files.map(ignore::DirEntry::into_path).filter(move |file| {
        file.is_file()
            && file.strip_prefix(old).is_ok_and(|it| !have_same_bytes(file, &new.join(it)))
    })
}

impl Earlier {
    /// `flag` is the one that has named the revision.
    pub fn in_git(project: &Project, flag: &str, revision: &str) -> Result<Earlier, Failure> {
        let fail = |cause| Failure::Message(format!("{flag} {revision}: {cause}"));
        let export = git::export(&project.paths[0], revision).map_err(fail)?;
        if let Some(other) = project.paths.iter().find(|it| !identity(it).starts_with(&export.top))
        {
            return Err(fail(format!("{} is not in the same repository", other.display())));
        }
        let earlier = Earlier::new(project, export.top, identity(export.copy.path()));
        Ok(Earlier { revision: Some((revision.to_owned(), export.copy)), ..earlier })
    }

    pub fn new(project: &Project, top: PathBuf, old_top: PathBuf) -> Earlier {
        let old_place = |path: &Path| Some(old_top.join(identity(path).strip_prefix(&top).ok()?));
        let directories = project.paths.iter().filter_map(|it| old_place(it));
        let directories = Vec::from_iter(directories.filter(|it| it.is_dir()));
        let mut gone = Files::at(&directories, &Default::default(), &Events::default()).sources;
        gone.retain(|old| old.strip_prefix(&old_top).is_ok_and(|it| !top.join(it).exists()));
        let data = differing(&old_top, &top).filter(|it| !disk::is_prolog(it));
        let (mut loader, mut has_other_dependencies) = (project.loader.clone(), false);
        for path in &mut loader.search_paths {
            let Some(old) = old_place(&path.directory).filter(|it| it.is_dir()) else { continue };
            let is_tested = |file: PathBuf| {
                let file = top.join(file.strip_prefix(&old_top).unwrap_or(&file));
                project.members.iter().any(|it| it.own.contains(&file))
            };
            has_other_dependencies |=
                !differing(&old, &path.directory).filter(|it| disk::is_prolog(it)).all(is_tested);
            path.directory = old;
        }
        Earlier {
            changed_data: data.flat_map(|it| Some(it.file_stem()?.to_str()?.to_owned())).collect(),
            revision: None,
            is_of_many: project.is_directory(),
            top,
            old_top,
            loader,
            gone,
            has_other_dependencies,
        }
    }

    fn same_place(&self, file: &Path) -> PathBuf {
        let file = identity(file);
        file.strip_prefix(&self.top).map(|it| self.old_top.join(it)).unwrap_or(file)
    }

    /// The file in the same place, or else one that is gone and had the same name or module header.
    pub fn file_for(&self, file: &Path) -> Option<PathBuf> {
        let header = |file: &Path| {
            let text = String::from_utf8_lossy(&std::fs::read(file).ok()?).into_owned();
            Some(text.split_once(":- module(")?.1.split(',').next()?.trim().to_owned())
        };
        let is_moved = |old: &&PathBuf| {
            old.file_name() == file.file_name()
                || header(old).is_some_and(|it| Some(it) == header(file))
        };
        let in_place = Some(self.same_place(file)).filter(|it| it.is_file());
        in_place.or_else(|| self.gone.iter().find(is_moved).cloned())
    }

    /// The old sources that no file of these members continues.
    pub fn removed<'e>(&'e self, members: &[Member]) -> impl Iterator<Item = &'e PathBuf> {
        let files = members.iter().flat_map(|member| &member.own);
        let continued = Vec::from_iter(files.filter_map(|file| self.file_for(file)));
        self.gone.iter().filter(move |file| !continued.contains(file))
    }

    /// The revision or the directory, as the user gave it.
    pub fn name(&self) -> String {
        self.revision.as_ref().map_or_else(|| self.old_top.display().to_string(), |it| it.0.clone())
    }

    /// What to call an old file, since the copy of a revision will be gone.
    pub fn name_of(&self, old: &Path) -> String {
        match (&self.revision, identity(old).strip_prefix(&self.old_top)) {
            (Some((revision, _)), Ok(path)) => format!("{revision}:{}", path.display()),
            _ => old.display().to_string(),
        }
    }

    /// It may say so of a member in which nothing has, but it needs no loading.
    pub fn may_have_changed(&self, member: &Member) -> bool {
        let is_same = |file: &PathBuf| {
            let text = std::fs::read(file).unwrap_or_default();
            let words = String::from_utf8_lossy(&text);
            std::fs::read(self.same_place(file)).is_ok_and(|old| old == text)
                && !self.changed_data.iter().any(|name| words.contains(name))
        };
        self.has_other_dependencies
            || member.loaded.is_empty()
            || !member.loaded.iter().all(is_same)
    }

    /// Gives `None` if the member is new.
    pub fn files_of(&self, member: &Member) -> Option<Vec<PathBuf>> {
        let files = Vec::from_iter(member.files.iter().filter_map(|file| self.file_for(file)));
        (!files.is_empty()).then_some(files)
    }

    /// Nobody can mend an old version, so nothing is said of it.
    pub fn load(&self, member: &Member, options: &LoadOptions) -> Option<(Machine, Program)> {
        Some(self.loader.load(&self.files_of(member)?, options))
    }

    /// Leaves in the plan only what a change can reach.
    pub fn narrow(&self, plan: &mut Plan, old: &Program) {
        let program = plan.program;
        if self.has_other_dependencies || !old.is_readable() {
            return;
        }
        let earlier_file = |file: &SourceFile| {
            let path = identity(&self.file_for(&file.path)?);
            let position = old.files.iter().position(|it| identity(&it.path) == path)?;
            Some(FileId(position as u32))
        };
        let mut changed = program.changed_since(old, earlier_file);
        let names_data = |part: &Term| match part {
            Term::Atom(text) | Term::String(text) if text.contains(['.', '/']) => {
                let stem = Path::new(text.as_str()).file_stem();
                self.changed_data.iter().any(|name| stem == Some(name.as_ref()))
            }
            _ => false,
        };
        let readers = program.clauses.iter().filter(|it| it.source.term.subterms().any(names_data));
        changed.extend(readers.map(|clause| &clause.predicate));
        plan.keep_affected(&changed, self.is_of_many);
    }
}
