%token A B
%%
s : (A | B)* separated(A, ',') ;
