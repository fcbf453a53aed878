//! The parser that goes on after errors.
//!
//! At an error it tries, in order: the cell's entry, `error` rules, `%panic`, a search for the
//! likeliest repair, dropping input, and finishing what is open at its end. `decide` has that order,
//! and each has a module of its own. None of them is generic: they see the parser as an
//! [`AnyParser`](crate::erased::AnyParser). Only the modules from `input` on know the user's types.
//!
//! Actions cannot be undone, so this parser probes before it reduces on a lookahead. A repair then
//! starts from a stack that the wrong token has not touched. Where yacc's own devices are in play,
//! the reductions on the wrong token are made as yacc makes them; see `reduces_first`.
//!
//! Recovery takes linear time. Each mechanism does work in proportion to the tokens that it drops
//! and the symbols that it pushes or pops. Walks down the stack are shared through its memo, and the
//! search for a repair has a budget.

pub mod record;

mod discard;

mod foresight;

mod error_rules;

mod entries;

mod panic;

mod finish;

mod decide;

pub mod input;

pub mod parser;

mod sprint;

pub mod run;
