/* A tree over the user's lexer, a keyword that direct code shifts as a name, and entries that insert nothing. */
%define api.tree
%lexer crate::Sign<'input>
%token <&'input str> Name
%token Let "let" Comma "," Open "(" Close ")"
%fallback Name "let"
%type <String> list item
%error stray "stray ')'" on ")" skip
%error comma "no item" on ","
%%
list : item | list "," item { $1 + &$3 } ;
item : Name { $1.to_owned() } | "(" list ")" { $2.to_uppercase() } | "(" ")" { YYERROR; } ;
