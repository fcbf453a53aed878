/* What recovery can make of a text that ends early. A name has a value, and no placeholder. */
%token <&'input str> NAME "name" r"[a-z]+"
%token <&'input str> TEXT "string" r#""[^"\n]*""#
%skip r"[ \n]+"
%start program words ruled anchored quoted
%type <Vec<String>> program words ruled anchored quoted
%type <String> stmt expr word line entry value item
%placeholder expr { format!("?{:?}", @$) }
%placeholder TEXT { "\"?\"" }
%placeholder value { format!("?{:?}", @$) }
%panic value
%%
program : stmt* ;
stmt    : "let" NAME '=' expr ';'       { format!("{}={}", $2, $4) }
        | '{' stmt* '}'                 { format!("{{{}}}", $2.join(" ")) }
        ;
expr    : NAME                          { $1.into() }
        | '(' expr ')'                  { format!("({})", $2) }
        | '[' separated(expr, ',') ']'  { format!("[{}]", $2.join(",")) }
        | NAME '.' NAME                 { format!("{}.{}", $1, $3) }
        ;

words : '<' separated(word, ',') '>'  { $2 } ;
word  : NAME ':' NAME                 { format!("{}:{}", $1, $3) } ;

ruled : line* ;
line  : "do" task ';'  { "do".into() }
      | error ';'      { "skipped".into() }
      ;
task  : '!' | "if" task "then" task | error ;

anchored : entry* ;
entry    : "put" value ';'  { $2 } ;
value    : '!'              { "!".into() }
         | '(' value ')'    { format!("({})", $2) }
         ;

quoted : '[' separated(item, ',') ']'  { $2 } ;
item   : TEXT                          { $1.into() }
       | expr
       ;
