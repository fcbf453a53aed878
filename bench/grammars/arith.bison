%define api.value.type {unsigned long}
%token Num Plus Minus Star Caret Open Close
%left Plus Minus
%left Star Caret
%precedence NEG
%%
top : expr { result = $1; } ;
expr : expr Plus expr       { $$ = $1 + $3; }
     | expr Minus expr      { $$ = $1 - $3; }
     | expr Star expr       { $$ = $1 * $3; }
     | expr Caret expr      { $$ = $1 ^ $3; }
     | Minus expr %prec NEG { $$ = -$2; }
     | Open expr Close      { $$ = $2; }
     | Num
     ;
