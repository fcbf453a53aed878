/* Python 3.11, from chapters 2 and 6 to 8 of its language reference, as a recogniser.

   The reference's grammar is a PEG, which may look arbitrarily far ahead. Here an expression and a
   target are parsed by the same rules until they differ: a name that ends in `_only` is for the
   expressions of its kind that cannot be assigned to. */
%define api.tree.typed

%layout NEWLINE INDENT DEDENT inside '(' ')' '[' ']' '{' '}'
%skip r"[ \t\f\r\n]+" r"#[^\r\n]*" r"\\(\r\n?|\n)"

%token NAME "name" r"[\p{XID_Start}_]\p{XID_Continue}*"
%token NUMBER "number"
    r"[1-9](_?[0-9])*|0(_?0)*"
    r"(?i-u)0b(_?[01])+|0o(_?[0-7])+|0x(_?[0-9a-f])+"
    r"(?x) ([0-9](_?[0-9])* \. ([0-9](_?[0-9])*)? | \. [0-9](_?[0-9])*) ([eE][-+]? [0-9](_?[0-9])*)?"
    r"(?x) [0-9](_?[0-9])* [eE][-+]? [0-9](_?[0-9])*"
%token IMAGINARY "number"
    r"(?x) ([0-9](_?[0-9])* \.? | ([0-9](_?[0-9])*)? \. [0-9](_?[0-9])*) ([eE][-+]? [0-9](_?[0-9])*)? [jJ]"

// A backslash takes the next character with it, also in a raw string. So `until` would not do.
%token STRING "string"
    r#"(?xs) (?i-u: [ruf] | fr | rf )? ( ' ([^'\\\r\n] | \\\r\n | \\.)* ' | " ([^"\\\r\n] | \\\r\n | \\.)* " )"#
    r#"(?xs) (?i-u: [ruf] | fr | rf )? ( ''' ('{0,2} ([^'\\] | \\.))* ''' | """ ("{0,2} ([^"\\] | \\.))* """ )"#
%token BYTES "string"
    r#"(?x) (?i-u: b | br | rb ) ' ([[:ascii:]--['\\\r\n]] | \\\r\n | \\[[:ascii:]])* '"#
    r#"(?x) (?i-u: b | br | rb ) " ([[:ascii:]--["\\\r\n]] | \\\r\n | \\[[:ascii:]])* ""#
    r#"(?x) (?i-u: b | br | rb ) ''' ('{0,2} ([[:ascii:]--['\\]] | \\[[:ascii:]]))* '''"#
    r#"(?x) (?i-u: b | br | rb ) """ ("{0,2} ([[:ascii:]--["\\]] | \\[[:ascii:]]))* """"#

// No rule has these two, so each is one error. Without them, their text would be split into tokens.
%token UNCLOSED_STRING "unclosed string"
    r#"(?xs) '{3} ('{0,2} ([^'\\] | \\.))* '{0,2} \\? | "{3} ("{0,2} ([^"\\] | \\.))* "{0,2} \\?"#
%token LEADING_ZERO "integer with a leading zero" r"0(_?[0-9])+"

%fallback NAME "match" "case"

%type statement "a statement" expression "an expression" pattern "a pattern"

// After `match` at the start of a statement, a token that leaves open what it is goes first. See "Match or name".
%precedence SETTLED
%precedence "not"
%left '|'
%left '^'
%left '&'
%left "<<" ">>"
%left '+' '-'
%left '*' '/' "//" '%' '@'
%precedence UNARY
%right "**"
%precedence '(' '['
%%
file : statement* ;

statement : simple_statements | compound | match_as_name ;

simple_statements : separated1(simple, ';') ';'? NEWLINE ;

simple : (targets '=')+ assigned
       | targets
       | expressions_only
       | yield
       | single_target augmenting assigned
       | single_target ':' expression ('=' assigned)?
       | "return" expressions?
       | "raise" (expression ("from" expression)?)?
       | "assert" expression (',' expression)?
       | "del" targets
       | "import" separated1(dotted_name ("as" NAME)?, ',')
       | "from" (dots* dotted_name | dots+) "import" imported
       | ("global" | "nonlocal") separated1(NAME, ',')
       | "pass" | "break" | "continue"
       ;

