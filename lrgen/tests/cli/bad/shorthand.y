%token A
%%
s : grow(A) ;
grow(X) : X | grow(X?) ;
