/* Lua 5.4, from sections 3.1 and 9 of its reference manual. */
%{
use crate::lua::ast::{Block, Exp, Field, Function, Stat};
%}
%generics {'input: 'a, 'a}
%parse-param {arena: &'a bumpalo::Bump}
%define api.tree

%skip r"[ \t\n\r\v\f]+" r"--[^\n\r]*" r"--\[(=*)\[" until("]$1]")

%token <&'input str> Name "name" r"[a-zA-Z_][a-zA-Z0-9_]*"
%token <&'input str> Number "number"
    r"(?xi-u) ([0-9]+ \.? [0-9]* | \. [0-9]+) (e [-+]? [0-9]+)?"
    r"(?xi-u) 0x ([0-9a-f]+ \.? [0-9a-f]* | \. [0-9a-f]+) (p [-+]? [0-9]+)?"
// A string is as written, with its quotes or brackets. A decimal escape takes three digits if it can.
%token <&'input str> String "string"
    r"\[(=*)\[" until("]$1]")
    r#"(?x) " ( [0-9] | (\\[0-9]{1,2})* ( [^"\\\n\r0-9] | \\ ( [abfnrtv\\"'] | \n\r? | \r\n? | z[\ \t-\r]*
        | x[[:xdigit:]]{2} | u\{0*[0-7]?[[:xdigit:]]{1,7}\} | [01][0-9]{2} | 2[0-4][0-9] | 25[0-5] ) ) )* (\\[0-9]{1,2})* ""#
    r#"(?x) ' ( [0-9] | (\\[0-9]{1,2})* ( [^'\\\n\r0-9] | \\ ( [abfnrtv\\"'] | \n\r? | \r\n? | z[\ \t-\r]*
        | x[[:xdigit:]]{2} | u\{0*[0-7]?[[:xdigit:]]{1,7}\} | [01][0-9]{2} | 2[0-4][0-9] | 25[0-5] ) ) )* (\\[0-9]{1,2})* '"#

// No rule has these two, so each is one error. As in Lua's own lexer, whatever touches a numeral spoils it.
%token BadNumber "malformed number" r"\.?[0-9][0-9a-zA-Z_.]*" r"\.?[0-9][0-9.]*[eE][-+][0-9]+[a-zA-Z_.]"
%token BadString "unfinished string or invalid escape"
    r#"(?xs) " ( [^"\\\n\r] | \\ (. | \n\r | \r\n | z[\ \t-\r]*) )* "?"#
    r#"(?xs) ' ( [^'\\\n\r] | \\ (. | \n\r | \r\n | z[\ \t-\r]*) )* '?"#

%type <Block<'a>> block
%type <Stat<'a>> stat "a statement" return
%type <Exp<'a>> exp "an expression" prefix var call paren
%type <&'a [Exp<'a>]> exps args
%type <&'a [Field<'a>]> table
%type <Field<'a>> field
%type <&'a Function<'a>> body
%type <(&'a [&'a str], bool)> parameters
%type <&'a [X]> list(X)
%type <&'static str> binary unary

%placeholder Name { "_" }

// Section 3.3.1: a `(` that could go on with a call does, and starts no new statement.
%precedence NO_CALL
%precedence '('
%left "or"
%left "and"
%left '<' '>' "<=" ">=" "~=" "=="
%left '|'
%left '~'
%left '&'
%left "<<" ">>"
%right ".."
%left '+' '-'
%left '*' '/' "//" '%'
%precedence UNARY
%right '^'
%%
block : stat* return?  { $1.extend($2); arena.alloc_slice_copy(&$1) } ;

