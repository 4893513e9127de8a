//! Stands in for `confine.rs` on systems that have no seccomp.

use std::io;
use std::path::Path;
use std::process::{Child, Command};

pub(crate) fn is_available() -> bool {
    false
}

pub(crate) fn can_give_folder() -> bool {
    false
}

pub(crate) fn spawn(command: &mut Command, _: Option<&Path>) -> io::Result<Child> {
    command.spawn()
}
