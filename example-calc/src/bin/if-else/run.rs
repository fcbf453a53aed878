//! The interpreter. It keeps a stack of its own, so nesting cannot overflow the call stack.

use crate::ast::{Ast, Expr, ExprId, Operator, Stmt, StmtId};
use std::collections::HashMap;
use std::io::{self, Write};
use std::ops::Range;

pub enum Failure {
    /// The message, and the offset in the program.
    Program(String, usize),
    Output(io::Error),
}

pub fn run(ast: &Ast, program: StmtId, output: &mut impl Write) -> Result<(), Failure> {
    let mut variables = HashMap::new();
    let mut pending = vec![program];
    while let Some(id) = pending.pop() {
        let value = |expr: &ExprId| evaluate(ast, *expr, &variables);
        match &ast[id] {
            Stmt::Assign(name, expr) => _ = variables.insert(name, value(expr)?),
            Stmt::Print(expr) => writeln!(output, "{}", value(expr)?).map_err(Failure::Output)?,
            Stmt::If(condition, then, otherwise) => {
                pending.extend(if value(condition)? != 0 { Some(then) } else { otherwise.as_ref() })
            }
            Stmt::While(condition, body) if value(condition)? != 0 => pending.extend([id, *body]),
            Stmt::While(..) => {}
            Stmt::Block(stmts) => pending.extend(stmts.iter().rev()),
        }
    }
    Ok(())
}

fn evaluate(ast: &Ast, root: ExprId, variables: &HashMap<&str, i64>) -> Result<i64, Failure> {
    enum Task<'a> {
        /// Evaluate this right operand, and then apply the operator.
        Right(ExprId, Operator, &'a Range<usize>),
        /// Apply the operator to this left operand and the value in hand.
        Apply(i64, Operator, &'a Range<usize>),
    }
    let mut tasks = Vec::new();
    let mut next = root;
    loop {
        let mut value = match &ast[next] {
            Expr::Int(value) => *value,
            Expr::Variable(name, span) => *variables
                .get(name)
                .ok_or_else(|| Failure::Program(format!("`{name}` has no value"), span.start))?,
            Expr::Binary(left, operator, right, span) => {
                tasks.push(Task::Right(*right, *operator, span));
                next = *left;
                continue;
            }
        };
        next = loop {
            match tasks.pop() {
                None => return Ok(value),
                Some(Task::Apply(left, operator, span)) => {
                    value = apply(left, operator, value)
                        .map_err(|cause| Failure::Program(cause.to_owned(), span.start))?;
                }
                Some(Task::Right(right, operator, span)) => {
                    tasks.push(Task::Apply(value, operator, span));
                    break right;
                }
            }
        };
    }
}

fn apply(left: i64, operator: Operator, right: i64) -> Result<i64, &'static str> {
    let result: Option<i64> = match operator {
        Operator::Divide | Operator::Remainder if right == 0 => return Err("division by zero"),
        Operator::Add => left.checked_add(right),
        Operator::Subtract => left.checked_sub(right),
        Operator::Multiply => left.checked_mul(right),
        Operator::Divide => left.checked_div(right),
        Operator::Remainder => left.checked_rem(right),
        Operator::Equal => Some((left == right).into()),
        Operator::NotEqual => Some((left != right).into()),
        Operator::Less => Some((left < right).into()),
        Operator::LessEqual => Some((left <= right).into()),
        Operator::Greater => Some((left > right).into()),
        Operator::GreaterEqual => Some((left >= right).into()),
    };
    result.ok_or("the result does not fit in 64 bits")
}
