%%
s : a ;
%inline a : 'x' | '(' a ')' ;
