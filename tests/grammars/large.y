/* Direct code would need megabytes of the call stack for values of this size. */
%token <u8> DIGIT r"[0-9]"
%type <[u8; 8192]> e
%left '+' '-'
%left '*' '/' '%'
%%
e : e '+' e    { $1[0] += $3[0]; $1 }
  | e '-' e
  | e '*' e
  | e '/' e
  | e '%' e
  | '(' e ')'  { $2 }
  | DIGIT      { [$1; 8192] }
  ;
