// Right recursion, where a question about the next token may be answered only at the bottom.
%define api.tree
%define parse.max-errors 3
%start list
%token '?'
%type <usize> list
%%
list : %empty        { 0 }
     | 'a' list      { $2 + 1 }
     | '(' list ')'  { $2 }
     ;
