mod comments;
mod entries;
mod grammar;
mod mutants;
mod support;
