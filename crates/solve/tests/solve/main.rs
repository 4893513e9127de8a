//! The solver, against worked examples and against brute force.

mod alternatives;
mod goals;
mod notation;
mod random_guards;
mod random_patterns;
mod selective;
