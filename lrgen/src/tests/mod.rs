//! Property tests. Each is seeded, and holds the product against a definition.

mod automata;
mod definition;
mod driver;
mod explanations;
mod ielr;
mod random;
mod reader;
