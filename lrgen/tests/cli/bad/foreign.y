%union { int n; }
%%
s : %empty ;
