%define api.tree
%token NAME r"[a-z_]+" NUMBER r"[0-9]+" TEXT r#""[^"\n]*""#
%skip r"[ \n]+" r"#[^\n]*"
%%
file    : section* ;
section : NAME '{' setting* '}' ;
setting : NAME '=' value ';' ;
value   : NUMBER | TEXT | '[' separated(value, ',') ']' ;
