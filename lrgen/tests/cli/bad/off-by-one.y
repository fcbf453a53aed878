%token <i32> N r"[0-9]+"
%type <i32> e
%%
e : N | e '+' N { $1 + $2 } ;
