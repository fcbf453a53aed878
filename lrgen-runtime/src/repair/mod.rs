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
//! Text that is no token is a wrong token like any other. These modules choose tokens, in this order:
//!
//! | Module | Guess |
//! |---|---|
//! | `quotes` | A quote is lost, so the line must be lexed again. |
//! | `unindented` | A block of `%layout` is not indented. |
//! | `weighing` | One slip, among the tokens of `slips::insertable` |
//! | `search` | The fewest insertions and deletions, among the same tokens |
//! | `completion` | What is open is finished. At the end of the input this comes before the search. |
//!
//! `inquiry` runs them for one error, and changes nothing. `meaning` has the guess worded and turned into edits. `repairer` then
//! edits the parser's input, and leaves a `shadow` behind where the parser cannot follow the guess.
//!
//! Every program that recovers links all of this. So small functions with many callers are kept from being
//! inlined, unless they lie in a loop of the search, and a plain loop often stands where a chain of iterators would be larger.

pub mod guess;

mod budget;

mod spelling;

mod tape;

pub mod history;

mod scene;

mod window;

mod habits;

mod outline;

mod race;

mod slips;

mod weighing;

mod search;

pub mod completion;

mod unindented;

mod quotes;

pub mod edits;

mod wording;

mod meaning;

mod inquiry;

mod shadow;

pub mod repairer;
