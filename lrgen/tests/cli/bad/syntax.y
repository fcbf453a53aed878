%tokne A
%token 名前 “名”
%define lr.type lalr1
%%
a → 名前 b ;
b -> Result<(), ()>: 'xy' ;
c : ‘+’ - "\q" ;
d : A { "unclosed } ;
