/* `until` with a group, an opener that beats a longer `%skip`, `mode`, a mode that a line ends, and all forms of views. */
%define api.tree.typed
%define parse.backend tables
%define lex.start head
%mode head {
    %skip r"#!" -> mode(main)
}
%skip r"[ \n]+" r"--[^\n]*"
%skip r"--\[(=*)\[" until("]$1]")
%skip r";" -> push(remark)
%token <u8> NUM r"[0-9]+"
%mode remark {
    %skip r"[^\n]+"
    %skip r"\n" -> pop
}
%type <Vec<u8>> items
%type <u8> item
%%
items : item* ;
item  : NUM | '(' NUM? ')' { $2.unwrap_or(0) } ;
