//! Clauses, grammar rules, entries and their modes.
//!
//! Internal to concolog: this API may change in any release.

mod allow;
mod changes;
pub mod dcg;
mod dialect;
mod entry;
pub mod infer;
mod meta;
pub mod mutants;
pub mod paths;
pub mod pldoc;
mod program;
mod spec;
mod template;
mod types;
mod union;

pub use dialect::{Dialect, Externals, Reply, SearchPath, Version};
pub use entry::{Argument, Determinism, Entry, Mode};
pub use infer::{Analysis, Signature};
pub use mutants::{Mutant, MutationKind, mutants};
pub use program::{
    BranchKind, BranchPoint, CallSite, Diagnostic, FileId, Label, PredicateKey, Program, Rule,
    Severity, SourceClause, SourceFile, Sources,
};
pub use spec::{EntrySpec, Indicator, SpecError};
pub use types::{parse_type, type_term};
pub use union::Renumbering;
