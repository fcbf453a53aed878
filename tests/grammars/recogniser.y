/* No lexer and no types, and rules that shift the end of the input. */
%token END 0 "end of file"
%token WORD INDENT DEDENT
%%
block : INDENT line* close ;
line  : WORD | block ;
close : DEDENT | END ;
