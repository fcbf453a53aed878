%glr-parser
%define parse.backend tables
%token <u64> NUM
%type <u64> sum
%%
sum : sum '+' sum %merge <core::ops::Add::add> { $1 * $3 }
    | NUM %dprec 1 | NUM <u64>{ $1 + 1 } %dprec 2 { $2 - 1 } ;
