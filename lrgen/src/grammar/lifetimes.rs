//! Finds value types whose lifetime is left out. rustc would reject them many times over.

use super::{Builder, Type};
use crate::diagnostic::{Concern, Diagnostic};
use crate::text::has_word;

impl Builder<'_> {
    pub(super) fn check_lifetimes(&mut self) {
        let types = self.grammar.symbols.iter().filter_map(|symbol| symbol.ty.as_ref());
        for ty in types.filter(|ty| !ty.is_inferred && lacks_lifetime(ty)) {
            let error = Diagnostic::error(ty.span, "the type of a value must name its lifetimes");
            let help =
                "for the text that is parsed, write `&'input str`; `%generics` declares others";
            self.diagnostics.push(error.help(help).concerning(Concern::Rust));
        }
    }
}

fn lacks_lifetime(ty: &Type) -> bool {
    // A function's arguments need none, and a macro or a constant may use `&` in any way.
    let is_exempt: bool = ["fn", "Fn", "FnMut", "FnOnce"].iter().any(|it| has_word(&ty.text, it))
        || ty.text.contains(['!', '{', ';']);
    let is_elided = |after: &str| !after.trim_start().starts_with('\'');
    !is_exempt && ty.text.split('&').skip(1).any(is_elided)
}
