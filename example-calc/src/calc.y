%token <f64> NUM "number" r"[0-9]+(\.[0-9]+)?"
%skip r"[ \t\r\n]+"
%type <f64> expr

%left '+' '-'
%left '*' '/'
%right NEG

%placeholder NUM { 0.0 }
%error e2 "unbalanced right parenthesis" on ')' skip
%error e4 "missing right parenthesis" on $end insert ')'
%error e1 "missing operand" insert NUM
%error e3 "missing operator" insert '+'
%%
expr : expr '+' expr        { $1 + $3 }
     | expr '-' expr        { $$ = $1 - $3; }
     | expr[a] '*' expr[b]  { $a * $b }
     | expr '/' expr        { if $3 == 0.0 { Err("division by zero")? } else { $1 / $3 } }
     | '-' expr %prec NEG   { -$2 }
     | '(' expr ')'         { $2 }
     | NUM
     ;
