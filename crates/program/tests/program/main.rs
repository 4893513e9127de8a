mod comments;
mod entries;
mod grammar;
mod inference;
mod mutants;
mod support;
