/* A mid-rule action may pass on an alias of `()`, and an argument without a value is `()`. */
%{
type Unit = ();
%}
%token <u32> N r"[0-9]+"
%type <Unit> a
%type <(X, std::ops::Range<usize>)> at(X)
%type <Option<X>> maybe(X)
%type <(usize, bool)> s
%%
s : a { $1 } at('-') at(N) maybe('!') { ($3.1.start + $4.1.end, $5.is_some()) } ;
a : 'a' {} ;
at(X) : X { let _seen = &$1; } { ($1, @1) } ;
%inline maybe(X) : %empty { None } | X { Some($1) } ;
