/* A token's block uses a parameter that the actions use too, and actions ask for comments. */
%parse-param {names: &mut Vec<String>}
%token <usize> NAME "name" r"[a-z]+" {
    let known = names.iter().position(|name| name == $text);
    known.unwrap_or_else(|| { names.push($text.to_owned()); names.len() - 1 })
}
%skip r"\s+" r"//[^\n]*" r"/\*" nested("*/")
%type <Vec<(usize, Vec<&'input str>, usize)>> items
%type <(usize, Vec<&'input str>, usize)> item
%%
items : item* ;
item  : "let" NAME ';'  { ($2, $comments(@1), names.len()) } ;
