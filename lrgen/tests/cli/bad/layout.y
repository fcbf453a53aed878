%layout NEWLINE INDENT inside '('
%token NAME r"[a-z]+"
%%
s : NAME NEWLINE ;
