//! The Lua parser of `grammars/lua`, with its real values.

#[allow(dead_code)]
#[path = "../../grammars/lua/ast.rs"]
pub mod ast;

lrgen_runtime::include_parser!(parser, "shipped/lua.rs");
pub use parser::{parse, parse_recovering, tokenize};
