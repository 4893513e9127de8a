//! The `concolog` command, run as a user runs it.

mod benchmarks;
mod check;
mod dependencies;
mod diff;
mod errors;
mod formats;
mod generate;
mod incomplete;
mod measure;
mod newest;
mod pairs;
mod paper;
mod projects;
mod regeneration;
mod replay;
mod robustness;
mod sandbox;
mod scale;
mod solving;
mod suites;
mod support;
mod terminal;
mod transcripts;
