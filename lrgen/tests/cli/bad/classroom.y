%token id
%error s1 "missing operand" skip
%%
t : id * u | ε ;
u : 'u' ;
