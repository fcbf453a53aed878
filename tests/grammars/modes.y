/* Strings with holes, in the style of jq, and every kind of tail. */
%define api.tree
%define lex.max-depth 50
%token <&'input str> NAME "name" r"[a-z]+"
%token <&'input str> LONG "long string" r"\[(=*)\[" until("]$1]")
%token <&'input str> HEREDOC "heredoc" r"<<([A-Z]+)\n" until("\n$1")
%token OPEN "opening quote" r#"""# -> push(string)
%token '(' -> push(main)
%token ')' -> pop
%token '!' -> mode(shout)
%skip r"\s+" r"#[^\n]*"
%skip r"/\*" nested("*/")
%mode string {
    %token <&'input str> TEXT "text" r#"[^"\\\n]+"#
    %token HOLE "interpolation" r"\\\(" -> push(main)
    %token CLOSE "closing quote" r#"""# -> pop
}
%mode shout {
    %token NAME r"[A-Z]+"
    %skip r" +"
    %skip r"\." -> mode(main)
}
%type <Vec<String>> items
%type <String> item piece
%%
items : item* ;
item  : NAME               { $1.to_owned() }
      | '!' NAME           { format!("{}!", $2) }
      | LONG               { $1.to_owned() }
      | HEREDOC            { $1.to_owned() }
      | '(' items ')'      { format!("({})", $2.join(" ")) }
      | '/'                { "slash".to_owned() }
      | OPEN piece* CLOSE  { format!("<{}>", $2.concat()) }
      ;
piece : TEXT               { $1.to_owned() }
      | HOLE items ')'     { format!("{{{}}}", $2.join(" ")) }
      ;
