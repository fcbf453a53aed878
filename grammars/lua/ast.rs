//! Lua's syntax tree. It lives in an arena, so nothing in it is dropped, however deep it is. Names
//! and literals are slices of the source.

pub type Block<'a> = &'a [Stat<'a>];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stat<'a> {
    Empty,
    Assign(&'a [Exp<'a>], &'a [Exp<'a>]),
    Call(Exp<'a>),
    Label(&'a str),
    Break,
    Goto(&'a str),
    Do(Block<'a>),
    While(Exp<'a>, Block<'a>),
    Repeat(Block<'a>, Exp<'a>),
    /// The `if` and each `elseif`, then the `else`.
    If(&'a [(Exp<'a>, Block<'a>)], Option<Block<'a>>),
    /// The expressions are the start, the limit and perhaps the step.
    NumericFor(&'a str, &'a [Exp<'a>], Block<'a>),
    GenericFor(&'a [&'a str], &'a [Exp<'a>], Block<'a>),
    Function {
        path: &'a [&'a str],
        method: Option<&'a str>,
        body: &'a Function<'a>,
    },
    LocalFunction(&'a str, &'a Function<'a>),
    /// Each name has its attribute.
    Local(&'a [(&'a str, Option<&'a str>)], &'a [Exp<'a>]),
    Return(&'a [Exp<'a>]),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Exp<'a> {
    Nil,
    Bool(bool),
    Number(&'a str),
    String(&'a str),
    Varargs,
    Function(&'a Function<'a>),
    Table(&'a [Field<'a>]),
    Name(&'a str),
    Index(&'a Self, &'a Self),
    Member(&'a Self, &'a str),
    /// The name is that of a method.
    Call(&'a Self, Option<&'a str>, &'a [Self]),
    /// Parentheses cut a list of values to one, so they are kept.
    Paren(&'a Self),
    /// Operators are as written.
    Unary(&'a str, &'a Self),
    Binary(&'a Self, &'a str, &'a Self),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Field<'a> {
    Keyed(Exp<'a>, Exp<'a>),
    Named(&'a str, Exp<'a>),
    Positional(Exp<'a>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Function<'a> {
    pub parameters: &'a [&'a str],
    pub has_varargs: bool,
    pub body: Block<'a>,
}
