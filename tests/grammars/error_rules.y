/* yacc's `error` token. */
%parse-param {log: &mut Vec<String>}
%token <&'input str> N r"[0-9]+"
%skip r" +"
%define parse.repair false
%%
lines : %empty | lines line ;
line  : sum ';'        { log.push("sum".into()); }
      | '{' lines '}'  { log.push("block".into()); }
      | error ';'      { log.push(format!("skipped {:?}: {}", @1, $1)); }
      | '!' error ';'  { yyerrok; log.push("errok".into()); }
      | '?' error      { yyclearin; log.push("clearin".into()); }
      | '#' N ';'      { if $2 == "0" { YYERROR("zero"); } log.push("checked".into()); }
      | '@' error      { yyerrok; YYERROR; }
      ;
sum   : N
      | sum '+' N
      | '(' sum ')'
      | '(' error ')'  { log.push("parens".into()); }
      ;
