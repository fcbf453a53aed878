//! The public functions and types of a generated module.

use super::items::{self, Target};
use super::lines::{Lines, code_span};
use super::names::Names;
use super::parameters::{self, Argument};
use super::sources::{self, Taker};
use super::stacks::Stacks;
use crate::grammar::{Generics, Grammar, Lexer, SymbolId, Type};
use crate::lists::CollectVec;
use crate::rust_type::INPUT;
use crate::text::word_offsets;
use codegen::{Function, Scope, Struct};

/// What an entry point parses.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Input {
    Text,
    Tokens,
    FallibleTokens,
}

/// What an entry point does at an error.
#[derive(Clone, Copy, PartialEq, Eq)]
enum OnError {
    Stop,
    Recover,
    /// It goes back to the last place where the input could have ended.
    KeepPrefix,
}

/// One start symbol's entry points.
struct Start<'a> {
    grammar: &'a Grammar,
    names: &'a Names<'a>,
    stacks: &'a Stacks,
    /// Its start state too.
    index: usize,
    symbol: SymbolId,
    /// Whether the table reduces some rules late, as it does under `lr.lookahead`.
    lags: bool,
}

pub fn entry_points(grammar: &Grammar, names: &Names, stacks: &Stacks, lags: bool) -> Lines {
    let mut lines = Lines::default();
    lines.heading(
        "Entry points",
        "Each of these gives the runtime empty value stacks (`LrValues`), the start state and the tokens, and\n\
         takes the result off the stacks.",
    );
    lines.append(aliases(grammar, names));
    if sources::reads_text(grammar) {
        lines.paragraph(tokenize(grammar, names));
    }
    for (index, symbol) in grammar.starts().enumerate() {
        let start = Start { grammar, names, stacks, index, symbol, lags };
        lines.paragraph(if start.is_nested() { start.module() } else { start.items() });
    }
    lines
}

/// Each is left out if the user's code has a use for its name.
fn aliases(grammar: &Grammar, names: &Names) -> Lines {
    let mut lines = Lines::default();
    let mut alias = |name: &str, doc: &str, parameter: Option<&str>, ty: &str| {
        let mut scope = Scope::new();
        let item = scope.new_type_alias(name, ty);
        item.vis("pub").doc(doc);
        let generics = grammar.generics.used_in(ty).without_bounds();
        for parameter in generics.list().iter().map(String::as_str).chain(parameter) {
            item.generic(parameter);
        }
        if !names.users.needs(name) {
            lines.append(items::public(items::scope(&scope)));
        }
    };
    if let Lexer::User(ty) = &grammar.lexer {
        alias("Token", "The lexer's tokens.", None, &ty.code);
    }
    let error = names.error_type();
    let doc =
        "An error in the input. Its `kind()` tells a syntax error from an action that failed.";
    alias("Error", doc, None, &format!("::lrgen_runtime::Error<{error}>"));
    let doc = "The `value`, if the parse got to the end, and the `errors` on the way.";
    alias("Parsed", doc, Some("LrValue"), &format!("::lrgen_runtime::Parsed<LrValue, {error}>"));
    if grammar.settings.tree.is_some() {
        let doc = "A text with a lossless syntax tree that follows edits.";
        alias("Document", doc, None, "::lrgen_runtime::tree::Document<Kind>");
    }
    lines
}

