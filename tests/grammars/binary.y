/* Input that is not UTF-8. */
%define api.input bytes
%token <&'input [u8]> HIGH "high bytes" r"(?-u)[\x80-\xff]+"
%token <&'input [u8]> BLOB "blob" r"<" until(">")
%token <u32> NUMBER "number" r"[0-9]+"
%skip r" +"
%type <Vec<usize>> lengths
%type <usize> length
%%
lengths : separated(length, ',') ;
length  : HIGH    { $1.len() }
        | BLOB    { $1.len() }
        | NUMBER  { $1 as usize }
        | '!'     { $source.len() }
        ;
