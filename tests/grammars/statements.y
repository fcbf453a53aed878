/* Nothing is declared for recovery. */
%parse-param {actions: &mut usize}
%token <&'input str> NAME "name" r"[a-z]+"
%token <u8> NUM "number" r"[0-9]+"
%skip r"[ \n]+"
%type <String> program stmt "a statement" expr "an expression"
%nonassoc '<'
%left '+'
%%
program : stmt*                     { $1.join(" ") } ;
stmt    : NAME '=' expr ';'         { *actions += 1; format!("{}={};", $1, $3) }
        | '{' stmt* '}'             { *actions += 1; format!("{{{}}}", $2.join(" ")) }
        | NAME '[' label? tag? ']'  { *actions += 1; $1.into() }
        ;
label   : ':' ;
tag     : '#' ;
expr    : expr '+' expr             { *actions += 1; format!("({}+{})", $1, $3) }
        | expr '<' expr             { *actions += 1; format!("({}<{})", $1, $3) }
        | '(' expr ')'              { $2 }
        | NAME                      { $1.into() }
        | NUM                       { $1.to_string() }
        ;
