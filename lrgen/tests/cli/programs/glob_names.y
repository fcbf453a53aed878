/* A glob import may bring in anything, and a type may have the name of a primitive one. */
%{
use crate::things::*;
#[allow(non_camel_case_types, dead_code)]
struct u8;
%}
%token <u32> N r"[0-9]+" { $text.parse::<u32>()? }
%skip r" +"
%start File Expr shapes
%type <Tree> File Expr
%type <u32> shapes
%%
File : Expr ';' ;
Expr : 'x' { Box::new(Expr::One) } ;
shapes : N[width] N[height] { $$ = $width * $height + shapes::sides() + @$.start as u32; } ;
