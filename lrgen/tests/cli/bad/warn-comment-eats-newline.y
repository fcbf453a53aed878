%token NUM r"[0-9]+"
%skip r" +" r"\\\n" r"#[^\n]*\n"
%%
lines : (NUM '\n')* ;
