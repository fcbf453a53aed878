/* Direct code that keeps several values and spans in variables, has rules that fail or are empty,
   and has so many places for `sum` that it looks GOTO up in the tables. */
%token <u32> NUM r"[0-9]"
%type <u32> sum
%type <usize> gap
%%
sum : NUM NUM sum gap '!'  { ($1 + $2).checked_sub($3).ok_or("negative")? + u32::try_from($4)? }
    | '(' sum ')' '?'?     { $2 }
    | '-' gap NUM          { $3 + u32::try_from($2)? }
    | '#' sum sum sum sum sum sum sum sum sum sum sum sum  { $2 + $13 }
    ;
gap : %empty { @$.start } ;