fn tokenize(grammar: &Grammar, names: &Names) -> Lines {
    let (token, input) = (names.token_type(), parameters::local(grammar, "input"));
    let generics = match grammar.lexer {
        Lexer::Generated(_) => grammar.lexer_generics(),
        _ => grammar.generics.with_input().needed_by(&format!("{token}, {INPUT}")),
    };
    let mut signature = items::signature("tokenize", &generics);
    signature.vis("pub").doc("The tokens of `input`, each with its range of bytes.");
    signature.arg(&input, format!("&{INPUT} {}", grammar.input_type()));
    if sources::needs_logos_enum(grammar) {
        signature.bound(&token, format!("lr::Lex<{INPUT}>"));
    }
    let mut body = Lines::default();
    for Argument { name, ty, field, field_value, .. } in parameters::of_lexer(grammar) {
        signature.arg(name, ty);
        body.line(format!("let {field} = {field_value};"));
    }
    body.line(format!("lr::tokenize({})", sources::of_text(grammar, names, &input, Taker::User)));
    let lifetimes = generics.names().filter(|name| name.starts_with('\''));
    let captures: String = lifetimes.map(|it| format!(" + lr::Captures<&{it} ()>")).collect();
    signature.ret(format!("impl ::core::iter::Iterator<Item = lr::Item<{token}>>{captures}"));
    items::public(items::function(&signature, body))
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
        Input::Tokens => "tokens with their ranges of bytes",
        Input::FallibleTokens => "the results of a lexer, such as logos' `spanned()`",
    };
    match on_error {
        OnError::Stop => format!("Parses {what}, and stops at the first error."),
        OnError::KeepPrefix => {
            format!("Parses the longest start of the {what} that it can, and returns the rest too.")
        }
        OnError::Recover => format!("Parses {what}, and goes on after syntax errors."),
    }
}

