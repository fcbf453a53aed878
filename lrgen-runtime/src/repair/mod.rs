//! Guesses what the author of a faulty input meant. The guess is made on states and terminals
//! alone: no action runs.
//!
//! Most errors are one *slip*: a token left out, typed twice, or mistyped. The parser may detect it
//! only later, so slips are tried before the error too, after Burke and Fisher, "A Practical Method
//! for LR and LL Syntactic Error Diagnosis and Recovery" (1987). Of those after which the input parses
//! on, the likeliest wins. Its *cost* is a negative logarithm of that likelihood, and has three parts:
//!
//! | Part | Module | Evidence |
//! |---|---|---|
//! | How readily people make such a slip | `slips` | The part that the token plays in the rules, and its spelling |
//! | How usual the result is | `habits` | The tokens around the error |
//! | Whether its brackets fit the indentation | `outline` | The lines between opener and closer |
//!
//! If no single slip explains the error, `search` finds the fewest insertions and deletions that do. At
//! the end of the input, `completion` works out what is missing without a search.
//!
//! `inquiry` puts these together for one error, and changes nothing. `repairer` then edits the parser's
//! input, and leaves a `shadow` behind where the parser cannot follow the guess.
//!
//! Every program that recovers links all of this. So small functions with many callers are kept from being
//! inlined, unless they lie in a loop of the search.

mod guess;

mod budget;

mod spelling;

mod tape;

pub mod history;

mod window;

mod habits;

mod outline;

mod race;

mod slips;

mod search;

pub mod completion;

mod unindented;

pub mod wording;

mod inquiry;

mod shadow;

pub mod repairer;
