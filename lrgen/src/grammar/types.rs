//! The types of values.

use super::Symbol;
use crate::diagnostic::{Concern, Diagnostic, Diagnostics};
use crate::lists::CollectVec;
use crate::rust_type;
use crate::source::Span;
use crate::syntax::ast::Text;

/// A Rust type, as text.
#[derive(Clone)]
pub struct Type {
    /// As messages show it, and as it is compared.
    pub text: String,
    /// As generated code spells it. There, shorthand's `Vec` and `Option` have paths, because the
    /// user's module may lack those names or have its own.
    pub code: String,
    pub span: Span,
    /// Whether shorthand put it together.
    pub is_inferred: bool,
}

impl Type {
    pub fn new(text: &str, span: Span) -> Self {
        Self { text: text.to_owned(), code: text.to_owned(), span, is_inferred: false }
    }

    pub fn written(tag: &Text) -> Self {
        Self::new(&tag.text, tag.span)
    }

    /// `Vec<item>` or `Option<item>`.
    pub(super) fn container(name: &str, item: Option<&Self>, span: Span) -> Self {
        let text = format!("{name}<{}>", Self::text_of(item));
        Self { text, code: format!("lr::{name}<{}>", Self::code_of(item)), span, is_inferred: true }
    }

    pub(super) fn tuple(fields: &[&Self], span: Span) -> Self {
        let join = |spelling: fn(Option<&Self>) -> &str| {
            let all = fields.iter().map(|&it| spelling(Some(it))).collect_vec();
            format!("({})", all.join(", "))
        };
        Self { text: join(Self::text_of), code: join(Self::code_of), span, is_inferred: true }
    }

    /// `tag`, with each parameter replaced by its argument's type.
    pub(super) fn filled_in(tag: &Text, arguments: &[(&str, Option<&Self>)]) -> Self {
        let fill = |spelling: fn(Option<&Self>) -> &str| {
            let ty = |word: &str| Some(spelling(arguments.iter().find(|it| it.0 == word)?.1));
            rust_type::substitute(&tag.text, ty)
        };
        Self {
            text: fill(Self::text_of),
            code: fill(Self::code_of),
            span: tag.span,
            is_inferred: true,
        }
    }

    pub fn is_number(&self) -> bool {
        let width = self.text.strip_prefix(['i', 'u', 'f']);
        width.is_some_and(|it| ["8", "16", "32", "64", "128", "size"].contains(&it))
    }

    pub fn is_unit(&self) -> bool {
        self.key() == "()"
    }

    /// Any other name may be an alias of `()`.
    pub fn is_surely_no_unit(&self) -> bool {
        let is_known = ["String", "Vec", "Option", "Box"]
            .iter()
            .any(|it| self.text.split('<').next() == Some(it));
        is_known || self.is_copy() || self.text.starts_with(['&', '['])
    }

    /// Whether it is `&'input str`.
    pub fn is_input_text(&self) -> bool {
        self.key() == "&'inputstr"
    }

    /// Whether it is `&'input [u8]`.
    pub fn is_input_bytes(&self) -> bool {
        self.key() == "&'input[u8]"
    }

    /// Whether it is known to be `Copy`.
    pub fn is_copy(&self) -> bool {
        let is_shared = self.text.starts_with('&') && !self.text.contains("mut ");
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

    /// The same for generated code.
    pub fn code_of(ty: Option<&Self>) -> &str {
        ty.map_or("()", |ty| &ty.code)
    }
}

/// Finds value types whose lifetime is left out. rustc would reject them many times over.
pub fn check_lifetimes(symbols: &[Symbol], diagnostics: &mut Diagnostics) {
    let types = symbols.iter().filter_map(|symbol| symbol.ty.as_ref());
    for ty in types.filter(|ty| !ty.is_inferred && rust_type::lacks_lifetime(&ty.text)) {
        let error = Diagnostic::error(ty.span, "the type of a value must name its lifetimes");
        let help = "for the text that is parsed, write `&'input str`; `%generics` declares others";
        diagnostics.push(error.help(help).concerning(Concern::Rust));
    }
}
