//! The commands that search nothing, and so are not in the library.

mod manual;
mod run;
mod trace;
mod unify;

pub use manual::{completions, man};
pub use run::run;
pub use trace::trace;
pub use unify::unify;
