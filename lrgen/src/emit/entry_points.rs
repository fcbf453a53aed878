//! The public functions and types of a generated module.

use super::sources::Taker;
use super::stacks::Argument;
use super::{Emitter, Lines, code_span};
use crate::grammar::{Lexer, SymbolId, Type};
use crate::rust_type::INPUT;
use crate::text::word_offsets;

/// What an entry point parses.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Input {
    Text,
    Tokens,
    FallibleTokens,
}

/// What an entry point does at an error.
#[derive(Clone, Copy)]
enum OnError {
    Stop,
    Recover,
    /// It goes back to the last place where the input could have ended.
    KeepPrefix,
}

/// One start symbol's entry points.
struct Start<'a> {
    emitter: &'a Emitter<'a>,
    /// Its start state too.
    index: usize,
    symbol: SymbolId,
    /// Whether they stand in a module of their own.
    is_nested: bool,
}

impl Emitter<'_> {
    pub(super) fn entry_points(&self, lines: &mut Lines) {
        lines.heading(
            "Entry points",
            "Each of these gives the runtime empty value stacks (`LrValues`), the start state and the tokens, and\n\
             takes the result off the stacks. The macro only keeps the compiler from warning of unused ones.",
        );
        lines.open("lr::without_lints! {");
        self.aliases(lines);
        if self.reads_text() {
            self.tokenize(lines);
        }
        let is_nested = self.grammar.start_rules.len() > 1;
        for (index, symbol) in self.grammar.starts().enumerate() {
            let start = Start { emitter: self, index, symbol, is_nested };
            if is_nested { start.module(lines) } else { start.items(lines) }
        }
        lines.close("}");
    }

    fn aliases(&self, lines: &mut Lines) {
        let error = self.error_type();
        if let Lexer::User(ty) = &self.grammar.lexer {
            self.alias(lines, "Token", "The lexer's tokens.", None, &ty.code);
        }
        let ty = format!("::lrgen_runtime::Error<{error}>");
        self.alias(
            lines,
            "Error",
            "An error in the input. Its `kind()` tells a syntax error from an action that failed.",
            None,
            &ty,
        );
        let ty = format!("::lrgen_runtime::Parsed<LrValue, {error}>");
        self.alias(
            lines,
            "Parsed",
            "The `value`, if the parse got to the end, and the `errors` on the way.",
            Some("LrValue"),
            &ty,
        );
        if self.grammar.settings.tree.is_some() {
            let doc = "A text with a lossless syntax tree that follows edits.";
            self.alias(lines, "Document", doc, None, "::lrgen_runtime::tree::Document<Kind>");
        }
    }

    /// A public type alias, unless the user's code has a use for the name.
    fn alias(&self, lines: &mut Lines, name: &str, doc: &str, parameter: Option<&str>, ty: &str) {
        if self.users_names.needs(name) {
            return;
        }
        let generics = self.generics.used_in(ty).without_bounds();
        lines.line(format!("/// {doc}"));
        lines.line(format!("pub type {name}{} = {ty};", angled(generics.list(), parameter)));
    }

    fn tokenize(&self, lines: &mut Lines) {
        let (token, text) = (self.token_type(), self.grammar.input_type());
        let generics = match self.grammar.lexer {
            Lexer::Generated(_) => self.grammar.lexer_generics(),
            _ => self.generics.with_input().needed_by(&format!("{token}, {INPUT}")),
        };
        let (declared, captured) = (generics.declaration(), generics.arguments());
        let item = format!("(lr::Result<{token}, ::lrgen_runtime::LexError>, lr::Range<usize>)");
        let (input, bound) = (self.local("input"), self.lexer_bound(&token));
        let (mut arguments, mut body) = (format!("{input}: &{INPUT} {text}"), Lines::default());
        for index in self.grammar.lexer_parameters() {
            let Argument { name, ty, field, field_value, .. } = self.parameter(index);
            arguments += &format!(", {name}: {ty}");
            body.line(format!("let {field} = {field_value};"));
        }
        body.line(format!("lr::tokenize({})", self.text_source(&input, Taker::User)));
        lines.line("");
        lines.line("/// The tokens of `input`, each with its range of bytes.");
        lines.block(
            format!("pub fn tokenize{declared}({arguments}) -> impl ::core::iter::Iterator<Item = {item}> + use{captured}{bound} {{"),
            body,
        );
    }
}

/// `<A, B, last>`, or nothing.
fn angled(parameters: &[String], last: Option<&str>) -> String {
    let all: Vec<&str> = parameters.iter().map(String::as_str).chain(last).collect();
    if all.is_empty() { String::new() } else { format!("<{}>", all.join(", ")) }
}

fn function_name(input: Input, on_error: OnError) -> String {
    let name = match input {
        Input::Text => "parse",
        Input::Tokens => "parse_tokens",
        Input::FallibleTokens => "try_parse_tokens",
    };
    match on_error {
        OnError::Stop => name.to_owned(),
        OnError::Recover => format!("{name}_recovering"),
        OnError::KeepPrefix => format!("{name}_prefix"),
    }
}

