// Actions that run on a lookahead that does not fit, and decide whether it is an error.
%start cleared resumed
%token '+'
%%
cleared : word  { yyclearin; } ;
word    : 'x' | 'x' 'x' ;

resumed : %empty | resumed line ;
line    : 'x' ends
        | error ends  { yyerrok; }
        ;
ends    : ';' | ends ';' ;
