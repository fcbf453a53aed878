%token <u32> N r"[0-9]+"
%type <X> second(X)
%%
s : second(N) ;
second(X) : X X { $3 } ;
