/* The lexer's own errors, all that an action can name, and the other means of recovery. */
%lexer crate::Sign<'input>
%define api.token.error {crate::Unknown}
%token <&'input str> Name Type
%token Let "let" Comma "," Open "(" Close ")"
%reclassify Name Type { $1.starts_with('T') }
%type <Vec<String>> program
%type <String> statement "a statement" name
%placeholder name { "?".to_owned() }
%panic name
%error comma "no comma" at Type . "," insert ","
%%
program : statement* ;
statement : "let" name { $2.push('!'); } name? "," { $2 + &$4.ok_or("no second name")? }
          | Type "," { if $1 == "TT" { YYERROR("twice"); } $1.to_owned() }
          | "(" error ")" { yyerrok; yyclearin; $2.to_string() } ;
name : Name { $1.to_owned() } ;
