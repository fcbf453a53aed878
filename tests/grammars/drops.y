/* Every way in which a parser can let go of a value. */
%{
use crate::support::{Counted, Ledger};
%}
%parse-param {ledger: &'a Ledger}
%token <Counted<'a>> VALUE
%type <Counted<'a>> item group
%type <Vec<Counted<'a>>> top
%placeholder VALUE item { ledger.value() }
%error e1 "missing value" at item: '-' . VALUE insert VALUE
%error e2 "stray value" at item: '[' item . ']' on VALUE skip
%panic item
%define parse.max-depth 12
%%
top   : '^' item*              { $2 }
      | VALUE '=' VALUE VALUE  { vec![$1, $4] }
      ;
item  : VALUE
      | '-' VALUE              { $2 }
      | '[' item ']'           { $2 }
      | '(' group ')'          { $2 }
      | '!' VALUE VALUE        { drop($2); Err("failed")? }
      | '?' VALUE              { if ledger.made.get() > 0 { YYERROR; } $2 }
      ;
group : item item
      | error                  { ledger.value() }
      ;
