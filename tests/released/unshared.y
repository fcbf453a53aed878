/* GLR with a value that cannot be cloned, from a block that fails. */
%glr-parser
%define parse.backend tables
%token <Only> NUM r"[0-9]+" { Only($text.parse()?) }
%type <u8> pick left right
%%
pick  : left '+' '+' | right '+' '-' | left '*' %merge <u8::max> | right '*' %merge <u8::max> ;
left  : NUM { $1.0 } ;
right : NUM { $1.0 + 1 } ;
%%
pub struct Only(u8);
