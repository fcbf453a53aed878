//! How rules make their values.

use super::{SymbolId, Type};
use crate::index::index_type;
use crate::syntax::code::Code;
use std::sync::Arc;

index_type! {
    /// An index into `Grammar::actions`.
    ActionId
}

/// The value of a rule, or of a part that `%inline` put into one. The symbols among the operands,
/// read from left to right, are the rule's right side.
#[derive(Clone)]
pub struct Recipe {
    pub operation: Operation,
    pub operands: Vec<Operand>,
    /// The display name of the `%inline` rule that it comes from.
    pub shown: Option<String>,
}

#[derive(Clone)]
pub enum Operand {
    Symbol(SymbolId),
    Inlined(Arc<Recipe>),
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
#[derive(Clone)]
pub struct Action {
    pub kind: ActionKind,
    /// What it belongs to, in the user's words.
    pub title: String,
    pub code: Code,
    /// The meaning of each of the code's markers.
    pub references: Vec<Reference>,
    /// `$1`, `$2` and so on.
    pub arguments: Vec<Argument>,
    pub result: Option<Type>,
    /// The `%parse-param`s that it uses, by their indexes.
    pub parameters: Vec<usize>,
}

/// A symbol that an action can refer to.
#[derive(Clone)]
pub struct Argument {
    /// The `x` of `expr[x]`, or else the symbol's own name, if it is a plain one.
    pub label: Option<String>,
    pub ty: Option<Type>,
    /// `None` for an `%inline` part.
    pub symbol: Option<SymbolId>,
}

/// How an action first uses `$$`.
enum FirstUse {
    /// `$$.push($3);`
    Read,
    /// `$$ = $$ + $3;`
    Updated,
    /// `if $2 { $$ = 0; }`
    AssignedInBranch,
    /// `$$ = $1 + $3;`
    Assigned,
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
    /// `$comments`
    Comments,
    /// `$report`
    Report,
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

    pub fn reads_source(&self) -> bool {
        self.uses(Reference::Source) || self.uses(Reference::Comments)
    }

    /// Whether `$$` starts out as `$1`. In yacc it always does. In Rust that moves `$1`, so it does
    /// only where the action needs it.
    pub fn inherits_result(&self) -> bool {
        let first = self.arguments.first().and_then(|argument| argument.ty.as_ref());
        let (Some(first), ActionKind::Final) = (first, self.kind) else { return false };
        let has_same_type = self.result.as_ref().is_some_and(|result| result.key() == first.key());
        let can_be_spared = first.is_copy() || !self.uses(Reference::Value(0));
        match self.first_use_of_result() {
            Some(FirstUse::Read) => true,
            Some(FirstUse::Updated) => has_same_type,
            Some(FirstUse::AssignedInBranch) => has_same_type && can_be_spared,
            Some(FirstUse::Assigned) | None => false,
        }
    }

    fn first_use_of_result(&self) -> Option<FirstUse> {
        let code = &self.code.masked;
        let markers = self.code.markers.iter().zip(&self.references);
        let mut ends = markers
            .filter(|(_, reference)| **reference == Reference::Result)
            .map(|(marker, _)| marker.span.end - self.code.span.start);
        let is_assigned = |end: usize| {
            code[end..].trim_start().strip_prefix('=').is_some_and(|it| !it.starts_with('='))
        };
        let first = ends.next()?;
        let statement_end = code[first..].find(';').map_or(code.len(), |length| first + length);
        Some(if !is_assigned(first) {
            FirstUse::Read
        } else if ends.any(|end| end <= statement_end && !is_assigned(end)) {
            FirstUse::Updated
        } else if code[..first].matches('{').count() > code[..first].matches('}').count() {
            FirstUse::AssignedInBranch
        } else {
            FirstUse::Assigned
        })
    }

    /// Whether the code may leave with an error.
    pub fn is_fallible(&self) -> bool {
        let code = &self.code.masked;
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
            matches!(
                it,
                Reference::Span(_) | Reference::WholeSpan | Reference::Reject | Reference::Report
            )
        };
        matches!(self.kind, ActionKind::Final | ActionKind::MidRule | ActionKind::Placeholder)
            && (self.is_fallible() || self.references.iter().any(is_span))
    }
}
