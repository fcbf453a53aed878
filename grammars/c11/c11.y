/* Preprocessed C11, from annex A of ISO/IEC 9899:2011. It recognises a translation unit, and leaves
   the names of its file scope in `scopes`.

   The rules differ from the standard's where they must to tell a typedef name that is used from one
   that is declared anew, as in `T T;` or `int f(int (T))`. */
%{
use crate::c11::scopes::{Declarator, Scope, Scopes};
%}
%parse-param {scopes: &mut Scopes<'input>}

%token <&'input str> IDENTIFIER "identifier"
    r"([a-zA-Z_]|\\u[0-9a-fA-F]{4}|\\U[0-9a-fA-F]{8})([a-zA-Z0-9_]|\\u[0-9a-fA-F]{4}|\\U[0-9a-fA-F]{8})*"
%token <&'input str> TYPEDEF_NAME "type name"
%reclassify IDENTIFIER TYPEDEF_NAME { scopes.is_type($1) }

%token CONSTANT "constant"
    r"([1-9][0-9]*|0[0-7]*|0[xX][0-9a-fA-F]+)([uU](l|L|ll|LL)?|(l|L|ll|LL)[uU]?)?"
    r"(([0-9]*\.[0-9]+|[0-9]+\.)([eE][+-]?[0-9]+)?|[0-9]+[eE][+-]?[0-9]+)[flFL]?"
    r"0[xX]([0-9a-fA-F]*\.[0-9a-fA-F]+|[0-9a-fA-F]+\.?)[pP][+-]?[0-9]+[flFL]?"
    r#"[LuU]?'([^'\\\n]|\\(['"?\\abfnrtv0-7]|x[0-9a-fA-F]|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}))+'"#
// 6.4.8: a preprocessing number is one token even if it is no constant. No rule takes it.
%token BAD_NUMBER "malformed number" r"\.?[0-9]([0-9a-zA-Z_.]|[eEpP][+-])*"
%token STRING "string"
    r#"(u8|[uUL])?"([^"\\\n]|\\(['"?\\abfnrtv0-7]|x[0-9a-fA-F]|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}))*""#
// 6.7.2.4: `_Atomic` before a `(` is always the type specifier.
%token ATOMIC_OF "'_Atomic('" r"_Atomic[ \t\n\r]*\("
%token '[' r"<:" ']' r":>" '{' r"<%" '}' r"%>"
%skip r"[ \t\n\r\x0B\x0C]+" r"#[ \t]*pragma[^\n]*"

%type <&'input str> name
%type <bool> specifiers modifier modifiers typed_once typed_freely declared initialised
%type <Declarator<'input>> declarator(NAME, INNER) direct(NAME, INNER)
%type <Scope<'input>> parameters
%type expression "an expression" statement "a statement"

// 6.8.4.1: `else` goes with the nearest `if`.
%precedence THEN
%precedence "else"
%left "||"
%left "&&"
%left '|'
%left '^'
%left '&'
%left "==" "!="
%left '<' '>' "<=" ">="
%left "<<" ">>"
%left '+' '-'
%left '*' '/' '%'
%%
translation_unit : (declaration | function)+ ;
function         : function_head declaration* '{' block_item* '}'  { scopes.close(); } ;
function_head    : specifiers declarator(name, name)  { scopes.define($2); } ;

name      : IDENTIFIER | TYPEDEF_NAME ;
open      : %empty  { scopes.open(); } ;
scoped(X) : open X  { scopes.close(); } ;

/* A.2.1: expressions */

primary : IDENTIFIER | CONSTANT | STRING+ | '(' expression ')'
        | "_Generic" '(' assignment (',' (type_name | "default") ':' assignment)+ ')'
        ;

postfix : primary
        | postfix '[' expression ']'
        | postfix '(' separated(assignment, ',') ')'
        | postfix ('.' | "->") name
        | postfix ("++" | "--")
        | '(' type_name ')' braced_initializer
        ;

unary : postfix
      | ("++" | "--") unary
      | ('&' | '*' | '+' | '-' | '~' | '!') cast
      | "sizeof" unary
      | "sizeof" '(' type_name ')'
      | "_Alignof" '(' type_name ')'
      ;

cast : unary | '(' type_name ')' cast ;

binary           : cast | binary operator binary ;
%inline operator : '*' | '/' | '%' | '+' | '-' | "<<" | ">>" | '<' | '>' | "<=" | ">=" | "==" | "!="
                 | '&' | '^' | '|' | "&&" | "||"
                 ;

conditional : binary | binary '?' expression ':' conditional ;

assignment : conditional
           | unary ('=' | "*=" | "/=" | "%=" | "+=" | "-=" | "<<=" | ">>=" | "&=" | "^=" | "|=") assignment
           ;

expression : assignment | expression ',' assignment ;

/* A.2.2: declarations. The `bool` says whether `typedef` is among the specifiers. */

declaration : specifiers ';' | initialised ';' | static_assertion ;

// 6.2.1: a name is in scope from the end of its declarator, and so in its own initializer.
declared    : specifiers declarator(name, name)       { scopes.declare($2.name, $1); $1 }
            | initialised ',' declarator(name, name)  { scopes.declare($3.name, $1); $1 }
            ;
initialised : declared | declared '=' initializer ;

// 6.7.2: there is a type specifier, and a typedef name or the like is the only one. So a typedef
// name after a type specifier is being declared.
specifiers   : typed_once | typed_freely ;
modifiers    : modifier
             | modifiers modifier     { $1 || $2 }
             ;
typed_once   : sole_type              { false }
             | modifiers sole_type
             | typed_once modifier    { $1 || $2 }
             ;
typed_freely : combining_type         { false }
             | modifiers combining_type
             | typed_freely combining_type
             | typed_freely modifier  { $1 || $2 }
             ;

modifier        : "typedef"        { true }
                | ("extern" | "static" | "_Thread_local" | "auto" | "register" | "inline" | "_Noreturn")  { false }
                | member_modifier  { false }
                ;
member_modifier : qualifier | "_Alignas" '(' (type_name | conditional) ')' ;
qualifier       : "const" | "restrict" | "volatile" | "_Atomic" ;

combining_type : "char" | "short" | "int" | "long" | "float" | "double" | "signed" | "unsigned" | "_Complex" ;
sole_type      : "void" | "_Bool" | TYPEDEF_NAME | ATOMIC_OF type_name ')'
               | ("struct" | "union") (name | name? '{' member+ '}')
               | "enum" (name | name? '{' separated1(enumerator, ',') ','? '}')
               ;

enumerator : name ('=' conditional)?  { scopes.declare($1, false); } ;

member : member_specifiers separated(member_declarator, ',') ';' | static_assertion ;
member_declarator : declarator(name, name) | declarator(name, name)? ':' conditional ;
member_specifiers
    : sole_type member_modifier*
    | member_modifier+ sole_type member_modifier*
    | member_modifier* combining_type (combining_type | member_modifier)*
    ;

// 6.7.6.3: in a parameter, a typedef name just after a `(` starts a parameter list. INNER is what
// may be declared there.
declarator(NAME, INNER)
    : direct(NAME, INNER)
    | pointer direct(name, INNER)       { $2 }
    ;
direct(NAME, INNER)
    : NAME                              { Declarator::new($1) }
    | '(' declarator(INNER, INNER) ')'  { $2 }
    | direct(NAME, INNER) array
    | direct(NAME, INNER) parameters    { $1.with_parameters($2) }
    | direct(NAME, INNER) '(' separated1(IDENTIFIER, ',') ')'
          { $1.with_parameters(Scope::default()) }
    ;

pointer : ('*' qualifier*)+ ;
array   : '[' qualifier* (assignment | '*')? ']'
        | '[' ("static" qualifier* | qualifier+ "static") assignment ']'
        ;

parameters : '(' ')'                                  { Scope::default() }
           | '(' open separated1(parameter, ',') (',' "...")? ')'  { scopes.close() }
           ;
parameter  : specifiers declarator(name, IDENTIFIER)  { scopes.declare($2.name, false); }
           | specifiers abstract?
           ;

type_name       : member_specifiers abstract? ;
abstract        : pointer | pointer direct_abstract | direct_abstract ;
direct_abstract : '(' abstract ')' | array | parameters | direct_abstract (array | parameters) ;

initializer : assignment | braced_initializer ;
braced_initializer : '{' separated1((('[' conditional ']' | '.' name)+ '=')? initializer, ',') ','? '}' ;

static_assertion : "_Static_assert" '(' conditional ',' STRING+ ')' ';' ;

/* A.2.3: statements. 6.8.4 and 6.8.5: selections, loops and their bodies are all blocks. */

statement : name ':' statement
          | ("case" conditional | "default") ':' statement
          | scoped('{' block_item* '}' | selection | iteration)
          | (expression? | "goto" name | "continue" | "break" | "return" expression?) ';'
          ;

block_item : declaration | statement ;

selection : "if" '(' expression ')' scoped(statement) %prec THEN
          | "if" '(' expression ')' scoped(statement) "else" scoped(statement)
          | "switch" '(' expression ')' scoped(statement)
          ;

iteration : "while" '(' expression ')' scoped(statement)
          | "do" scoped(statement) "while" '(' expression ')' ';'
          | "for" '(' (expression? ';' | declaration) expression? ';' expression? ')' scoped(statement)
          ;