fn function_doc(input: Input, on_error: OnError) -> String {
    let what = match input {
        Input::Text => "text",
        Input::Tokens => "tokens, each with its range of bytes",
        Input::FallibleTokens => "the results of a lexer that can fail, such as logos' `spanned()`",
    };
    match on_error {
        OnError::Stop => format!("Parses {what}, and stops at the first error."),
        OnError::KeepPrefix => {
            format!("Parses the longest start of the {what} that it can, and returns the rest too.")
        }
        OnError::Recover => format!(
            "Parses {what}, and goes on after syntax errors. An action that fails ends the parse."
        ),
    }
}

impl Start<'_> {
    fn functions(&self) -> Vec<(Input, OnError)> {
        let inputs = [Input::Text, Input::Tokens, Input::FallibleTokens].into_iter();
        inputs
            .filter(|&input| input != Input::Text || self.emitter.reads_text())
            .flat_map(|input| [(input, OnError::Stop), (input, OnError::Recover)])
            .chain(
                self.emitter
                    .grammar
                    .settings
                    .prefix_parser
                    .map(|_| (Input::Text, OnError::KeepPrefix)),
            )
            .collect()
    }

    fn items(&self, lines: &mut Lines) {
        for (input, on_error) in self.functions() {
            self.function(lines, input, on_error);
        }
        self.push_parser(lines);
    }

    /// The first start symbol's items can also be used without their module.
    fn module(&self, lines: &mut Lines) {
        let name = &self.emitter.names.modules[self.index];
        lines.line("");
        lines.line(format!(
            "/// The parser for {}.",
            code_span(self.emitter.grammar.name(self.symbol))
        ));
        lines.open(format!("pub mod {name} {{"));
        lines.line("use super::*;");
        self.items(lines);
        lines.close("}");
        if self.index == 0 {
            let names: Vec<String> = self
                .functions()
                .iter()
                .map(|&(input, on_error)| function_name(input, on_error))
                .collect();
            lines.line(format!("pub use self::{name}::{{Parser, {}}};", names.join(", ")));
        }
    }

    /// `ty` as it must be written where these items stand.
    fn local_type(&self, ty: &str) -> String {
        let mut text = ty.to_owned();
        if self.is_nested {
            let paths: Vec<usize> =
                word_offsets(ty, "super").filter(|&at| !ty[..at].ends_with("::")).collect();
            for at in paths.into_iter().rev() {
                text.insert_str(at, "super::");
            }
        }
        text
    }

    fn value_type(&self) -> String {
        self.local_type(Type::code_of(self.emitter.grammar.symbols[self.symbol].ty.as_ref()))
    }

    /// The runtime's `Error`, by its alias where that is plain to see.
    fn error_type(&self) -> String {
        let emitter = self.emitter;
        let has_alias = !emitter.users_names.needs("Error")
            && emitter.generics.used_in(emitter.error_type()).list().is_empty()
            && !emitter.generics.names().any(|name| name == "Error");
        if has_alias {
            return "Error".to_owned();
        }
        format!("::lrgen_runtime::Error<{}>", self.local_type(emitter.error_type()))
    }

    /// The closure that takes the start symbol's value from the stacks.
    fn take_value(&self) -> String {
        match self.emitter.stacks.field(self.symbol) {
            Some(field) if self.emitter.lags => {
                format!("|values| lr::pop(&mut values.finish().{field})")
            }
            Some(field) => format!("|mut values| lr::pop(&mut values.{field})"),
            None => "|_| ()".to_owned(),
        }
    }

    /// The arguments that a function takes for the value stacks, and the expression that makes those.
    /// `text` is the function's own argument that holds the source text, if it has one.
    fn values(&self, text: Option<&str>) -> (Vec<String>, String) {
        let (mut arguments, mut names) = (Vec::new(), Vec::new());
        for Argument { name, ty, field, .. } in self.emitter.arguments() {
            match text {
                Some(text) if field == "source" => names.push(text.to_owned()),
                _ => {
                    arguments.push(format!("{name}: {}", self.local_type(&ty)));
                    names.push(name);
                }
            }
        }
        (
            arguments,
            format!("LrValues{}::new({})", self.emitter.generics.turbofish(), names.join(", ")),
        )
    }

    /// The semantics that the driver gets for the value stacks `values`.
    fn lagging(&self, values: &str) -> String {
        if self.emitter.lags { format!("lr::Lagging::new({values})") } else { values.to_owned() }
    }

    fn function(&self, lines: &mut Lines, input: Input, on_error: OnError) {
        let emitter = self.emitter;
        let token = self.local_type(&emitter.token_type());
        let name = emitter.local(if input == Input::Text { "input" } else { "tokens" });
        let tokens = |item: &str| {
            format!("impl ::core::iter::IntoIterator<Item = ({item}, lr::Range<usize>)>")
        };
        let (generics, ty, source) = match input {
            Input::Text => (
                emitter.generics.with_input().declaration(),
                format!("&{INPUT} {}", emitter.grammar.input_type()),
                self.local_type(&emitter.text_source(&name, Taker::Parser)),
            ),
            Input::Tokens => (
                emitter.generics.declaration(),
                tokens(&token),
                format!("lr::Infallible({name}.into_iter())"),
            ),
            Input::FallibleTokens => {
                let (marker, error) = match &emitter.grammar.settings.token_error {
                    Some(error) => (None, self.local_type(&error.code)),
                    None => (Some("LrMarker"), "impl lr::IntoLexError<LrMarker>".to_owned()),
                };
                let item = format!("lr::Result<{token}, {error}>");
                (
                    angled(emitter.generics.list(), marker),
                    tokens(&item),
                    emitter.fallible_source(&name),
                )
            }
        };
        let value = self.value_type();
        let (driver, result) = match on_error {
            OnError::KeepPrefix => {
                ("parse_prefix", format!("lr::Result<({value}, {ty}), {}>", self.error_type()))
            }
            OnError::Stop => ("parse", format!("lr::Result<{value}, {}>", self.error_type())),
            OnError::Recover => (
                "parse_recovering",
                format!(
                    "::lrgen_runtime::Parsed<{value}, {}>",
                    self.local_type(emitter.error_type())
                ),
            ),
        };
        let (mut arguments, mut values) =
            self.values(Some(name.as_str()).filter(|_| input == Input::Text));
        arguments.insert(0, format!("{name}: {ty}"));

        lines.line("");
        lines.line(format!("/// {}", function_doc(input, on_error)));
        let mut bound = String::new();
        if input == Input::Text {
            // It is then compiled only by a crate that calls it, as the generic ones are.
            lines.line("#[inline]");
            bound = emitter.lexer_bound(&token);
        }
        let (function, generics) = (function_name(input, on_error), self.local_type(&generics));
        let (arguments, start, take_value) = (arguments.join(", "), self.index, self.take_value());
        let mut body = Lines::default();
        let shared = emitter.grammar.lexer_parameters();
        if input == Input::Text && !shared.is_empty() {
            body.line(format!("let lr_values = {values};"));
            "lr_values".clone_into(&mut values);
            for Argument { field, .. } in shared.into_iter().map(|it| emitter.parameter(it)) {
                body.line(format!(
                    "let {field} = ::core::clone::Clone::clone(&lr_values.{field});"
                ));
            }
        }
        let call = format!("lr::{driver}({}, {start}, {source})", self.lagging(&values));
        if let OnError::KeepPrefix = on_error {
            body.line(format!("let (lr_values, lr_end) = {call}?;"));
            body.line(format!(
                "lr::Ok(lr_values).map({take_value}).map(|lr_value| (lr_value, &{name}[lr_end..]))"
            ));
        } else {
            body.line(format!("{call}.map({take_value})"));
        }
        lines
            .block(format!("pub fn {function}{generics}({arguments}) -> {result}{bound} {{"), body);
    }

    fn push_parser(&self, lines: &mut Lines) {
        let emitter = self.emitter;
        let generics = self.local_type(&emitter.generics.declaration());
        let parser = format!("Parser{}", emitter.generics.arguments());
        let (stacks, token) = (emitter.values_type(), self.local_type(&emitter.token_type()));
        let stacks = if emitter.lags { format!("lr::Lagging<'static, {stacks}>") } else { stacks };
        let (arguments, values) = self.values(None);
        let values = self.lagging(&values);
        let (arguments, start, take_value) = (arguments.join(", "), self.index, self.take_value());
        let (value, error) = (self.value_type(), self.error_type());
        lines.template(format!(
            r#"
/// A parser that is fed one token at a time.
pub struct Parser{generics}(lr::Push<{stacks}>);

impl{generics} {parser} {{
    /// A parser at the start of its input.
    #[inline]
    pub fn new({arguments}) -> Self {{ Self(lr::Push::new({values}, {start})) }}

    /// Takes the next token. One that does not fit is an error, and leaves the parser as it was.
    #[inline]
    pub fn feed(&mut self, token: {token}, span: lr::Range<usize>) -> lr::Result<(), {error}> {{ self.0.feed(token, span) }}

    /// Whether `token` would fit next.
    #[inline]
    pub fn accepts(&mut self, token: &{token}) -> bool {{ self.0.accepts(token) }}

    /// The terminals that would fit next, as the grammar spells them.
    #[inline]
    pub fn expected(&self) -> lr::Vec<&'static str> {{ self.0.expected() }}

    /// Whether the input may end here.
    #[inline]
    pub fn is_complete(&self) -> bool {{ self.0.is_complete() }}

    /// Ends the input, and returns the value.
    #[inline]
    pub fn finish(self) -> lr::Result<{value}, {error}> {{ self.0.finish().map({take_value}) }}
}}

impl{generics} ::core::fmt::Debug for {parser} {{
    fn fmt(&self, formatter: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {{
        formatter.debug_struct("Parser").field("expected", &self.expected()).finish_non_exhaustive()
    }}
}}"#
        ));
    }
}
