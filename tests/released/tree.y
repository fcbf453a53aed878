%define api.tree
%define parse.backend tables
%token WORD r"[a-z]+"
%skip r" +"
%%
list : '[' separated(WORD, ',') ']' ;
