/* What typed views have to tell apart. */
%define api.tree.typed
%token NAME r"[a-z]+" NUMBER r"[0-9]+"
%skip r"[ \n]+" r"#[^\n]*"
%panic item
%%
file : item* ;

/// One of the things that a file holds.
item : "let" "mut"?[mutable] NAME[name] (':' NAME[type])? '=' (NAME | NUMBER)[value] ';'
     | "map" (NAME[key] '=' NAME[value] ',' | NAME[default] '!')* ';'
     | "call" NAME list(NAME)[names] list(NUMBER)? ';'
     | "range" bound[low] ".." bound[high] ';'
     | "self" self option ';'
     | '{' error '}' %variant Broken
     ;

list(Item)    : '(' separated(Item, ',') ')' ;
%inline bound : %empty | NUMBER ;
self          : NAME[cast] NAME[variant] ;
option        : %empty | '?' ;
