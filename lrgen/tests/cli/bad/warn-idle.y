%define api.pure full
%locations
%token A B
%left '-'
%right A
%%
s : x A | A A ;
x : A ;
unused : B ;
list(X) : X ;
