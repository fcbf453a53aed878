/* A token with a type parameter, a block that fails, and GLR with a value that cannot be cloned. */
%glr-parser
%define parse.backend tables
%generics {T: From<u8> + Into<u64>}
%token <T> NUM r"[0-9]+" { $text.parse::<u8>()?.into() }
%token <u64> LETTER r"[a-z]" { 1 }
%type <u64> pick left right sum
%%
pick  : left '+' '+' | right '+' '-' | left '*' %dprec 1 | right '*' %dprec 2 | sum
      | left '/' %merge <u64::max> | right '/' %merge <u64::max> ;
left  : NUM { $1.into() } ;
right : NUM { $1.into() + 1 } ;
sum   : sum '+' sum %merge <core::ops::Add::add> { $1 * $3 } | LETTER <u64>{ $1 + 1 } { $2 - 1 } ;
