%token <i64> N r"[0-9]+"
%type <i64> exrp top
%%
top  : expr ';' ;
expr : expr '+' N { $1 + $3 } | expr '-' N { $1 - $3 } | '(' expr ')' { $2 } | N { $1 } ;
