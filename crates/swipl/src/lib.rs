//! The user's SWI-Prolog: what it is, what its pure built-ins answer, and how a suite fares in it.
//!
//! Internal to concolog: this API may change in any release.
//!
//! Each process gets its Prolog text on standard input and answers on standard output, so none needs a file.
//! Only a replay may write, to a temporary folder of its own.

#[cfg_attr(
    not(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64"))),
    path = "unconfined.rs"
)]
mod confine;
mod externals;
mod installation;
mod process;
mod replay;

pub use installation::Swipl;
pub use replay::{CONFIRMING_MODULE, Replay};
