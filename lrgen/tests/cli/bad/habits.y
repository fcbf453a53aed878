%token TEXT r"\"[^\"]*\""
%token N /x/
%%
e : N => { 1 } ;
