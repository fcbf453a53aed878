mod actions;
mod entries;
mod glr;
mod languages;
mod lexers;
mod limits;
mod push;
mod recovery;
mod shorthand;

use std::fmt::Display;

pub fn messages<E: Display>(errors: &[lrgen_runtime::Error<E>]) -> Vec<String> {
    errors.iter().map(ToString::to_string).collect()
}
