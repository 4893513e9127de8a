//! The `concolog` command, run as a user runs it.

mod benchmarks;
mod campaign;
mod check;
mod dependencies;
mod diff;
mod errors;
mod formats;
mod generate;
mod incomplete;
mod library;
mod measure;
mod newest;
mod pairs;
mod paper;
mod projects;
mod regeneration;
mod released;
mod replay;
mod robustness;
mod sandbox;
mod scale;
mod solving;
mod suites;
mod support;
mod terminal;
mod transcripts;
