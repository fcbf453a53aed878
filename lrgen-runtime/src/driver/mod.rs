//! The table driver: the stacks of an LR parser, the moves on them, and what can be asked of them.

pub mod step;

pub mod skips;

pub mod memo;

pub mod stack;

pub mod stack_tree;

#[cfg(feature = "glr")]
pub mod forest;

#[cfg(feature = "glr")]
pub mod graph;

pub mod probe;

pub mod expected;

pub mod control;

pub mod engine;

pub mod semantics;

pub mod lagging;

pub mod moves;
