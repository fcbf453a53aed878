/* Layout, together with comments that span lines and strings that are a mode. */
%define api.tree
%layout NEWLINE INDENT DEDENT inside '(' ')' '[' ']'
%token <&'input str> NAME "name" r"[a-z]+"
%token OPEN r#"""# -> push(string)
%token '}' -> pop
%skip r"[ \t\f\r\n]+" r"#[^\r\n]*" r"\\\r?\n"
%skip r"/\*" until("*/")
%mode string {
    %token TEXT r#"[^"{]+"#
    %token '{' -> push(main)
    %token CLOSE r#"""# -> pop
}
%type <String> lines line value
%%
lines : line*                                  { $1.join(" ") } ;
line  : value NEWLINE                          { $1 + ";" }
      | value ':' NEWLINE INDENT line+ DEDENT  { format!("{} {{ {} }}", $1, $5.join(" ")) }
      ;
value : NAME                                   { $1.to_owned() }
      | value '(' separated(value, ',') ')'    { format!("{}({})", $1, $3.join(",")) }
      | '[' separated(value, ',') ']'          { format!("[{}]", $2.join(",")) }
      | OPEN (TEXT | '{' value '}' {})* CLOSE  { "string".to_owned() }
      ;
