%lexer crate::Token
%token Plus "+" Int r"[0-9]+"
%%
e : Int '+' Int '-' ;
