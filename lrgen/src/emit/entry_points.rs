//! The public functions and types of a generated module.

use super::Emitter;
use super::stacks::Argument;
use super::tokens::code_span;
use crate::grammar::Generics;
use crate::grammar::{Lexer, SymbolId, Type};
use crate::rust_type::INPUT;
use codegen::{Function, Impl, Scope};

/// A program uses few of the entry points, and their signatures are the grammar's doing.
const ALLOWED: &str =
    "dead_code, private_bounds, private_interfaces, clippy::all, clippy::pedantic";

/// What an entry point parses.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Input {
    Text,
    Tokens,
    FallibleTokens,
}

/// One start symbol's entry points.
struct Start<'a> {
    emitter: &'a Emitter<'a>,
    /// Its start state too.
    index: usize,
    symbol: SymbolId,
    is_nested: bool,
}

impl Emitter<'_> {
    pub(super) fn entry_points(&self, scope: &mut Scope) {
        let error: &str = self.error_type();
        self.alias(
            scope,
            "Error",
            "An error in the input.",
            &[],
            &format!("::lrgen_runtime::Error<{error}>"),
        );
        self.alias(
            scope,
            "Parsed",
            "A value and the errors on the way to it.",
            &["LrValue"],
            &format!("::lrgen_runtime::Parsed<LrValue, {error}>"),
        );
        if self.has_lexer() {
            scope.push_fn(self.tokenize());
        }
        let is_nested: bool = self.grammar.start_rules.len() > 1;
        for (index, symbol) in self.grammar.starts().enumerate() {
            let start = Start { emitter: self, index, symbol, is_nested };
            if !is_nested {
                start.items(scope);
                continue;
            }
            let module = scope.new_module(&self.names.modules[index]).vis("pub");
            module.doc(format!("The parser for {}.", code_span(self.grammar.name(symbol))));
            module
                .attr("allow(non_snake_case, clippy::module_inception, clippy::wildcard_imports)")
                .import("super", "*");
            start.items(module.scope());
            if index == 0 {
                let names: Vec<String> = start
                    .inputs()
                    .flat_map(|input| [false, true].map(|it| function_name(input, it)))
                    .collect();
                scope.raw(format!(
                    "#[allow(unused_imports)]\npub use self::{}::{{Parser, {}}};",
                    self.names.modules[0],
                    names.join(", ")
                ));
            }
        }
    }

    fn has_lexer(&self) -> bool {
        !matches!(self.grammar.lexer, Lexer::None)
    }

    /// The bound keeps a function from being called, but not from compiling, if `%lexer` names an
    /// enum that logos does not lex.
    fn require_lexer(&self, function: &mut Function, token: &str) {
        if matches!(self.grammar.lexer, Lexer::User(_)) {
            function.bound(token, format!("lr::Lex<{INPUT}>"));
        }
    }

    fn tokenize(&self) -> Function {
        let token: String = self.token_type();
        let generics = match self.grammar.lexer {
            Lexer::Generated(_) => self.grammar.lexer_generics(),
            _ => self.generics.with_input().needed_by(&format!("{token}, {INPUT}")),
        };
        let mut function =
            public_function("tokenize", "The tokens of `input`, each with its bytes.", &generics);
        function.arg("input", format!("&{INPUT} str"));
        function.ret(format!("impl ::core::iter::Iterator<Item = (lr::Result<{token}, ::lrgen_runtime::LexError>, lr::Range<usize>)> + use{}", generics.arguments()));
        self.require_lexer(&mut function, &token);
        function.line(format!("lr::tokenize(lr::tokens_of!({token}, input))"));
        function
    }
}

fn public_function(name: &str, doc: &str, generics: &Generics) -> Function {
    let mut function = Function::new(name);
    function.vis("pub").doc(doc).allow(ALLOWED);
    generics.list().iter().for_each(|generic| _ = function.generic(generic));
    function
}

fn function_name(input: Input, recovers: bool) -> String {
    let name: &str = match input {
        Input::Text => "parse",
        Input::Tokens => "parse_tokens",
        Input::FallibleTokens => "try_parse_tokens",
    };
    format!("{name}{}", if recovers { "_recovering" } else { "" })
}

