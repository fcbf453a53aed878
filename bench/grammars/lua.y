/* Lua 5.4 in plain yacc, so that lrpar can be given the same rules. The value counts the
   statements, the operators and the bytes of the literals. */
%lexer crate::tokens::lua::Token<'input>
%token <&'input str> Number String
%token Name And Break Do Else Elseif End False For Function Goto If In Local Nil Not Or Repeat Return Then True Until While
%token Comma Eq Dot LParen RParen LBrace RBrace LBracket RBracket Semicolon Colon ColonColon Ellipsis DotDot
%token Plus Minus Star Slash SlashSlash Percent Caret Hash Amp Tilde Pipe LtLt GtGt EqEq TildeEq LtEq GtEq Lt Gt
%type <usize> block stats stat return branches vars exps exp paren var call args body table fields field
%nonassoc NO_CALL
%nonassoc LParen
%left Or
%left And
%left Lt Gt LtEq GtEq TildeEq EqEq
%left Pipe
%left Tilde
%left Amp
%left LtLt GtGt
%right DotDot
%left Plus Minus
%left Star Slash SlashSlash Percent
%nonassoc UNARY
%right Caret
%%
block      : stats
           | stats return                            { $1 + $2 }
           | stats return Semicolon                  { $1 + $2 }
           ;
stats      :                                         { 0 }
           | stats stat                              { $1 + $2 + 1 }
           ;
stat       : Semicolon                               { 0 }
           | vars Eq exps                            { $1 + $3 }
           | call %prec NO_CALL
           | ColonColon Name ColonColon              { 0 }
           | Break                                   { 0 }
           | Goto Name                               { 0 }
           | Do block End                            { $2 }
           | While exp Do block End                  { $2 + $4 }
           | Repeat block Until exp                  { $2 + $4 }
           | branches End
           | branches Else block End                 { $1 + $3 }
           | For Name Eq exp Comma exp Do block End  { $4 + $6 + $8 }
           | For Name Eq exp Comma exp Comma exp Do block End  { $4 + $6 + $8 + $10 }
           | For names In exps Do block End          { $4 + $6 }
           | Function path body                      { $3 }
           | Function path Colon Name body           { $5 }
           | Local Function Name body                { $4 }
           | Local locals                            { 0 }
           | Local locals Eq exps                    { $4 }
           ;
return     : Return                                  { 0 }
           | Return exps                             { $2 }
           ;
branches   : If exp Then block                       { $2 + $4 }
           | branches Elseif exp Then block          { $1 + $3 + $5 }
           ;
path       : Name | path Dot Name ;
names      : Name | names Comma Name ;
locals     : local | locals Comma local ;
local      : Name | Name Lt Name Gt ;
vars       : var
           | vars Comma var                          { $1 + $3 }
           ;
exps       : exp
           | exps Comma exp                          { $1 + $3 }
           ;
exp        : Nil                                     { 0 }
           | False                                   { 0 }
           | True                                    { 0 }
           | Ellipsis                                { 0 }
           | Number                                  { $1.len() }
           | String                                  { $1.len() }
           | Function body                           { $2 }
           | table
           | var %prec NO_CALL
           | call %prec NO_CALL
           | paren %prec NO_CALL
           | exp Or exp                              { $1 + $3 + 1 }
           | exp And exp                             { $1 + $3 + 1 }
           | exp Lt exp                              { $1 + $3 + 1 }
           | exp Gt exp                              { $1 + $3 + 1 }
           | exp LtEq exp                            { $1 + $3 + 1 }
           | exp GtEq exp                            { $1 + $3 + 1 }
           | exp TildeEq exp                         { $1 + $3 + 1 }
           | exp EqEq exp                            { $1 + $3 + 1 }
           | exp Pipe exp                            { $1 + $3 + 1 }
           | exp Tilde exp                           { $1 + $3 + 1 }
           | exp Amp exp                             { $1 + $3 + 1 }
           | exp LtLt exp                            { $1 + $3 + 1 }
           | exp GtGt exp                            { $1 + $3 + 1 }
           | exp DotDot exp                          { $1 + $3 + 1 }
           | exp Plus exp                            { $1 + $3 + 1 }
           | exp Minus exp                           { $1 + $3 + 1 }
           | exp Star exp                            { $1 + $3 + 1 }
           | exp Slash exp                           { $1 + $3 + 1 }
           | exp SlashSlash exp                      { $1 + $3 + 1 }
           | exp Percent exp                         { $1 + $3 + 1 }
           | exp Caret exp                           { $1 + $3 + 1 }
           | Minus exp %prec UNARY                   { $2 + 1 }
           | Not exp %prec UNARY                     { $2 + 1 }
           | Hash exp %prec UNARY                    { $2 + 1 }
           | Tilde exp %prec UNARY                   { $2 + 1 }
           ;
paren      : LParen exp RParen                       { $2 } ;
var        : Name                                    { 0 }
           | var Dot Name
           | call Dot Name
           | paren Dot Name
           | var LBracket exp RBracket               { $1 + $3 }
           | call LBracket exp RBracket              { $1 + $3 }
           | paren LBracket exp RBracket             { $1 + $3 }
           ;
call       : var args                                { $1 + $2 }
           | call args                               { $1 + $2 }
           | paren args                              { $1 + $2 }
           | var Colon Name args                     { $1 + $4 }
           | call Colon Name args                    { $1 + $4 }
           | paren Colon Name args                   { $1 + $4 }
           ;
args       : LParen RParen                           { 0 }
           | LParen exps RParen                      { $2 }
           | table
           | String                                  { $1.len() }
           ;
body       : LParen parameters RParen block End      { $4 } ;
parameters : | Ellipsis | names | names Comma Ellipsis ;
table      : LBrace RBrace                           { 0 }
           | LBrace fields RBrace                    { $2 }
           | LBrace fields separator RBrace          { $2 }
           ;
fields     : field
           | fields separator field                  { $1 + $3 }
           ;
separator  : Comma | Semicolon ;
field      : LBracket exp RBracket Eq exp            { $2 + $5 }
           | Name Eq exp                             { $3 }
           | exp
           ;
