%lexer crate::tokens::Arith
%token <i64> Num
%token Plus "+" Minus "-" Star "*" Caret "^" Open "(" Close ")"
%type <i64> expr
%left '+' '-'
%left '*' '^'
%precedence NEG
%%
expr : expr '+' expr       { $1.wrapping_add($3) }
     | expr '-' expr       { $1.wrapping_sub($3) }
     | expr '*' expr       { $1.wrapping_mul($3) }
     | expr '^' expr       { $1 ^ $3 }
     | '-' expr %prec NEG  { $2.wrapping_neg() }
     | '(' expr ')'        { $2 }
     | Num
     ;
