//! Several programs that share files, taken as one in which each clause counts once.

use std::path::PathBuf;

use rustc_hash::FxHashMap;

use crate::paths::identity;
use crate::{BranchPoint, CallSite, FileId, Label, PredicateKey, Program, SourceClause};

/// The numbers that one program has for the clauses, branch points and call sites of another.
pub struct Renumbering {
    clauses: Vec<Option<u32>>,
    branches: Vec<Option<u32>>,
    sites: Vec<Option<u32>>,
}

/// Pairs each key with the number of equal ones before it.
fn counted<K: Clone + Eq + std::hash::Hash>(
    keys: impl Iterator<Item = K>,
) -> impl Iterator<Item = (K, usize)> {
    let mut counts: FxHashMap<K, usize> = FxHashMap::default();
    keys.map(move |key| {
        let count = counts.entry(key.clone()).or_default();
        *count += 1;
        (key, *count - 1)
    })
}

/// For the nth occurrence of a key in `from`, the position of its nth occurrence in `to`.
fn positions<K: Clone + Eq + std::hash::Hash>(
    from: impl Iterator<Item = K>,
    to: impl Iterator<Item = K>,
) -> Vec<Option<u32>> {
    let known: FxHashMap<(K, usize), u32> = counted(to).zip(0..).collect();
    counted(from).map(|key| known.get(&key).copied()).collect()
}

/// Where each clause was written. Expansion can make several from one term.
fn origins(program: &Program) -> impl Iterator<Item = (PathBuf, usize, &str, usize)> {
    let paths: Vec<PathBuf> = program.files.iter().map(|file| identity(&file.path)).collect();
    program.clauses.iter().map(move |clause| {
        let (path, key) = (paths[clause.file.0 as usize].clone(), &clause.predicate);
        (path, clause.source.span.range().start, key.name.as_str(), key.arity)
    })
}

impl Renumbering {
    pub fn between(from: &Program, to: &Program) -> Renumbering {
        let clauses = positions(origins(from), origins(to));
        let label = |old: Label| clauses[old.0 as usize - 1].map(|position| Label(position + 1));
        let branches = positions(
            from.branches.iter().map(|point| (label(point.clause), point.kind)),
            to.branches.iter().map(|point| (Some(point.clause), point.kind)),
        );
        let sites = positions(
            from.sites.iter().map(|site| label(site.clause)),
            to.sites.iter().map(|site| Some(site.clause)),
        );
        Renumbering { clauses, branches, sites }
    }

    pub fn label(&self, label: Label) -> Option<Label> {
        self.clauses[label.0 as usize - 1].map(|position| Label(position + 1))
    }

    pub fn branch(&self, branch: u32) -> Option<u32> {
        self.branches[branch as usize]
    }

    pub fn site(&self, site: u32) -> Option<u32> {
        self.sites[site as usize]
    }
}

impl Program {
    pub fn union<'p>(parts: impl IntoIterator<Item = &'p Program>) -> Program {
        let mut whole = Program::default();
        parts.into_iter().for_each(|part| whole.absorb(part));
        whole
    }

    /// Adds what `other` has and this lacks. The result is for reports: no machine holds it.
    pub fn absorb(&mut self, other: &Program) {
        let shared = Renumbering::between(other, self);
        let (files, keys) = (self.absorb_files(other), self.keys_for(other, &shared));
        let mut added: FxHashMap<Label, Label> = FxHashMap::default();
        for clause in other.clauses.iter().filter(|clause| shared.label(clause.label).is_none()) {
            let label = Label(self.clauses.len() as u32 + 1);
            added.insert(clause.label, label);
            let (predicate, file) =
                (keys[&clause.predicate].clone(), files[clause.file.0 as usize]);
            self.clauses.push(SourceClause { label, predicate, file, ..clause.clone() });
        }
        self.branches.extend(other.branches.iter().filter_map(|point| {
            Some(BranchPoint { clause: *added.get(&point.clause)?, ..point.clone() })
        }));
        self.sites.extend(other.sites.iter().filter_map(|site| {
            Some(CallSite { clause: *added.get(&site.clause)?, ..site.clone() })
        }));
        for name in &other.unsupported {
            if !self.unsupported.contains(name) {
                self.unsupported.push(name.clone());
            }
        }
    }

    /// Gives the id here of each of the other's files.
    fn absorb_files(&mut self, other: &Program) -> Vec<FileId> {
        let mut known: FxHashMap<PathBuf, usize> =
            self.files.iter().map(|file| identity(&file.path)).zip(0..).collect();
        let mut ids = Vec::new();
        for file in &other.files {
            let position = *known.entry(identity(&file.path)).or_insert(self.files.len());
            match self.files.get_mut(position) {
                Some(own) => {
                    (own.root, own.suite) = (own.root || file.root, own.suite && file.suite)
                }
                None => self.files.push(file.clone()),
            }
            ids.push(FileId(position as u32));
        }
        ids
    }

    /// The key here of each of the other's predicates. Two programs may each have their own `main/0`.
    fn keys_for<'o>(
        &self,
        other: &'o Program,
        shared: &Renumbering,
    ) -> FxHashMap<&'o PredicateKey, PredicateKey> {
        let taken: rustc_hash::FxHashSet<&PredicateKey> =
            self.clauses.iter().map(|clause| &clause.predicate).collect();
        let mut keys = FxHashMap::default();
        for clause in &other.clauses {
            if let Some(label) = shared.label(clause.label) {
                keys.insert(&clause.predicate, self.clause(label).predicate.clone());
            }
        }
        for clause in &other.clauses {
            keys.entry(&clause.predicate).or_insert_with(|| {
                let mut key = clause.predicate.clone();
                if taken.contains(&key) {
                    let file = other.file(clause.file).path.display();
                    key.module = format!("{} in {file}", key.module).into();
                }
                key
            });
        }
        keys
    }
}
