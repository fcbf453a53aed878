//! What the build script has generated.

use lrgen_runtime::include_parser;

pub mod arith {
    use lrgen_runtime::include_parser;

    include_parser!(pub default, "default/arith.rs");
    include_parser!(pub tables, "tables/arith.rs");
    include_parser!(pub text, "arith_text.rs");
    include_parser!(pub text_tables, "arith_text_tables.rs");
    include_parser!(#[allow(warnings, clippy::all)] pub driven, "arith_driven.rs");
    include_parser!(#[allow(warnings, clippy::all)] pub ascent, "arith_ascent.rs");
    include_parser!(#[allow(warnings, clippy::all)] pub ascent_spans, "arith_ascent_spans.rs");
}

include_parser!(#[allow(warnings, clippy::all)] pub json_ascent);
include_parser!(#[allow(warnings, clippy::all)] pub lua_driven);
include_parser!(pub owned);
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
