%token <u8> NUM r"[0-9]"
%type <u8> e
%error e1 "a" insert NUM
%error e2 "b" at e: e . '-' e
%error e3 "c" on '/' skip
%panic e
%left '+'
%%
e : e '+' e { $1 + $3 } | NUM ;
