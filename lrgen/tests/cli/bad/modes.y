%token OPEN r"<" -> push(tga)
%token LONG r"\[=*\[" until("]$1]")
%skip r"/\*" nested("")
%mode tag {
    %token CLOSE r">" -> pop
}
%%
s : OPEN CLOSE | LONG ;
