%define parse.backend tables
/* A `?` in an %inline rule should point at that rule's text, as it does without %inline. */
%token <&'input str> D r"[0-9]+"
%skip r" +"
%type <u8> pair byte
%%
pair : byte ',' byte { $1 ^ $3 } ;
%inline byte : D { $1.parse::<u8>()? } ;
