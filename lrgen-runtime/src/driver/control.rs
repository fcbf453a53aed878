//! How an action steers the parser.

use alloc::string::{String, ToString};
use core::fmt::Display;

/// Why an action gave no value.
#[derive(Debug)]
pub enum Abort<E> {
    /// By `?`.
    Failed(E),
    /// By `YYERROR`.
    Rejected,
}

/// What `yyerrok`, `yyclearin` and `YYERROR` act on.
#[derive(Debug, Default)]
pub struct Control {
    /// How many tokens must be shifted before errors are reported again. It is yacc's `yyerrstatus`.
    pub(crate) quiet: u8,
    pub(crate) clear_lookahead: bool,
    /// The message of `YYERROR`.
    pub(crate) rejection: Option<String>,
}

impl Control {
    pub fn errok(&mut self) {
        self.quiet = 0;
    }

    pub fn clearin(&mut self) {
        self.clear_lookahead = true;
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