%inline assigned : targets | expressions_only | yield ;
augmenting       : "+=" | "-=" | "*=" | "@=" | "/=" | "%=" | "&=" | "|=" | "^=" | "<<=" | ">>=" | "**=" | "//=" ;

dotted_name    : separated1(NAME, '.') ;
%inline dots   : '.' | "..." ;
imported       : '*' | imported_names | '(' imported_names ','? ')' ;
imported_names : alias | imported_names ',' alias ;
alias          : NAME ("as" NAME)? ;

compound : "if" named ':' block ("elif" named ':' block)* else?
         | "while" named ':' block else?
         | async "for" targets "in" expressions ':' block else?
         | "try" ':' block finally
         | "try" ':' block (except+ | except_group+) else? finally?
         | async "with" with_items ':' block
         | decorators async "def" NAME '(' parameters(annotated, star_annotated)? ')' ("->" expression[returns])? ':' block
         | decorators "class" NAME ('(' arguments? ')')? ':' block
         | match
         ;

block : simple_statements | NEWLINE INDENT statement+ DEDENT ;

%inline async : %empty | "async" ;
%inline decorators : %empty | ('@' named NEWLINE)+ ;
else          : "else" ':' block ;
finally       : "finally" ':' block ;
except        : "except" (expression ("as" NAME)?)? ':' block ;
except_group  : "except" '*' expression ("as" NAME)? ':' block ;

// Items in parentheses are a tuple, unless one of them has an `as`.
with_items : separated1(expression | with_as, ',') | '(' with_list ','? ')' ;
with_as    : expression "as" star_target ;
with_list  : with_as
           | target_list ',' with_as
           | list_only(named_only) ',' with_as
           | with_list ',' (expression | with_as)
           ;

match   : "match" settled subject ':' cases
        | "match" open_subject ':' cases
        ;
subject : named | (named | starred) ',' (separated1(named | starred, ',') ','?)? ;
cases   : NEWLINE INDENT ("case" patterns ("if" named)? ':' block)+ DEDENT ;

patterns         : pattern | star_pattern ',' (separated1(star_pattern, ',') ','?)? ;
%inline star_pattern : pattern | '*' NAME ;
pattern          : separated1(closed_pattern, '|') ("as" NAME)? ;
closed_pattern   : literal_pattern
                 | dotted_name
                 | dotted_name '(' (positional_patterns ','? | keyword_patterns ','?)? ')'
                 | '(' patterns? ')'
                 | '[' (separated1(star_pattern, ',') ','?)? ']'
                 | '{' (key_patterns ','? | rest_pattern ','? | key_patterns ',' rest_pattern ','?)? '}'
                 ;
literal_pattern  : '-'? NUMBER (('+' | '-') IMAGINARY)? | '-'? IMAGINARY | strings | "None" | "True" | "False" ;
positional_patterns : pattern | positional_patterns ',' pattern ;
keyword_patterns : NAME '=' pattern | positional_patterns ',' NAME '=' pattern | keyword_patterns ',' NAME '=' pattern ;
key_patterns     : key_pattern | key_patterns ',' key_pattern ;
key_pattern      : (literal_pattern | NAME '.' dotted_name) ':' pattern ;
rest_pattern     : "**" NAME ;

// Match or name
//
// `match (x)` starts a call as well as a `match` statement, and only the end of the line tells which. The same goes
// for `[`, `+`, `-`, `*` and `not`. So after those the line is read by the rules below, in which `either_` is for what
// fits both, `name_` for what can only follow a name, and `subject_` for what can only be a subject.

settled : %empty %prec SETTLED ;

