/* yacc's own rules without semicolons, which need two tokens of lookahead, beside precedence. */
%define lr.lookahead 2
%define api.tree
%parse-param {log: &mut Vec<String>}
%token <&'input str> NAME "name" r"[a-z]+"
%token <u8> NUM "number" r"[0-9]+"
%skip r"\s+"
%left '+'
%left '*'
%type <Vec<String>> rules
%type <String> rule
%type <u8> sum
%%
rules : rule* ;
rule  : NAME ':' NAME*  { log.push(format!("{:?}", @$)); if $1 == "bad" { Err("bad")? } format!("{}={}", $1, $3.join(",")) }
      | '#' sum ';'     { $2.to_string() }
      | '!' error ';'   { "skipped".into() }
      ;
sum   : sum '+' sum     { $1 + $3 }
      | sum '*' sum     { $1 * $3 }
      | NUM
      ;
