mod cases;
mod differential;
mod flips;
mod paper;
mod support;
mod text;
