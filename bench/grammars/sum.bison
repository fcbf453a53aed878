%glr-parser
%define api.value.type {unsigned long}
%code { static YYSTYPE larger(YYSTYPE a, YYSTYPE b) { return a > b ? a : b; } }
%token Num Plus
%%
top : sum { result = $1; } ;
sum : sum Plus sum %merge <larger> { $$ = $1 + $3; } | Num { $$ = 1; } ;
