//! How an action steers the parser.

use crate::text::span::Span;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::Display;
use core::ops::Range;

/// Why an action gave no value.
#[derive(Debug)]
pub enum Abort<E> {
    /// By `?`.
    Failed(E),
    /// By `YYERROR`.
    Rejected,
    /// By `$report`, in a parser that stops at the first error.
    Reported,
}

/// What `yyerrok`, `yyclearin`, `YYERROR` and `$report` act on.
#[derive(Debug, Default)]
pub struct Control {
    /// How many tokens must be shifted before errors are reported again. It is yacc's `yyerrstatus`.
    pub(crate) quiet: u8,
    pub(crate) clear_lookahead: bool,
    /// The message of `YYERROR`.
    pub(crate) rejection: Option<String>,
    /// What `$report` has reported, and the parser has not taken yet.
    pub(crate) reports: Vec<(Span, String)>,
    pub(crate) goes_on_after_reports: bool,
    /// Where the action that has just failed stands, if that is only a part of its rule.
    pub(crate) blamed: Option<Span>,
}

impl Control {
    pub fn errok(&mut self) {
        self.quiet = 0;
    }

    pub fn clearin(&mut self) {
        self.clear_lookahead = true;
    }

    pub fn report(&mut self, span: Range<usize>, message: impl Display) {
        self.reports.push((span.into(), message.to_string()));
    }

    /// Follows the failure of the action of an `%inline` rule, whose symbols have `span`.
    pub fn blame<E>(&mut self, abort: Abort<E>, span: Span) -> Abort<E> {
        self.blamed = Some(span);
        abort
    }

    /// Follows an action that may have reported an error.
    ///
    /// # Errors
    /// If it has, and the parser stops at the first.
    #[inline]
    pub fn check<E>(&self) -> Result<(), Abort<E>> {
        if self.reports.is_empty() || self.goes_on_after_reports {
            Ok(())
        } else {
            Err(Abort::Reported)
        }
    }

    /// What an action returns for `YYERROR`.
    ///
    /// # Errors
    /// Never: the type is the action's.
    pub fn reject<T, E>(&mut self, message: impl Display) -> Result<Option<T>, E> {
        self.rejection = Some(message.to_string());
        Ok(None)
    }
}
