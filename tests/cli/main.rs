//! The `concolog` command, run as a user runs it.

mod benchmarks;
mod errors;
mod generate;
mod measure;
mod paper;
mod sandbox;
mod solving;
mod suites;
mod support;