match_as_name : "match" after_name (';'? NEWLINE | ';' simple_statements) ;
after_name    : open_target (',' targets?)? assignment
              | open_target augmenting assigned
              | open_target ':' expression ('=' assigned)?
              | open_item
              | open_item more_items
              ;
assignment    : '=' assigned | '=' (targets '=')+ assigned ;
%inline open_target : either_target | name_target ;
%inline open_item : open_target | either_value | name_value | starred ;
%inline more_items : ',' | ',' expressions ;

%inline open_subject : first_subject | first_subject more_subjects | starred more_subjects ;
%inline first_subject : either_target | either_value | subject_value ;
%inline more_subjects : more_items | ',' subject_items ;
subject_items : walrus_items | target_list ',' walrus_items | list_only(expression_only) ',' walrus_items ;
walrus_items  : name ":=" expression (',' (separated1(named | starred, ',') ','?)?)? ;

either_target : either_index | (either_index | either_call) to_target ;
either_value  : either_call | (either_index | either_call) to_value | ('+' | '-') operation after_operation? ;
either_index  : '[' either_items ','? ']' ;
either_call   : '(' (named | named comprehension | either_items ',' (named | starred)?)? ')' ;
either_items  : (named | starred) | either_items ',' (named | starred) ;

name_target : name_index | (name_index | name_call) to_target ;
name_value  : name_call
            | (name_index | name_call) to_value
            | starred after_operation
            | "not" "in" operation after_operation?
            ;
name_index  : '[' name_slices ']' | '[' either_items ',' name_slices ']' ;
name_call   : '(' (starred | name_arguments | either_items ',' name_arguments) ')' ;

// These start with the first slice or argument that no list or tuple can hold.
name_slices    : (name_starred | bound ':' bound (':' bound)?) (',' slices?)? ;
name_arguments : name_starred (',' arguments?)? | keyword (',' late_arguments?)? | unpacking ;
name_starred   : starred after_operation
               | '*' "not" inversion after_inversion?
               | '*' "lambda" parameters(NAME, NAME)? ':' expression
               ;
late_arguments : (keyword | '*' expression) (',' late_arguments?)? | unpacking ;
unpacking      : "**" expression (',' last_arguments?)? ;
last_arguments : (keyword | "**" expression) (',' last_arguments?)? ;

subject_value : ('(' yield ')' | '[' (named comprehension)? ']') (to_target | to_value)?
              | "not" inversion after_inversion?
              ;

// What makes a primary into a target, or into any other expression.
to_target        : selector | trailers selector ;
to_call          : call | trailers call ;
to_value         : to_call | after_primary | trailers after_primary ;
%inline trailers : to_target | to_call ;
selector         : '.' NAME | '[' slices ']' ;
call             : '(' (arguments | named comprehension)? ')' ;

after_primary   : binary operation after_operation? | after_operation ;
after_operation : (comparator operation)+ after_inversion? | after_inversion ;
after_inversion : "and" conjunction ("or" disjunction)? condition? | "or" disjunction condition? | condition ;
condition       : "if" disjunction "else" expression ;

// Parameters

// P is a parameter, and S is the one after `*`. Each part of the list has its own name, as what may
// follow a comma depends on all that has come before.
parameters(P, S) : positional(P) ','? | keyword_only(P, S) ','? | variadic(P, S) ','? ;
required(P)      : P | required(P) ',' P ;
optional(P)      : default(P) | required(P) ',' default(P) | optional(P) ',' default(P) ;
required_after_slash(P) : required(P) ',' '/' | required_after_slash(P) ',' P ;
optional_after_slash(P) : optional(P) ',' '/' | required_after_slash(P) ',' default(P) | optional_after_slash(P) ',' default(P) ;
%inline positional(P) : required(P) | optional(P) | required_after_slash(P) | optional_after_slash(P) ;
keyword_only(P, S) : star(P, S) | positional(P) ',' star(P, S) | keyword_only(P, S) ',' (P | default(P)) ;
star(P, S)       : '*' S | '*' ',' (P | default(P)) ;
variadic(P, S)   : "**" P | positional(P) ',' "**" P | keyword_only(P, S) ',' "**" P ;
default(P)       : P '=' expression ;
annotated        : NAME (':' expression)? ;
star_annotated   : NAME (':' (expression | starred))? ;

