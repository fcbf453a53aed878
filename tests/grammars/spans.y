/* Each value is the text of a span. */
%token <&'input str> NAME r"[a-zä]+"
%skip r"[ \t\n]+"
%type <Vec<&'input str>> top
%type <core::ops::Range<usize>> empty
%%
top          : '[' item empty ']'  { vec![&$source[@item], &$source[@$], &$source[$empty.start..@4.end]] }
             | '<' bang NAME bang  { vec![&$source[@2], &$source[@4], &$source[@$]] }
             ;
item         : '#'* '!'? NAME '?'? '.'* ;
empty        : %empty              { @$ } ;
%inline bang : %empty | '!' '!' ;
