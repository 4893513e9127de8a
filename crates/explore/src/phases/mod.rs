//! The phases of a campaign. A new kind of input is a file here, and a line in [`PHASES`].

mod directions;
mod facts;
mod heads;
mod input_and_files;
mod made_values;
mod modes;
mod outputs;
mod own_types;
mod proofs;
mod sequences;

pub(crate) use sequences::WRITERS;

use crate::{Campaign, Observer};

type Phase = fn(&mut Campaign, &mut dyn Observer);

/// Each has a name for the log, and may take this share of the time that is left. Most do not need it.
pub(crate) const PHASES: &[(&str, f64, Phase)] = &[
    ("values of its own", 0.4, made_values::opaque),
    ("modes", 0.5, modes::first),
    ("untested types", 0.5, own_types::waive),
    ("input and files", 0.6, input_and_files::search),
    ("other modes", 0.5, modes::others),
    ("grammars backwards", 0.4, directions::grammars),
    ("other directions", 0.4, directions::relations),
    ("heads", 0.6, heads::search),
    ("lazy answers", 0.4, outputs::lazy),
    ("text left over", 0.4, outputs::with_rest),
    ("made values", 0.5, made_values::others),
    ("sequences", 0.7, sequences::search),
    ("facts", 0.6, facts::search),
    ("bound outputs", 0.5, outputs::bound),
    ("going on", 1.0, modes::go_on),
    ("all paths", 0.7, proofs::all_paths),
    ("no guessed types", 1.0, proofs::unguessed),
];
