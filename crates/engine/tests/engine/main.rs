mod cases;
mod paper;
mod support;
mod text;
