//! Whose text a file is.

use crate::database::Origin;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    System,
    Embedded,
    /// A library that comes with the user's SWI-Prolog.
    Installed,
    /// An installed pack, or a file from a directory of `-p`. It runs as the program does, but is not tested.
    Dependency,
    Program,
    Suite,
}

impl Role {
    /// Whether it loads as a user's code does, and not as one of SWI-Prolog's own libraries.
    pub fn is_users(self) -> bool {
        matches!(self, Role::Dependency | Role::Program | Role::Suite)
    }

    /// Whether the user is to hear what is wrong with the text.
    pub fn is_reported(self) -> bool {
        matches!(self, Role::Program | Role::Suite)
    }

    /// Whether the text comes with the engine, and so may define built-ins.
    pub fn is_ours(self) -> bool {
        matches!(self, Role::System | Role::Embedded)
    }

    pub(super) fn origin(self) -> Origin {
        match self {
            Role::System => Origin::System,
            Role::Embedded | Role::Installed => Origin::Library,
            Role::Dependency | Role::Program | Role::Suite => Origin::User,
        }
    }
}
