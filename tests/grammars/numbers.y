/* A lexer that reads far past a token to decide it, and every kind of recovery, for `Document`. */
%define api.tree
%token NUMBER r"[0-9]+(\.[0-9]+)?" NAME r"[a-zé]+" STRING r#""[^"]*""#
%skip r"[ \n]+" r"/\*([^*]|\*+[^*/])*\*+/"
%left '+' '/'
%left '*'
%left '.'
%error e1 "missing operand" at expr: expr '*' . expr insert NUMBER
%panic pair
%%
file : line* ;
line : expr ';' | '{' line* '}' | '<' separated(pair, ',') '>' | '!' error ';' ;
pair : NAME ':' expr ;
expr : NUMBER | NAME | STRING | expr '.' NAME | '(' expr ')' | expr '+' expr | expr '/' expr | expr '*' expr ;
