//! The phases of a campaign. A new kind of input is a file here, and a line in [`PHASES`].

mod bound_outputs;
mod directions;
mod input_and_files;
mod modes;
mod own_types;
mod proofs;
mod sequences;

pub(crate) use sequences::WRITERS;

use crate::{Campaign, Observer};

type Phase = fn(&mut Campaign, &mut dyn Observer);

pub(crate) const PHASES: &[(&str, Phase)] = &[
    ("modes", modes::first),
    ("untested types", own_types::waive),
    ("input and files", input_and_files::search),
    ("other modes", modes::others),
    ("grammars backwards", directions::grammars),
    ("other directions", directions::relations),
    ("sequences", sequences::search),
    ("bound outputs", bound_outputs::search),
    ("all paths", proofs::all_paths),
    ("no guessed types", proofs::unguessed),
];
