/* Keywords that ignore case, and some that are names where they do not fit. */
%token <String> NAME "name" r"[a-zA-Z]+"
%token UPPER r"[A-Z]+!" ANY r"[a-zA-Z]+!"
%skip r" +"
%ignore-case "select" "from" "order" "by"
%fallback NAME "order" "by"
%type <(Vec<String>, String, Option<String>)> query
%%
query : "select" separated1(NAME, ',') "from" NAME ("order" "by" NAME)?  { ($2, $4, $5) }
      | UPPER "Exact"  { (vec![], "upper".into(), None) }
      | ANY "Exact"    { (vec![], "any".into(), None) }
      ;
