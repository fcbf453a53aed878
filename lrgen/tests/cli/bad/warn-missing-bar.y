%token <i64> N r"[0-9]+"
%type <i64> s
%%
s : '+' N N { $2 + $3 }
    '*' N N { product($2, $3) }
    '-' N { println!("a mid-rule action") }
    N { note($2); } N { $2 }
  ;
