//! What `$$`, `$1` and `$name` can stand for in a block of code.

use super::{Form, Symbol, SymbolId, Type};

/// Something that code can refer to.
#[derive(Clone)]
pub struct Slot {
    pub name: String,
    pub form: Form,
    pub label: Option<String>,
    pub ty: Option<Type>,
    /// `None` for a left side, and for an `%inline` part.
    pub symbol: Option<SymbolId>,
    /// Whether the rule has a parameter here, for which a symbol without a value is `()`.
    pub is_parameter: bool,
}

impl Slot {
    pub fn of(symbol: SymbolId, symbols: &[Symbol]) -> Self {
        Self {
            name: symbols[symbol].name.clone(),
            form: Form::of_symbol(symbol, symbols),
            label: None,
            ty: symbols[symbol].ty.clone(),
            symbol: Some(symbol),
            is_parameter: false,
        }
    }
}
