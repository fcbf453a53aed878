/* Binding powers. */
%define parse.backend tables
%token <String> NAME r"[a-z]" OP r"[+*]"
%binding OP { powers($1) }
%type <String> expr
%%
expr : expr OP expr  { format!("({}{}{})", $1, $2, $3) }
     | NAME
     ;
%%
fn powers(operator: &str) -> (u16, u16) {
    if operator == "+" { (1, 2) } else { (3, 4) }
}
