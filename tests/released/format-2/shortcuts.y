/* Shortcuts, direct code that recovers, classes, `replace`, `$report` and a prefix parser. */
%define api.prefix-parser
%token <usize> TEXT "text" r#""([^"\\]|\\.)*""# { $text.len() }
%token ','
%skip r" +" r"#[^\n]*\n"
%type <usize> sum
%left '+' '-'
%class "a sign" '+' '-'
%error comma "`+` adds" on ',' replace '+'
%%
sum : sum '+' sum  { $1 + $3 }
    | sum '-' sum  { $report(@2, "no minus"); $1 }
    | '(' sum ')'  { $2 }
    | TEXT
    ;
