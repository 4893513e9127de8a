//! The Prolog text that is compiled into the binary.

/// The built-ins that are written in Prolog. They are loaded into module `system` at the start.
pub(super) const SYSTEM: &[&str] = &[
    include_str!("../../library/system/control.pl"),
    include_str!("../../library/system/attributes.pl"),
    include_str!("../../library/system/loading.pl"),
    include_str!("../../library/system/io.pl"),
    include_str!("../../library/system/trees.pl"),
    include_str!("../../library/system/solutions.pl"),
];

/// The libraries, by the name that `library(Name)` gives them. Each is loaded when it is first needed.
/// `library/builtin/name.pl` is `$name`: it has no counterpart in SWI-Prolog, and is only autoloaded.
pub(super) const LIBRARIES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/libraries.rs"));

/// Libraries of Scryer Prolog that SWI-Prolog does not come with. Only an import loads one.
pub(super) const SCRYER: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/scryer.rs"));

/// Starts the name of a library that stands for the shared object of `use_foreign_library(foreign(Name))`.
pub(super) const FOREIGN: &str = "$foreign_";
