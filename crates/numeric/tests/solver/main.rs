//! The solver on conditions written as Prolog goals.

mod brute_force;
mod examples;
mod notation;
