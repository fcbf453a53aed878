%token <u32> N r"[0-9]+"
%token <&'input str> W r"[a-z]+"
%skip r" +"
%start optional lists groups separators templates type
%type <(Option<u32>, Option<()>)> optional
%type <(Vec<u32>, Vec<&'input str>)> lists
%type <(Vec<(&'input str, u32)>, u32, bool)> groups
%type <(Vec<u32>, Vec<Vec<u32>>)> separators
%type <(Vec<u32>, Vec<&'input str>, (u32, &'input str))> templates
%type <Vec<X>> reversed(X)
%type <u32> type
%type <fn(u32, u32) -> u32> operator
%left '+'
%left '*'
%%
optional : N? '!'?  { ($1, $2) } ;
// The two `N*` are one symbol, and `N+` is part of it, so there is no conflict.
lists            : N* ':' W+           { ($1, $3) }
                 | N* ';'              { ($1, vec![]) }
                 | N+ '!'              { ($1, vec!["!"]) }
                 ;
groups           : (W '=' N)* ('+' N | '(' N ')') <bool>('?' { true } | { false })  { ($1, $2, $3) } ;
separators       : separated(N, ',') ':' separated1(N+, ',' | ';')  { ($1, $3) } ;
templates        : reversed(N) parens(reversed(W)) pair(N, W)  { ($1, $2, $3) } ;
reversed(X)      : X                   { vec![$1] }
                 | reversed(X) X       { $1.insert(0, $2); $1 }
                 ;
parens(X)        : '(' X ')'           { $2 } ;
pair(A, B)       : A ':' B ;
type             : type operator type  { $2($1, $3) }
                 | N
                 ;
%inline operator : '+'                 { u32::wrapping_add }
                 | '*'                 { u32::wrapping_mul }
                 ;
