%define lr.type lalr1
%define lr.tpye lalr
%define parse.max-depth 0
%parse-param {int x}
%left '+'
%right '+'
%token <u8> A
%type <u16> A
%start A s
%%
s : A %prec s ;
A : '+' ;
