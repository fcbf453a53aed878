/* Operators whose powers are given at run time, beside one with a static precedence. */
%define api.prefix-parser
%parse-param {powers: &[(u16, u16); 8]}
%token <char> NAME "name" r"[a-z]" INFIX "operator" r"[-+*/]" PREFIX r"[~&]" POSTFIX r"[!?]"
%skip r" +"
%binding INFIX PREFIX POSTFIX { powers["+-*/~&!?".find($1).unwrap_or(0)] }
%right '='
%precedence INFIX PREFIX POSTFIX
%type <String> expr
%%
expr : expr INFIX expr  { format!("({}{}{})", $1, $2, $3) }
     | PREFIX expr      { format!("({}{})", $1, $2) }
     | expr POSTFIX     { format!("({}{})", $1, $2) }
     | expr '=' expr    { format!("({}={})", $1, $3) }
     | '(' expr ')'     { $2 }
     | NAME             { $1.into() }
     ;
