/* Declarations and expressions in the style of C++. `T(x);` reads both ways: it declares x, or it
   converts x to a T. No fixed lookahead tells, as in `T(((x))) + 1;`. The value shows the reading. */
%glr-parser

%token <&'input str> TYPE "type name" r"[A-Z][a-zA-Z0-9_]*"
%token <&'input str> NAME "name" r"[a-z_][a-zA-Z0-9_]*" NUMBER "number" r"[0-9]+"
%skip r"[ \t\r\n]+"
%type <Vec<String>> program
%type <String> statement declaration declarator expression "an expression"

%right '='
%left '+'
%left '*'
%precedence DEREFERENCE
%%
program : statement* ;

// As in C++, whatever can be a declaration is one.
statement : expression ';' %dprec 1
          | declaration ';' %dprec 2
          ;

declaration : TYPE declarator                 { format!("(declare {} {})", $1, $2) }
            | TYPE declarator '=' expression  { format!("(declare {} {} {})", $1, $2, $4) }
            ;

declarator : NAME                { $1.to_owned() }
           | '*' declarator      { format!("(pointer {})", $2) }
           | '(' declarator ')'  { $2 }
           ;

expression : NAME                              { $1.to_owned() }
           | NUMBER                            { $1.to_owned() }
           | TYPE '(' expression ')'           { format!("(convert {} {})", $1, $3) }
           | '(' expression ')'                { $2 }
           | '*' expression %prec DEREFERENCE  { format!("(at {})", $2) }
           | expression '=' expression         { format!("(= {} {})", $1, $3) }
           | expression '+' expression         { format!("(+ {} {})", $1, $3) }
           | expression '*' expression         { format!("(* {} {})", $1, $3) }
           ;
