/* Text with holes: `Dear {{ upper("${ title }. ${ name }") }}, {# a {# nested #} comment #} …` */
%{
use std::collections::HashMap;
%}
%parse-param {variables: &HashMap<&str, &str>}
%define api.tree
%define lex.start text

%mode text {
    %token <&'input str> TEXT "text" r"[^{]+" r"\{"
    %token "{{" -> push(main)
    %skip r"\{#" nested("#}")
}

// These are in the mode `main`, and so are the literals of the rules.
%token <&'input str> NAME "name" r"[a-z_]+"
%token QUOTE "opening quote" r#"""# -> push(string)
%token "}}" -> pop
%token '}' -> pop
%skip r"\s+"

%mode string {
    %token TEXT r#"[^"$\n]+"# r"\$"
    %token "${" -> push(main)
    %token END_QUOTE "closing quote" r#"""# -> pop
}

%left '+'
%type <String> template value pieces(Open, Close)
%%
template : pieces("{{", "}}") ;

pieces(Open, Close)
    : %empty                                { String::new() }
    | pieces(Open, Close) TEXT              { $1 + $2 }
    | pieces(Open, Close) Open value Close  { $1 + &$3 }
    ;

value : NAME                               { variables.get($1).ok_or("no such variable")?.to_string() }
      | QUOTE pieces("${", '}') END_QUOTE  { $2 }
      | "upper" '(' value ')'              { $3.to_uppercase() }
      | value '+' value                    { $1 + &$3 }
      ;
