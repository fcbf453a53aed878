%glr-parser
%define api.tree
%token A B
%reclassify A B { true }
%%
s : A | B ;
