//! A yacc-style LR parser generator, for use in a build script.
//!
//! ```no_run
//! // build.rs
//! fn main() -> anyhow::Result<()> {
//!     lrgen::build("src/calc.y")?; // writes $OUT_DIR/calc.rs
//!     Ok(())
//! }
//! ```
//!
//! The crate `lrgen-runtime` has the macro that includes the result. The README and the pages under
//! `docs/` in the repository are the manual.
#![warn(missing_docs)]

mod analysis;
mod automaton;
mod bitset;
mod builder;
#[cfg(feature = "cli")]
mod cli;
mod diagnostic;
mod emit;
mod explain;
mod files;
mod grammar;
mod index;
mod source;
mod syntax;
mod table;
#[cfg(test)]
mod tests;
mod text;

pub use builder::{Builder, Error, build};
pub use grammar::{Algorithm, Backend};

/// The `lrgen` command, for its binary only.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main as __main;
