/* A lexer that the actions steer, and a parser that is generic. */
%{
use crate::support::Piece;
use core::cell::Cell;
%}
%lexer Piece<T>
%generics {T: core::fmt::Display}
%parse-param {depth: &Cell<usize>} {out: &mut impl core::fmt::Write}
%token <T> Item
%token <String> Text
%token Open "(" Close ")"
%type <Vec<T>> pieces
%%
pieces : %empty       { Vec::new() }
       | pieces Item  { write!(out, "[{}]", $2)?; $1.push($2); $1 }
       | pieces Text  { out.write_str(&$2)?; $1 }
       | pieces '(' { depth.set(depth.get() + 1); } pieces ')'
             { depth.set(depth.get() - 1); $1.append(&mut $4); $1 }
       ;
