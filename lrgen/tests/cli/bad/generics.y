%generics {T U, V where Clone}
%%
s : 'a' ;