stat : ';'                           { Stat::Empty }
     | list(var) '=' exps            { Stat::Assign($1, $3) }
     | call %prec NO_CALL            { Stat::Call($1) }
     | "::" Name "::"                { Stat::Label($2) }
     | "break"                       { Stat::Break }
     | "goto" Name                   { Stat::Goto($2) }
     | "do" block "end"              { Stat::Do($2) }
     | "while" exp "do" block "end"  { Stat::While($2, $4) }
     | "repeat" block "until" exp    { Stat::Repeat($2, $4) }
     | "if" separated1(exp "then" block, "elseif") ("else" block)? "end"
           { Stat::If(arena.alloc_slice_copy(&$2), $3) }
     | "for" Name '=' exp ',' exp (',' exp)? "do" block "end"
         { let range: Vec<Exp> = [$4, $6].into_iter().chain($7).collect();
           Stat::NumericFor($2, arena.alloc_slice_copy(&range), $9) }
     | "for" list(Name) "in" exps "do" block "end"
           { Stat::GenericFor($2, $4, $6) }
     | "function" separated1(Name, '.') (':' Name)? body
           { Stat::Function { path: arena.alloc_slice_copy(&$2), method: $3, body: $4 } }
     | "local" "function" Name body  { Stat::LocalFunction($3, $4) }
     | "local" list(Name ('<' Name '>')?) ('=' exps)?
           { Stat::Local($2, $3.unwrap_or_default()) }
     ;

return : "return" exps? ';'?  { Stat::Return($2.unwrap_or_default()) } ;

list(X) : separated1(X, ',')  { arena.alloc_slice_copy(&$1) } ;
exps    : list(exp) ;

exp : "nil"                  { Exp::Nil }
    | "false"                { Exp::Bool(false) }
    | "true"                 { Exp::Bool(true) }
    | Number                 { Exp::Number($1) }
    | String                 { Exp::String($1) }
    | "..."                  { Exp::Varargs }
    | "function" body        { Exp::Function($2) }
    | prefix %prec NO_CALL
    | table                  { Exp::Table($1) }
    | exp binary exp         { Exp::Binary(arena.alloc($1), $2, arena.alloc($3)) }
    | unary exp %prec UNARY  { Exp::Unary($1, arena.alloc($2)) }
    ;

// Inlined, so that whether a call is a statement or a prefix is a choice that precedence can make.
%inline prefix : var | call | paren ;

paren : '(' exp ')'  { Exp::Paren(arena.alloc($2)) } ;

var : Name                { Exp::Name($1) }
    | prefix '[' exp ']'  { Exp::Index(arena.alloc($1), arena.alloc($3)) }
    | prefix '.' Name     { Exp::Member(arena.alloc($1), $3) }
    ;

call : prefix args           { Exp::Call(arena.alloc($1), None, $2) }
     | prefix ':' Name args  { Exp::Call(arena.alloc($1), Some($3), $4) }
     ;

args : '(' exps? ')'  { $2.unwrap_or_default() }
     | table          { arena.alloc([Exp::Table($1)]) }
     | String         { arena.alloc([Exp::String($1)]) }
     ;

body : '(' parameters ')' block "end"  { arena.alloc(Function { parameters: $2.0, has_varargs: $2.1, body: $4 }) } ;

parameters : "..."?  { (&[], $1.is_some()) }
           | separated1(Name, ',') (',' "...")?
                 { (arena.alloc_slice_copy(&$1), $2.is_some()) }
           ;

table : '{' (separated1(field, ',' | ';') (',' | ';')? { $1 })? '}'
            { arena.alloc_slice_copy(&$2.unwrap_or_default()) }
      ;

field : '[' exp ']' '=' exp  { Field::Keyed($2, $5) }
      | Name '=' exp         { Field::Named($1, $3) }
      | exp                  { Field::Positional($1) }
      ;

// Inlined, so that each operator brings its precedence into the rule that uses it.
%inline binary : "or"   { "or" }
               | "and"  { "and" }
               | '<'    { "<" }
               | '>'    { ">" }
               | "<="   { "<=" }
               | ">="   { ">=" }
               | "~="   { "~=" }
               | "=="   { "==" }
               | '|'    { "|" }
               | '~'    { "~" }
               | '&'    { "&" }
               | "<<"   { "<<" }
               | ">>"   { ">>" }
               | ".."   { ".." }
               | '+'    { "+" }
               | '-'    { "-" }
               | '*'    { "*" }
               | '/'    { "/" }
               | "//"   { "//" }
               | '%'    { "%" }
               | '^'    { "^" }
               ;

unary : '-'    { "-" }
      | "not"  { "not" }
      | '#'    { "#" }
      | '~'    { "~" }
      ;
