mod comments;
mod entries;
mod grammar;
