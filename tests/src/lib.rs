//! The test grammars, each built with both back ends, and what they and their tests need.
//!
//! Pedantic lints are on, as generated code must pass them.
#![warn(clippy::pedantic)]
#![allow(clippy::missing_panics_doc)]

pub mod cpython;
pub mod languages;
pub mod mutate;
pub mod outside;
pub mod slips;
pub mod support;
pub mod trees;

#[path = "../../grammars/lua"]
pub mod lua {
    pub mod ast;
}

#[path = "../../grammars/c11"]
pub mod c11 {
    pub mod scopes;
}

macro_rules! parsers {
    ($($name:ident),*) => {
        pub mod tables {
            $(pub mod $name { include!(concat!(env!("OUT_DIR"), "/tables/", stringify!($name), ".rs")); })*
        }
        pub mod direct {
            $(pub mod $name { include!(concat!(env!("OUT_DIR"), "/direct/", stringify!($name), ".rs")); })*
        }
    };
}

parsers!(
    actions,
    awkward,
    binary,
    blocks,
    c11,
    calc,
    cpp,
    merging,
    numbers,
    deep,
    documented,
    fields,
    filtered,
    gathered,
    modes,
    template,
    drops,
    error_rules,
    handwritten,
    hinted,
    json,
    keywords,
    large,
    lookahead,
    lua,
    names,
    own_enum,
    panic_mode,
    powers,
    yacc_rules,
    recogniser,
    scanner,
    shorthand,
    spans,
    split,
    unfinished,
    statements,
    views
);

/// It is too large to be worth building twice.
pub mod python {
    include!(concat!(env!("OUT_DIR"), "/python.rs"));
}

mod shipped {
    pub use crate::python;
    pub use crate::tables::{c11, json, lua};
}
