//! How rules make their values.

use super::SymbolId;
use crate::index::index_type;
use crate::source::Span;
use crate::syntax::code::Code;
use std::rc::Rc;

index_type! {
    /// An index into `Grammar::actions`.
    ActionId
}

/// A Rust type, as text.
#[derive(Clone, Debug)]
pub struct Type {
    pub text: String,
    pub span: Span,
    /// Whether shorthand put it together.
    pub is_inferred: bool,
}

impl Type {
    pub fn is_number(&self) -> bool {
        let width: Option<&str> = self.text.strip_prefix(['i', 'u', 'f']);
        width.is_some_and(|it| ["8", "16", "32", "64", "128", "size"].contains(&it))
    }

    /// Whether it is known to be `Copy`.
    pub fn is_copy(&self) -> bool {
        let is_shared: bool = self.text.starts_with('&') && !self.text.contains("mut ");
        self.is_number() || is_shared || ["bool", "char"].contains(&self.text.as_str())
    }

    /// Equal for types that are written alike but for white space.
    pub fn key(&self) -> String {
        self.text.split_whitespace().collect()
    }

    /// The text of a symbol's type, which is `()` if it has none.
    pub fn text_of(ty: Option<&Self>) -> &str {
        ty.map_or("()", |ty| &ty.text)
    }
}

/// The value of a rule, or of a part that `%inline` put into one. The symbols among the operands,
/// read from left to right, are the rule's right side.
#[derive(Debug)]
pub struct Recipe {
    pub operation: Operation,
    pub operands: Vec<Operand>,
}

#[derive(Clone, Debug)]
pub enum Operand {
    Symbol(SymbolId),
    Inlined(Rc<Recipe>),
}

/// Numbers are positions among the operands. An operand without a value counts as `()`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Operation {
    /// The values are dropped.
    Nothing,
    Pass(usize),
    Tuple(Vec<usize>),
    Absent,
    Present(usize),
    EmptyList,
    Singleton(usize),
    /// The first operand is the list.
    Append(usize),
    Action(ActionId),
}

/// A block of the user's code, with its references resolved.
#[derive(Debug)]
pub struct Action {
    pub kind: ActionKind,
    /// What it belongs to, in the user's words.
    pub title: String,
    pub code: Code,
    /// The meaning of each of the code's markers.
    pub references: Vec<Reference>,
    /// The types of `$1`, `$2` and so on.
    pub arguments: Vec<Option<Type>>,
    /// Their symbols, or `None` for `%inline` parts.
    pub symbols: Vec<Option<SymbolId>>,
    pub result: Option<Type>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ActionKind {
    /// At the end of a rule: it takes the values.
    Final,
    /// It borrows the values before it.
    MidRule,
    Placeholder,
    /// The block after a pattern.
    Conversion,
    /// The block of `%reclassify`.
    Condition,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reference {
    /// `$$`
    Result,
    /// `$1` is `Value(0)`.
    Value(usize),
    Span(usize),
    /// `@$`
    WholeSpan,
    /// `$source`
    Source,
    /// `$text`
    Text,
    Errok,
    Clearin,
    Reject,
    /// Not lrgen's after all.
    Verbatim,
}

impl Action {
    pub fn uses(&self, reference: Reference) -> bool {
        self.references.contains(&reference)
    }

    /// Whether the code may leave with an error.
    pub fn is_fallible(&self) -> bool {
        let code: &str = &self.code.masked;
        let follows = |word: &str, next: &str| {
            crate::text::word_offsets(code, word)
                .any(|at| code[at + word.len()..].trim_start().starts_with(next))
        };
        code.match_indices('?').any(|(at, _)| !code[at + 1..].starts_with("Sized"))
            || ["Err(", "Result::Err("].iter().any(|failure| follows("return", failure))
            || follows("bail", "!")
            || follows("ensure", "!")
    }

    /// Whether the parser must keep spans for it. A failure is reported with its rule's.
    pub fn needs_spans(&self) -> bool {
        let is_span = |it: &Reference| {
            matches!(it, Reference::Span(_) | Reference::WholeSpan | Reference::Reject)
        };
        matches!(self.kind, ActionKind::Final | ActionKind::MidRule)
            && (self.is_fallible() || self.references.iter().any(is_span))
    }
}
