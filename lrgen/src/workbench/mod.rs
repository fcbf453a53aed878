//! What only the tools need, as functions of values. Nothing here reads a file or prints, and a
//! build script compiles none of it.

pub mod automata;
pub mod check;
pub mod convert;
pub mod coverage;
pub mod diagram;
pub mod editing;
pub mod features;
pub mod flex;
pub mod forest;
pub mod format;
pub mod hover;
pub mod input;
pub mod interpret;
pub mod item_lookaheads;
pub mod means;
pub mod methods;
pub mod origins;
pub mod plain;
pub mod renaming;
pub mod run;
pub mod sample;
mod shortest;
pub mod trees;
