%{
use crate::ast::{Ast, Expr, ExprId, Operator, Stmt, StmtId};
%}
%lexer crate::token::Token<'input>
%parse-param {ast: &mut Ast<'input>}

%token <i64> Int "number"
%token <&'input str> Name "name"
%token If "if" Else "else" While "while" Print "print"
%token Plus "+" Minus "-" Star "*" Slash "/" Percent "%"
%token Equal "==" NotEqual "!=" Less "<" LessEqual "<=" Greater ">" GreaterEqual ">="
%token Assign "=" Semicolon ";" OpenParen "(" CloseParen ")" OpenBrace "{" CloseBrace "}"

%type <StmtId> program stmt "a statement"
%type <ExprId> expr "an expression"
%type <Operator> operator

%placeholder Int { 0 }
%placeholder Name { "?" }

// An `else` binds tighter than an `if` without one, and so goes with the nearest `if`.
%precedence THEN
%precedence "else"
%nonassoc "==" "!=" '<' "<=" '>' ">="
%left '+' '-'
%left '*' '/' '%'
%precedence NEG
%%
program : stmt*  { ast.stmt(Stmt::Block($1)) } ;

stmt : Name '=' expr ';'                   { ast.stmt(Stmt::Assign($1, $3)) }
     | "print" expr ';'                    { ast.stmt(Stmt::Print($2)) }
     | "if" '(' expr ')' stmt %prec THEN   { ast.stmt(Stmt::If($3, $5, None)) }
     | "if" '(' expr ')' stmt "else" stmt  { ast.stmt(Stmt::If($3, $5, Some($7))) }
     | "while" '(' expr ')' stmt           { ast.stmt(Stmt::While($3, $5)) }
     | '{' stmt* '}'                       { ast.stmt(Stmt::Block($2)) }
     ;

expr : expr operator expr                 { ast.expr(Expr::Binary($1, $2, $3, @2)) }
     | '-' expr %prec NEG                 { let zero = ast.expr(Expr::Int(0));
                                            ast.expr(Expr::Binary(zero, Operator::Subtract, $2, @1)) }
     | '(' expr ')'                       { $2 }
     | Int                                { ast.expr(Expr::Int($1)) }
     | Name                               { ast.expr(Expr::Variable($1, @1)) }
     ;

// Inlined, so that each operator brings its precedence into the rule above.
%inline operator : '+'   { Operator::Add }
                 | '-'   { Operator::Subtract }
                 | '*'   { Operator::Multiply }
                 | '/'   { Operator::Divide }
                 | '%'   { Operator::Remainder }
                 | "=="  { Operator::Equal }
                 | "!="  { Operator::NotEqual }
                 | '<'   { Operator::Less }
                 | "<="  { Operator::LessEqual }
                 | '>'   { Operator::Greater }
                 | ">="  { Operator::GreaterEqual }
                 ;
