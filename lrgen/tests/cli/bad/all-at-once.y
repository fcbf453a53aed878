%token <f64> NUM r"[0-9+"
%token NAME r"[a-z]*"
%type <f64> expr
%%
expr : expr '+' exrp   { $1 + $4 }
     | expr '*' expr   { $1 * $3 }
     | NAME            { $1 }
     | '(' term ')'
     | NUM[n]          { $num }
     | loop
     ;
term : NUM { $1 } ;
loop : '[' loop ']' ;
