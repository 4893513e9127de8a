mod cases;
mod differential;
mod flips;
mod loading;
mod paper;
mod suites;
mod support;
mod text;
