//! The syntax tree. Nodes are kept in two lists and refer to each other by index, so that a tree of
//! any depth can be dropped.

use std::ops::{Index, Range};

#[derive(Default)]
pub struct Ast<'input> {
    exprs: Vec<Expr<'input>>,
    stmts: Vec<Stmt<'input>>,
}

#[derive(Clone, Copy)]
pub struct ExprId(usize);

#[derive(Clone, Copy)]
pub struct StmtId(usize);

pub enum Expr<'input> {
    Int(i64),
    Variable(&'input str, Range<usize>),
    /// The range is the operator's.
    Binary(ExprId, Operator, ExprId, Range<usize>),
}

#[derive(Clone, Copy)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
}

pub enum Stmt<'input> {
    Assign(&'input str, ExprId),
    Print(ExprId),
    If(ExprId, StmtId, Option<StmtId>),
    While(ExprId, StmtId),
    Block(Vec<StmtId>),
}

impl<'input> Ast<'input> {
    pub fn expr(&mut self, expr: Expr<'input>) -> ExprId {
        self.exprs.push(expr);
        ExprId(self.exprs.len() - 1)
    }

    pub fn stmt(&mut self, stmt: Stmt<'input>) -> StmtId {
        self.stmts.push(stmt);
        StmtId(self.stmts.len() - 1)
    }
}

impl<'input> Index<ExprId> for Ast<'input> {
    type Output = Expr<'input>;

    fn index(&self, id: ExprId) -> &Self::Output {
        &self.exprs[id.0]
    }
}

impl<'input> Index<StmtId> for Ast<'input> {
    type Output = Stmt<'input>;

    fn index(&self, id: StmtId) -> &Self::Output {
        &self.stmts[id.0]
    }
}
