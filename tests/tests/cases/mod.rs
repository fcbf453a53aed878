mod actions;
mod entries;
mod glr;
mod guesses;
mod languages;
mod lexers;
mod limits;
mod methods;
mod modes;
mod push;
mod recovery;
mod shorthand;
mod token_makers;
mod unfinished;

use std::fmt::Display;

pub fn messages<E: Display>(errors: &[lrgen_runtime::Error<E>]) -> Vec<String> {
    errors.iter().map(ToString::to_string).collect()
}
