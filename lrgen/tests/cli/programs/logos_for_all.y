/* `Token` implements `Logos` with modes, closers, layout and `$comments` too. */
%layout NEWLINE INDENT DEDENT
%token <&'input str> NAME r"[a-z]+"
%token '<' -> push(tag)
%skip r"\s+"
%skip r"/\*" nested("*/")
%mode tag {
    %token <&'input str> TEXT r"[^>]+"
    %token '>' -> pop
}
%type <usize> s
%%
s : NAME '<' TEXT '>' NEWLINE INDENT NAME NEWLINE DEDENT { $comments(@2).len() } ;
