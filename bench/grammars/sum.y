/* The value is the number of operands. Every reading is evaluated and merged. */
%glr-parser
%token Num
%type <u64> sum
%%
sum : sum '+' sum %merge <u64::max> { $1 + $3 }
    | Num  { 1 }
    ;
