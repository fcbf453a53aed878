%token ARROW r"-+\[>"
%skip r"--[^\n]*"
%skip r"--\[" until("]")
%%
s : ARROW ;
