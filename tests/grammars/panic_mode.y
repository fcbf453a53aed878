%token <&'input str> N r"[0-9]+"
%skip r" +"
%type <String> stmt expr
%type <Vec<String>> program
%placeholder stmt { "<stmt>".into() }
%placeholder expr { "<expr>".into() }
%panic stmt expr
%%
program : stmt* ;
stmt    : "print" expr ';'  { format!("print {}", $2) }
        | '{' stmt* '}'     { format!("{{{}}}", $2.join(" ")) }
        ;
expr    : N                 { $1.into() }
        | expr '+' N        { format!("{}+{}", $1, $3) }
        | '(' expr ')'      { format!("({})", $2) }
        ;
