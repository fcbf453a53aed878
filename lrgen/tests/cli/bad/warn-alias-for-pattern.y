%token <i64> NUM "[0-9]+"
%%
s : NUM ;
