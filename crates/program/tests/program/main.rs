mod comments;
mod entries;
mod grammar;
mod inference;
mod inputs;
mod mutants;
mod support;
