%%
a : b | 'x' ;
b : maybe a ;
maybe : %empty | '?' ;
