/* Direct code, a generated lexer, shorthand, entries, and all that an action can name. */
%token <u32> NUM "number" r"[0-9]+"
%token <char> CHAR r"'.'" { $text.chars().nth(1).ok_or("no character")? }
%skip r" +"
%type <Vec<u32>> list
%type <u32> item "an item"
%parse-param {log: &mut Vec<String>}
%placeholder NUM { 0 }
%error e1 "missing number" on '!' insert NUM
%%
list : item+ ;
item : NUM | CHAR { u32::from($1) }
     | '-' NUM { log.push(format!("{} at {:?}", $2, @2)); } '!'?
       { if $2 == 9 { YYERROR("nine"); } 10_u32.checked_sub($2).ok_or($source[@$].to_owned())? }
     | '(' item* ')' '!'? { $2.iter().sum() }
     ;
