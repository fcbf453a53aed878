%token NUM r"[0-9]+"
%skip r"\s+"
%%
lines : (NUM '\n')* ;
