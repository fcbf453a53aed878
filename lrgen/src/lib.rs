//! A yacc-style LR parser generator, for use in a build script.
//!
//! ```no_run
//! // In the `main` of build.rs. It writes $OUT_DIR/calc.rs.
//! lrgen::build_or_exit("src/calc.y");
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
mod graph;
mod includes;
mod index;
mod interner;
mod lexer;
mod lists;
mod rewrite;
mod rust_names;
mod rust_type;
mod source;
mod syntax;
mod table;
#[cfg(test)]
mod tests;
mod text;
#[cfg(feature = "cli")]
mod workbench;

pub use builder::{Builder, Error, build, build_or_exit};
pub use grammar::{Algorithm, Backend};

/// The `lrgen` command, for its binary only.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main as __main;
