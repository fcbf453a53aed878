/* What a grammar can say about its errors. */
%token <&'input str> NAME "name" r"[a-z]+"
%token <u8> NUM "number" r"[0-9]+"
%skip r"\s+"
%type <Vec<String>> program
%type <String> statement "a statement" expr
%left "==" '<'
%left '+' '-'
%class "an operator" "==" '<' '+' '-'
%error assignment "`=` assigns, and `==` compares" like "if a = b;" replace "=="
%error comma "perhaps you forgot a comma" on NAME insert ','
%error open "a parenthesis is still open" on ';' at '(' expr . insert ')'
%%
program   : statement* ;
statement : "if" expr ';'                              { $2 }
          | '@'* "def" NAME ';'                        { $3.into() }
          | NAME '=' expr ';'                          { $3 }
          ;
expr      : expr "==" expr                             { format!("({}=={})", $1, $3) }
          | expr ('<' | '+' | '-')[op] expr %prec '+'  { format!("({}{}{})", $1, &$source[@op], $3) }
          | '(' expr ')'                               { $2 }
          | '[' separated1(NAME, ',') ','? ']'         { $2.join(",") }
          | NAME                                       { $1.into() }
          | NUM                                        { if $1 == 0 { $report(@1, "zero"); } $1.to_string() }
          ;
