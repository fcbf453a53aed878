//! What the build script has generated.

use lrgen_runtime::include_parser;

/// A module with one language's parsers: lrgen's, and LALRPOP's in each of its forms.
macro_rules! language {
    ($language:ident: $($peer:ident)*) => {
        pub mod $language {
            language!(@parser $language default);
            language!(@parser $language tables);
            $(language!(@parser #[allow(warnings, clippy::all)] $language $peer);)*
        }
    };
    (@parser $(#[$attribute:meta])* $language:ident $form:ident) => {
        $(#[$attribute])*
        pub mod $form {
            include!(concat!(
                env!("OUT_DIR"), "/", stringify!($form), "/", stringify!($language), ".rs"
            ));
        }
    };
    ($($language:ident),*) => {
        $(language!($language: driven ascent driven_spans ascent_spans);)*
    };
}

language!(arith, json, lua);
include_parser!(pub lua_glr);
include_parser!(pub lua_lr);
include_parser!(pub sum);
pub use crate::shipped::json as json_tree;

#[allow(warnings, clippy::all)]
mod lrpar_parsers {
    include!(concat!(env!("OUT_DIR"), "/arith_lrpar.rs"));
}

pub use lrpar_parsers::arith_lrpar;

/// lrpar's numbers for the variants of `Arith`.
pub const ARITH_LRPAR_IDS: [u8; 7] = include!(concat!(env!("OUT_DIR"), "/arith_lrpar_ids.rs"));
