%define api.tree // Only for `Document`, which needs the feature `tree`.
%token <u8> NUM "number" r"[0-9]+"
%skip r"\s+"
%type <u8> sum
%%
sum : NUM
    | sum '+' NUM  { $1.checked_add($3).ok_or("the sum is too large")? }
    ;
