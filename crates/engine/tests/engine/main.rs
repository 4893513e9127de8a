mod cases;
mod support;
mod text;
