/* The tables, the user's tokens, two start symbols, and the other means of recovery. */
%define parse.backend tables
%lexer crate::Word<'input>
%token <&'input str> Name Type
%token Let "let" Semicolon ";" Open "(" Close ")"
%fallback Name "let"
%reclassify Name Type { $1.starts_with('T') }
%start program name
%type <Vec<String>> program
%type <String> statement name
%placeholder name { "?".to_owned() }
%panic name
%%
program : statement* ;
statement : "let" name ";" { $2 } | Type ";" { format!("type {}", $1) }
          | "(" error ")" { yyerrok; yyclearin; $2.to_string() } ;
name : Name { $1.to_owned() } ;