impl Start<'_> {
    fn inputs(&self) -> impl Iterator<Item = Input> {
        self.emitter
            .has_lexer()
            .then_some(Input::Text)
            .into_iter()
            .chain([Input::Tokens, Input::FallibleTokens])
    }

    fn items(&self, scope: &mut Scope) {
        for input in self.inputs() {
            scope.push_fn(self.parse(input, false));
            scope.push_fn(self.parse(input, true));
        }
        self.push_parser(scope);
    }

    /// `ty` as it must be written where these items stand.
    fn local_type(&self, ty: &str) -> String {
        let mut text: String = ty.to_owned();
        let paths = crate::text::word_offsets(ty, "super")
            .filter(|&at| self.is_nested && !ty[..at].ends_with("::"));
        paths
            .collect::<Vec<usize>>()
            .into_iter()
            .rev()
            .for_each(|at| text.insert_str(at, "super::"));
        text
    }

    fn value_type(&self) -> String {
        self.local_type(Type::code_of(self.emitter.grammar.symbols[self.symbol].ty.as_ref()))
    }

    fn result_type(&self, value: &str) -> String {
        format!(
            "lr::Result<{value}, ::lrgen_runtime::Error<{}>>",
            self.local_type(self.emitter.error_type())
        )
    }

    /// The closure that takes the start symbol's value from the stacks.
    fn take_value(&self) -> String {
        match self.emitter.stacks.field(self.symbol) {
            Some(field) => format!("|mut values| lr::pop(&mut values.{field})"),
            None => "|_| ()".to_owned(),
        }
    }

    /// Adds the arguments to `function`, and returns the expression that makes the value stacks.
    /// `text` is the function's own argument that holds the source text, if it has one.
    fn take_arguments(&self, function: &mut Function, text: Option<&str>) -> String {
        let mut names: Vec<String> = Vec::new();
        for Argument { name, ty, field } in self.emitter.arguments() {
            match text.filter(|_| field == "source") {
                Some(text) => names.push(text.to_owned()),
                None => {
                    function.arg(&name, self.local_type(&ty));
                    names.push(name);
                }
            }
        }
        format!("<{}>::new({})", self.emitter.values_type(), names.join(", "))
    }

    fn parse(&self, input: Input, recovers: bool) -> Function {
        let emitter: &Emitter = self.emitter;
        let token: String = self.local_type(&emitter.token_type());
        let what: &str = match input {
            Input::Text => "text",
            Input::Tokens => "tokens, each with its bytes",
            Input::FallibleTokens => {
                "the results of a lexer that can fail, such as logos' `spanned()`"
            }
        };
        let doc = format!(
            "Parses {what}, and {}.",
            if recovers { "goes on after errors" } else { "stops at the first error" }
        );
        let generics: Generics = if input == Input::Text {
            emitter.generics.with_input()
        } else {
            emitter.generics.clone()
        };
        let mut function: Function =
            public_function(&function_name(input, recovers), &doc, &generics);
        let name: String = emitter.local(if input == Input::Text { "input" } else { "tokens" });
        let tokens = |item: &str| {
            format!("impl ::core::iter::IntoIterator<Item = ({item}, lr::Range<usize>)>")
        };
        let source: String = match input {
            Input::Text => {
                // Compiled only by the crate that calls it, as the generic ones are.
                function.attr("inline").arg(&name, format!("&{INPUT} str"));
                emitter.require_lexer(&mut function, &token);
                format!("lr::tokens_of!({token}, {name})")
            }
            Input::Tokens => {
                function.arg(&name, tokens(&token));
                format!("lr::Infallible({name}.into_iter())")
            }
            Input::FallibleTokens => {
                function.generic("LrMarker").arg(
                    &name,
                    tokens(&format!("lr::Result<{token}, impl lr::IntoLexError<LrMarker>>")),
                );
                format!("lr::Fallible::new({name}.into_iter())")
            }
        };
        let values: String =
            self.take_arguments(&mut function, (input == Input::Text).then_some(&name));
        let arguments: String = format!("{values}, {}, {source}", self.index);
        if recovers {
            function.ret(format!(
                "::lrgen_runtime::Parsed<{}, {}>",
                self.value_type(),
                self.local_type(emitter.error_type())
            ));
            function.line(format!("lr::parse_recovering({arguments})"));
        } else {
            function.ret(self.result_type(&self.value_type()));
            function.line(format!("lr::parse({arguments})"));
        }
        function.line(format!("    .map({})", self.take_value()));
        function
    }

    fn push_parser(&self, scope: &mut Scope) {
        let emitter: &Emitter = self.emitter;
        let parser = scope
            .new_struct("Parser")
            .vis("pub")
            .allow(ALLOWED)
            .doc("A parser that is fed one token at a time.");
        parser.tuple_field(format!("lr::Push<{}>", emitter.values_type()));
        let mut methods = Impl::new(format!("Parser{}", emitter.generics.arguments()));
        methods.r#macro(format!("#[allow({ALLOWED})]"));
        let mut debug = Impl::new(format!("Parser{}", emitter.generics.arguments()));
        debug.r#macro(format!("#[allow({ALLOWED})]")).impl_trait("::core::fmt::Debug");
        (debug.new_fn("fmt").arg_ref_self().arg("formatter", "&mut ::core::fmt::Formatter<'_>"))
            .ret("::core::fmt::Result")
            .line("formatter.debug_struct(\"Parser\").field(\"expected\", &self.expected()).finish_non_exhaustive()");
        for generic in emitter.generics.list().iter().map(|it| self.local_type(it)) {
            debug.generic(&generic);
            parser.generic(&generic);
            methods.generic(&generic);
        }
        let token: String = self.local_type(&emitter.token_type());
        let new: &mut Function =
            method(&mut methods, "new", "A parser at the start of its input.").ret("Self");
        let values: String = self.take_arguments(new, None);
        new.line(format!("Self(lr::Push::new({values}, {}))", self.index));
        let doc = "Takes the next token. One that does not fit is an error, and leaves the parser as it was.";
        (method(&mut methods, "feed", doc)
            .arg_mut_self()
            .arg("token", &token)
            .arg("span", "lr::Range<usize>"))
        .ret(self.result_type("()"))
        .line("self.0.feed(token, span)");
        (method(&mut methods, "accepts", "Whether `token` would fit next.")
            .arg_mut_self()
            .arg("token", format!("&{token}")))
        .ret("bool")
        .line("self.0.accepts(token)");
        (method(
            &mut methods,
            "expected",
            "The terminals that would fit next, as the grammar spells them.",
        )
        .arg_ref_self())
        .ret("lr::Vec<&'static str>")
        .line("self.0.expected()");
        method(&mut methods, "is_complete", "Whether the input may end here.")
            .arg_ref_self()
            .ret("bool")
            .line("self.0.is_complete()");
        (method(&mut methods, "finish", "Ends the input, and returns the value.").arg_self())
            .ret(self.result_type(&self.value_type()))
            .line(format!("self.0.finish().map({})", self.take_value()));
        scope.push_impl(methods).push_impl(debug);
    }
}

fn method<'a>(methods: &'a mut Impl, name: &str, doc: &str) -> &'a mut Function {
    methods.new_fn(name).vis("pub").doc(doc).attr("inline")
}
