//! What the build script has generated.

use lrgen_runtime::include_parser;

include_parser!(pub arith);
include_parser!(pub json);
include_parser!(pub lua);
include_parser!(pub arith_tables, "tables/arith.rs");
include_parser!(pub json_tables, "tables/json.rs");
include_parser!(pub lua_tables, "tables/lua.rs");
include_parser!(pub lua_bare);
include_parser!(pub lua_glr);
include_parser!(pub lua_glr_tables);
include_parser!(pub sum);
include_parser!(#[allow(dead_code)] pub json_tree, "tree/json.rs");

macro_rules! lalrpop_parsers {
    ($($name:ident),*) => {
        $(include_parser!(#[allow(warnings, clippy::all)] pub $name);)*
    };
}

lalrpop_parsers!(arith_table, arith_ascent, json_table, json_ascent, lua_table, lua_ascent);
lalrpop_parsers!(arith_table_spans, json_table_spans, lua_table_spans);
lalrpop_parsers!(arith_ascent_spans, json_ascent_spans, lua_ascent_spans);

#[allow(warnings, clippy::all)]
mod lrpar_parsers {
    include!(concat!(env!("OUT_DIR"), "/arith_lrpar.rs"));
}

pub use lrpar_parsers::arith_lrpar;

/// lrpar's numbers for the variants of `Arith`.
pub const ARITH_LRPAR_IDS: [u8; 7] = include!(concat!(env!("OUT_DIR"), "/arith_lrpar_ids.rs"));
