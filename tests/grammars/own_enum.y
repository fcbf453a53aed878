%lexer crate::support::Word<'input>
%token <(&'input str, u32)> Name "name"
%token <u8> Byte "byte"
%token Equals '=' Let "let"
%type <Vec<((&'input str, u32), u8)>> bindings
%placeholder Byte { 0 }
%%
bindings : ("let" Name "=" Byte | Let '=' Name Byte)* ;
