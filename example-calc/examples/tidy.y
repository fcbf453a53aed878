/* The if-else language with no actions and no types. Its typed views are its syntax tree. */
%define api.tree.typed
%token NUMBER "number" r"[0-9]+"
%token NAME "name" r"[a-zA-Z_][a-zA-Z0-9_]*"
%skip r"[ \t\r\n]+" r"//[^\n]*"

%precedence THEN
%precedence "else"
%nonassoc "==" "!=" '<' "<=" '>' ">="
%left '+' '-'
%left '*' '/' '%'
%precedence NEG
%%
program : stmt* ;

stmt : NAME '=' expr ';' %variant Assign
     | "print" expr ';'
     | "if" '(' expr ')' stmt %prec THEN
     | "if" '(' expr ')' stmt[then] "else" stmt[otherwise]
     | "while" '(' expr ')' stmt
     | '{' stmt* '}' %variant Block
     ;

expr : expr[left] operator expr[right] %variant Binary
     | '-' expr %prec NEG
     | '(' expr ')' %variant Group
     | NUMBER
     | NAME
     ;

%inline operator : '+' | '-' | '*' | '/' | '%' | "==" | "!=" | '<' | "<=" | '>' | ">=" ;
