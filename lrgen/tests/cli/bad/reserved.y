%define api.token.derive {Hash}
%define api.token.prefix {T_}
%initial-action { start(); }
%token <&str> WORD r"[a-z]+"
%type <Vec<(u8, &mut u8)>> s
%type <fn(&str)> t
%%
s : WORD t { Vec::new() } ;
t : %empty { |_| {} } ;
