%%
list : list 'x' ;
