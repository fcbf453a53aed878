/* Names and literals that are not Rust's, or are. */
%token <u8> число r"[0-9]" 数 r"[一二三]" { $text.chars().map(|it| if it == '一' { 1 } else { 2 }).sum() }
%token fn "fn" Self "Self" a.b "a.b" a-b "a-b" Plus "plus" _ "_"
%skip r" +"
%start self stmt.list
%type <u8> self else-part stmt.list
%error e "\"quoted\" {braces} */ \\ \n" on '`' skip
%%
self      : fn Self a.b a-b Plus '+' _ else-part   { $[else-part] } ;
else-part : число
          | 数
          | "*/" '"' '\\' '\n' "\u{202E}" '`' "→"  { 9 }
          ;
stmt.list : else-part
          | stmt.list else-part                    { $1 + $2 }
          ;
