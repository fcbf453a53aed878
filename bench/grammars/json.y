/* The value is a sum over the text's parts. */
%lexer crate::tokens::Json<'input>
%token <&'input str> String Number
%token Literal OpenArray "[" CloseArray "]" OpenObject "{" CloseObject "}" Comma "," Colon ":"
%type <usize> value values members
%%
value   : String                        { $1.len() }
        | Number                        { $1.len() }
        | Literal                       { 1 }
        | '[' ']'                       { 2 }
        | '[' values ']'                { $2 + 2 }
        | '{' '}'                       { 3 }
        | '{' members '}'               { $2 + 3 }
        ;
values  : value
        | values ',' value              { $1 + $3 }
        ;
members : String ':' value              { $1.len() + $3 }
        | members ',' String ':' value  { $1 + $3.len() + $5 }
        ;
