%generics {T: Default}
%token <&'static str> WORD r"[a-z]+"
%token <usize> SIZE r"[0-9]+" { size_of::<T>() }
%%
s : WORD SIZE ;
