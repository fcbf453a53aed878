%skip r"\s+"
%token NAME r"[a-z]+" KEYWORD r"if|else" NEWLINE r"\n" MIXED r"do|Do"
%token DIGITS "[0-9]+"
%token <i32> NUM "number"
%%
s : NAME KEYWORD NEWLINE MIXED DIGITS NUM ;