impl Start<'_> {
    /// Whether they stand in a module of their own.
    fn is_nested(&self) -> bool {
        self.grammar.start_rules.len() > 1
    }

    fn functions(&self) -> Vec<(Input, OnError)> {
        let mut functions = Vec::new();
        for input in [Input::Text, Input::Tokens, Input::FallibleTokens] {
            if input != Input::Text || sources::reads_text(self.grammar) {
                functions.extend([(input, OnError::Stop), (input, OnError::Recover)]);
            }
        }
        functions.extend(
            self.grammar.settings.prefix_parser.map(|_| (Input::Text, OnError::KeepPrefix)),
        );
        functions
    }

    fn items(&self) -> Lines {
        let mut lines = Lines::default();
        for (input, on_error) in self.functions() {
            lines.paragraph(items::public(self.function(input, on_error)));
        }
        lines.paragraph(self.push_parser());
        lines
    }

    /// The first start symbol's items can also be used without their module.
    fn module(&self) -> Lines {
        let name = &self.names.modules[self.index];
        let mut module =
            Lines::of(format!("/// The parser for {}.", code_span(self.grammar.name(self.symbol))));
        let mut body = Lines::of("use super::*;");
        body.paragraph(self.items());
        module.block(format!("pub mod {name} {{"), body);
        let mut lines = items::public(module);
        if self.index == 0 {
            let functions = self.functions().into_iter().map(|it| function_name(it.0, it.1));
            let functions = functions.collect_vec().join(", ");
            lines.append(items::public(Lines::of(format!(
                "pub use self::{name}::{{Parser, {functions}}};"
            ))));
        }
        lines
    }

    /// `ty` as it must be written where these items stand.
    fn local_type(&self, ty: &str) -> String {
        let mut text = ty.to_owned();
        let paths =
            word_offsets(ty, "super").filter(|&at| self.is_nested() && !ty[..at].ends_with("::"));
        for at in paths.collect_vec().into_iter().rev() {
            text.insert_str(at, "super::");
        }
        text
    }

    fn generics(&self) -> Generics {
        self.grammar.generics.respelt(&|text| self.local_type(text))
    }

    fn value_type(&self) -> String {
        self.local_type(Type::code_of(self.grammar.symbols[self.symbol].ty.as_ref()))
    }

    /// The runtime's `Error` or `Parsed`, by its alias where that is plain to see. `value` is empty, or
    /// the type of the value.
    fn aliased(&self, name: &str, value: &str) -> String {
        let (generics, error) = (&self.grammar.generics, self.names.error_type());
        let has_alias = !self.names.users.needs(name)
            && generics.used_in(error).list().is_empty()
            && !generics.names().any(|it| it == name);
        match value {
            "" if has_alias => name.to_owned(),
            "" => format!("::lrgen_runtime::{name}<{}>", self.local_type(error)),
            _ if has_alias => format!("{name}<{value}>"),
            _ => format!("::lrgen_runtime::{name}<{value}, {}>", self.local_type(error)),
        }
    }

    /// The closure that takes the start symbol's value from the stacks.
    fn take_value(&self) -> String {
        match self.stacks.field(self.symbol) {
            Some(field) if self.lags => format!("|values| lr::pop(&mut values.finish().{field})"),
            Some(field) => format!("|mut values| lr::pop(&mut values.{field})"),
            None => "|_| ()".to_owned(),
        }
    }

    /// Adds the arguments for the value stacks to `signature`, and returns the expression that makes those.
    /// `text` is the function's own argument that holds the source text, if it has one.
    fn values(&self, signature: &mut Function, text: Option<&str>) -> String {
        let mut given = Vec::new();
        for Argument { name, ty, field, .. } in parameters::arguments(self.grammar) {
            match text {
                Some(text) if field == "source" => given.push(text.to_owned()),
                _ => {
                    signature.arg(&name, self.local_type(&ty));
                    given.push(name);
                }
            }
        }
        format!("LrValues{}::new({})", self.grammar.generics.turbofish(), given.join(", "))
    }

    /// The semantics that the driver gets for the value stacks `values`.
    fn lagging(&self, values: &str) -> String {
        if self.lags { format!("lr::Lagging::new({values})") } else { values.to_owned() }
    }

    /// The signature as far as the input decides it, the input's type, and the `Source` of its tokens.
    fn head(&self, input: Input, on_error: OnError, name: &str) -> (Function, String, String) {
        let (grammar, token) = (self.grammar, self.local_type(&self.names.token_type()));
        let tokens = |item: &str| format!("impl lr::Iterable<Item = ({item}, lr::Range<usize>)>");
        let mut signature = items::signature(&function_name(input, on_error), &self.generics());
        match (input, &grammar.settings.token_error) {
            (Input::Text, _) => {
                // rustc has a lint for a lifetime that is named once.
                let needs_name = on_error == OnError::KeepPrefix
                    || sources::needs_logos_enum(grammar)
                    || grammar.generics.names().any(|name| name == INPUT);
                let mut ty = format!("&{}", grammar.input_type());
                if needs_name {
                    signature = items::signature(
                        &function_name(input, on_error),
                        &self.generics().with_input(),
                    );
                    ty = format!("&{INPUT} {}", grammar.input_type());
                }
                if sources::needs_logos_enum(grammar) {
                    signature.bound(&token, format!("lr::Lex<{INPUT}>"));
                }
                // It is then compiled only by a crate that calls it, as the generic ones are.
                signature.attr("inline");
                let source = sources::of_text(grammar, self.names, name, Taker::Parser);
                (signature, ty, self.local_type(&source))
            }
            (Input::Tokens, _) => {
                (signature, tokens(&token), format!("lr::Infallible({name}.into_iter())"))
            }
            (Input::FallibleTokens, Some(error)) => {
                let item = format!("lr::Result<{token}, {}>", self.local_type(&error.code));
                (signature, tokens(&item), sources::of_results(grammar, name))
            }
            (Input::FallibleTokens, None) => {
                signature.generic("LrMarker");
                let item = format!("lr::Result<{token}, impl lr::IntoLexError<LrMarker>>");
                (signature, tokens(&item), sources::of_results(grammar, name))
            }
        }
    }

    fn function(&self, input: Input, on_error: OnError) -> Lines {
        let name =
            parameters::local(self.grammar, if input == Input::Text { "input" } else { "tokens" });
        let (mut signature, ty, source) = self.head(input, on_error, &name);
        let (value, error) = (self.value_type(), self.aliased("Error", ""));
        let (driver, result) = match on_error {
            OnError::Stop => ("parse", format!("lr::Result<{value}, {error}>")),
            OnError::Recover => ("parse_recovering", self.aliased("Parsed", &value)),
            OnError::KeepPrefix => {
                ("parse_prefix", format!("lr::Result<({value}, {ty}), {error}>"))
            }
        };
        signature.vis("pub").doc(function_doc(input, on_error)).arg(&name, ty).ret(result);
        let mut values = self.values(&mut signature, (input == Input::Text).then_some(&name));

        let mut body = Lines::default();
        let shared = parameters::of_lexer(self.grammar);
        if input == Input::Text && !shared.is_empty() {
            body.line(format!("let lr_values = {values};"));
            "lr_values".clone_into(&mut values);
            for Argument { field, .. } in shared {
                body.line(format!(
                    "let {field} = ::core::clone::Clone::clone(&lr_values.{field});"
                ));
            }
        }
        let call = format!("lr::{driver}({}, {}, {source})", self.lagging(&values), self.index);
        let take_value = self.take_value();
        if on_error == OnError::KeepPrefix {
            body.line(format!("let (lr_values, lr_end) = {call}?;"));
            body.line(format!(
                "lr::Ok(lr_values).map({take_value}).map(|lr_value| (lr_value, &{name}[lr_end..]))"
            ));
        } else {
            body.line(format!("{call}.map({take_value})"));
        }
        items::function(&signature, body)
    }

    fn push_parser(&self) -> Lines {
        let generics = self.generics();
        let mut item = Struct::new("Parser");
        item.vis("pub").doc("A parser that is fed one token at a time.");
        let stacks = format!("LrValues{}", generics.arguments());
        let mut declared = generics.without_outlives();
        if self.lags {
            // `Lagging` needs all the bounds of `Semantics`.
            declared = generics.clone();
            item.allow("explicit_outlives_requirements");
            item.tuple_field(format!("lr::Push<lr::Lagging<'static, {stacks}>>"));
        } else {
            item.tuple_field(format!("lr::Push<{stacks}>"));
        }
        for parameter in declared.list() {
            item.generic(parameter);
        }
        let mut lines = items::public(items::tuple_structure(&item, &declared));

        let mut methods = Lines::default();
        methods.block("lr::public_methods! {", self.push_methods());
        let mut target =
            Target { of_trait: "", name: "Parser", arguments: &generics, generics: &generics };
        let allowance = self.names.allowance();
        lines.paragraph(items::implementation(&allowance, &target, methods));

        let mut signature = Function::new("fmt");
        signature
            .arg_ref_self()
            .arg("formatter", "&mut ::core::fmt::Formatter<'_>")
            .ret("::core::fmt::Result");
        let body = r#"formatter.debug_struct("Parser").field("expected", &self.expected()).finish_non_exhaustive()"#;
        target.of_trait = "::core::fmt::Debug";
        lines.paragraph(items::implementation(
            &allowance,
            &target,
            items::function(&signature, Lines::of(body)),
        ));
        lines
    }

    fn push_methods(&self) -> Lines {
        let (token, error) = (self.local_type(&self.names.token_type()), self.aliased("Error", ""));
        let method = |name: &str, doc: &str, result: &str| {
            let mut signature = Function::new(name);
            signature.vis("pub").doc(doc).attr("inline").ret(result);
            signature
        };
        let mut new = method("new", "A parser at the start of its input.", "Self");
        let values = self.lagging(&self.values(&mut new, None));
        let doc = "Takes the next token. One that does not fit is an error, and leaves the parser as it was.";
        let mut feed = method("feed", doc, &format!("lr::Result<(), {error}>"));
        feed.arg_mut_self().arg("token", &token).arg("span", "lr::Range<usize>");
        let mut accepts = method("accepts", "Whether `token` would fit next.", "bool");
        accepts.arg_mut_self().arg("token", format!("&{token}"));
        let doc = "The terminals that would fit next, as the grammar spells them.";
        let mut expected = method("expected", doc, "lr::Vec<&'static str>");
        let mut is_complete = method("is_complete", "Whether the input may end here.", "bool");
        let result = format!("lr::Result<{}, {error}>", self.value_type());
        let mut finish = method("finish", "Ends the input, and returns the value.", &result);
        let methods = [
            (&mut new, format!("Self(lr::Push::new({values}, {}))", self.index)),
            (&mut feed, "self.0.feed(token, span)".to_owned()),
            (&mut accepts, "self.0.accepts(token)".to_owned()),
            (expected.arg_ref_self(), "self.0.expected()".to_owned()),
            (is_complete.arg_ref_self(), "self.0.is_complete()".to_owned()),
            (finish.arg_self(), format!("self.0.finish().map({})", self.take_value())),
        ];
        let mut lines = Lines::default();
        for (signature, body) in methods {
            lines.paragraph(items::function(signature, Lines::of(body)));
        }
        lines
    }
}