// Targets

single_target   : name | primary '.' NAME | primary '[' slices ']' | '(' single_target ')' ;
sequence_target : '(' ')' | '[' ']' | '(' sequence_target ')' | '(' target_tuple ')' | '[' target_list ','? ']' ;
%inline target  : single_target | sequence_target ;
%inline star_target : target | '*' target ;
target_list     : star_target | target_list ',' star_target ;
%inline target_tuple : target_list ',' | target_list ',' star_target ;
%inline targets : star_target | target_tuple ;

name : NAME | "match" %prec SETTLED ;

// Expressions

// A list in which some item is no target. E is the kind of its items.
list_only(E)     : item_only(E) | target_list ',' item_only(E) | list_only(E) ',' (item_only(E) | star_target) ;
%inline item_only(E) : E | '*' operation_only ;
%inline tuple_only(E) : list_only(E) ',' | target_list ',' item_only(E) | list_only(E) ',' (item_only(E) | star_target) ;
expressions_only : item_only(expression_only) | tuple_only(expression_only) ;
expressions      : targets | expressions_only ;
%inline starred  : '*' operation ;

yield : "yield" expressions? | "yield" "from" expression ;

named      : target | named_only ;
named_only : expression_only | name ":=" expression ;

expression      : target | expression_only ;
expression_only : disjunction_only
                | disjunction "if" disjunction "else" expression
                | "lambda" parameters(NAME, NAME)? ':' expression
                ;

disjunction      : target | disjunction_only ;
disjunction_only : conjunction_only | disjunction "or" conjunction ;
conjunction      : target | conjunction_only ;
conjunction_only : inversion_only | conjunction "and" inversion ;
inversion        : target | inversion_only ;
inversion_only   : comparison_only | "not" inversion ;
comparison_only  : operation_only | operation (comparator operation)+ ;
comparator       : "==" | "!=" | '<' | "<=" | '>' | ">=" | "in" | "not" "in" | "is" | "is" "not" ;

operation      : target | operation_only ;
operation_only : operation binary operation
               | unary operation %prec UNARY
               | "await" primary
               | primary_only
               ;
%inline binary : '|' | '^' | '&' | "<<" | ">>" | '+' | '-' | '*' | '/' | "//" | '%' | '@' | "**" ;
%inline unary  : '+' | '-' | '~' ;

primary       : target | primary_only ;
primary_only  : NUMBER | IMAGINARY | strings | "None" | "True" | "False" | "..."
              | primary '(' (arguments | named comprehension)? ')'
              | '(' (named_only | yield | tuple_only(named_only) | named comprehension) ')'
              | '[' (list_only(named_only) ','? | named comprehension) ']'
              | '{' (separated1(named | starred, ',') ','? | named comprehension)? '}'
              | '{' (separated1(pair | "**" operation, ',') ','? | pair comprehension) '}'
              ;
strings       : STRING+ | BYTES+ ;
pair          : expression ':' expression ;
comprehension : (async "for" targets "in" disjunction ("if" disjunction)*)+ ;

slices        : separated1(slice, ',') ','? ;
slice         : named | '*' expression | bound ':' bound (':' bound)? ;
%inline bound : %empty | expression ;

arguments : positional_arguments ','? | keyword_arguments ','? | unpacked_arguments ','? ;
positional_arguments : positional_argument | positional_arguments ',' positional_argument ;
positional_argument : named | '*' expression ;
keyword_arguments : keyword | positional_arguments ',' keyword | keyword_arguments ',' (keyword | '*' expression) ;
unpacked_arguments
    : "**" expression
    | positional_arguments ',' "**" expression
    | keyword_arguments ',' "**" expression
    | unpacked_arguments ',' (keyword | "**" expression)
    ;
keyword   : name '=' expression ;
