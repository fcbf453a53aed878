%token id
%error s1 "missing operand" insert id
%%
t : t * id | ε ;
