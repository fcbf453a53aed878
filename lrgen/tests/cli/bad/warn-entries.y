%token id
%left '+'
%error e1 "missing operand" insert id
%error e3 "missing operator" insert '+'
%error e5 "too late" on id skip
%%
E : E '+' E | '(' E ')' | id ;
