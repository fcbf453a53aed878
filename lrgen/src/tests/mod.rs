//! Property tests. Each is seeded, and holds the product against a definition.

mod advice;
mod automata;
#[cfg(feature = "cli")]
mod classroom;
mod combinations;
mod definition;
mod driver;
mod explanations;
mod front_end;
mod glr;
mod ielr;
mod lists;
#[cfg(feature = "cli")]
mod lookahead;
mod patterns;
mod random;
mod reader;
#[cfg(feature = "cli")]
mod repairs;
mod shorthand;
mod skips;
mod tree;
