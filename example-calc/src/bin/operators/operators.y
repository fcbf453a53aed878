/* A calculator whose programs declare operators: `infixr 8 **; 2 ** 3 ** 2`. */
%{
use crate::{Fixity, Operators};
%}
%parse-param {operators: &mut Operators}
%token <f64> NUM "number" r"[0-9]+(\.[0-9]+)?"
%token <&'input str> OP "operator" r"[-+*/^%<>]+"
%skip r"\s+"
%binding OP { operators.powers($1) }
%type <f64> program expr
%type <Fixity> fixity
%%
program : declaration* expr  { $2 } ;

declaration : fixity NUM OP ';'  { operators.declare($3, $1, $2)? } ;

fixity : "infixl"  { Fixity::Left }
       | "infixr"  { Fixity::Right }
       | "infix"   { Fixity::None }
       ;

expr : expr OP expr  { operators.apply($2, $1, $3)? }
     | '(' expr ')'  { $2 }
     | NUM
     ;
