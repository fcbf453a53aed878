//! From text to `Token`s: the functions that make one from a match, and the expressions that give the
//! entry points their tokens.

use super::items::{self, Target};
use super::lexer::INLINED_IF_OPTIMISED;
use super::lines::Lines;
use super::names::Names;
use super::parameters;
use crate::grammar::{Generics, Grammar, Lexer, Maker, SymbolId, Type};
use crate::lexer::Lexicon;
use crate::rust_type::{INPUT, free_lifetimes};

/// Who gets the tokens of a scanner.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Taker {
    Parser,
    User,
}

pub fn reads_text(grammar: &Grammar) -> bool {
    !matches!(grammar.lexer, Lexer::None) || grammar.settings.token_source.is_some()
}

/// Whether `%lexer` names an enum that has to lex by itself. If logos does not lex it, a bound then keeps
/// the entry points for text from being called, but not from compiling.
pub fn needs_logos_enum(grammar: &Grammar) -> bool {
    matches!(grammar.lexer, Lexer::User(_)) && grammar.settings.token_source.is_none()
}

/// Whether the parser does without the runtime's scanner.
fn is_plain(grammar: &Grammar, lexicon: &Lexicon) -> bool {
    lexicon.description.is_plain() && grammar.lexer_parameters().is_empty()
}

/// The `Source` of the tokens of `input`. The `%parse-param`s that the lexer uses must be in variables that
/// are named like their fields.
pub fn of_text(grammar: &Grammar, names: &Names, input: &str, taker: Taker) -> String {
    let Some(filter) = &grammar.settings.token_filter else {
        return unfiltered(grammar, names, input, taker);
    };
    let (tokens, location) =
        (unfiltered(grammar, names, input, Taker::User), names.location(filter.span.start));
    let filtered = format!("{}({input}, lr::tokenize({tokens}))", filter.text);
    format!("lr::WithText(lr::Items({filtered}.into_iter() /* {location} */), {input})")
}

/// The `Source` for an iterator of the results of the user's lexer.
pub fn of_results(grammar: &Grammar, tokens: &str) -> String {
    match grammar.settings.token_error {
        Some(_) => format!(
            "lr::Items({tokens}.into_iter().map(|(token, span)| (token.map_err(lr::kept), span)))"
        ),
        None => format!("lr::Fallible::new({tokens}.into_iter())"),
    }
}

fn unfiltered(grammar: &Grammar, names: &Names, input: &str, taker: Taker) -> String {
    if let Some(function) = &grammar.settings.token_source {
        let call =
            format!("{}({input}) /* {} */", function.text, names.location(function.span.start));
        return format!("lr::WithText({}, {input})", of_results(grammar, &call));
    }
    let Some(lexicon) = grammar.lexicon() else {
        let token = names.token_type();
        return match &grammar.settings.token_error {
            None => format!("lr::tokens_of!({token}, {input})"),
            Some(error) => format!("lr::keeping_errors::<{token}, {}>({input})", error.code),
        };
    };
    if is_plain(grammar, lexicon) {
        return format!("lr::plain_tokens(lr_lexer::Lexer, {input}, {})", maker(grammar));
    }
    let unchecked = if taker == Taker::User { ".unchecked()" } else { "" };
    format!("lr::scanned_tokens(lr_lexer::Lexer, {input}, {}){unchecked}", maker(grammar))
}

/// The function from a terminal and its text to a token.
fn maker(grammar: &Grammar) -> String {
    let function = format!("lr_token{}", grammar.lexer_generics().types().turbofish());
    let shared: String =
        parameters::of_lexer(grammar).iter().map(|it| format!(", &{}", it.field)).collect();
    // The function by itself would be called through one that the optimiser does not inline.
    format!(
        "#[inline(always)] move |lr_terminal, lr_text| {function}(lr_terminal, lr_text{shared})"
    )
}

/// `lr_token`, and `Logos` for `Token`.
pub fn functions(grammar: &Grammar, lexicon: &Lexicon, names: &Names) -> Lines {
    let mut lines = token_function(grammar, names);
    if grammar.lexer_parameters().is_empty() {
        lines.paragraph(logos(grammar, lexicon, names));
    }
    lines
}

fn token_function(grammar: &Grammar, names: &Names) -> Lines {
    let mut arms = Lines::default();
    for token in grammar.lexed_tokens().filter(|&it| grammar.symbols[it].maker != Maker::External) {
        let value = grammar.payload(token).map(|(symbol, ty)| value(grammar, names, symbol, ty));
        let made = names.variant(token) + &value.map_or(String::new(), |it| format!("({it})"));
        arms.line(names.token_arm(token, &names.constant(token), &made));
    }
    arms.line("_ => lr::out_of_step(),");
    let mut body = Lines::default();
    let token = names.token_type();
    // rustc has a lint for a lifetime that is named once.
    for lifetime in grammar.lexer_generics().names().filter(|name| name.starts_with('\'')) {
        if !free_lifetimes(&token).contains(&lifetime) && !is_only_input(grammar) {
            body.line(format!("let _: &{lifetime} ();"));
        }
    }
    body.line("lr::Ok(match lr_terminal {");
    body.indented(arms);
    body.line("})");

    let (mut generics, mut text) =
        (grammar.lexer_generics(), format!("&{INPUT} {}", grammar.input_type()));
    if is_only_input(grammar) && !token.contains(INPUT) {
        (generics, text) = (Generics::default(), format!("&{}", grammar.input_type()));
    }
    let mut signature = items::signature("lr_token", &generics);
    signature.doc("The token for a match of a terminal's pattern.");
    signature.attr(names.allowance().trim_start_matches("#[").trim_end_matches(']'));
    signature.attr(INLINED_IF_OPTIMISED).arg("lr_terminal", "lr::TerminalId").arg("lr_text", text);
    for parameter in parameters::of_lexer(grammar) {
        signature.arg(parameter.field, format!("&{}", parameter.field_type));
    }
    signature.ret(format!("lr::Result<{token}, ::lrgen_runtime::LexError>"));
    items::function(&signature, body)
}

/// Whether the lexer knows no parameter but the input's lifetime.
fn is_only_input(grammar: &Grammar) -> bool {
    grammar.lexer_generics().list() == [INPUT] && grammar.lexer_parameters().is_empty()
}

/// The expression that makes the value of `symbol` from `lr_text`, or leaves by `?`.
fn value(grammar: &Grammar, names: &Names, symbol: SymbolId, ty: &Type) -> String {
    let shown = grammar.shown(symbol);
    if let Some(block) = grammar.symbols[symbol].conversion {
        let (action, mut arguments) = (&grammar.actions[block], "lr_text".to_owned());
        for &index in &action.parameters {
            let place = format!("(*{})", parameters::parameter(grammar, index).field);
            arguments += &format!(", {}", parameters::lend(grammar, index, &place));
        }
        let types = grammar.conversion_generics(action).types().turbofish();
        let call = format!("{}{types}({arguments})", names.function(block));
        if action.is_fallible() {
            return format!(
                "{call}.map_err(|lr_cause| lr::failed_block({shown:?}, lr_text, lr_cause))?"
            );
        }
        return call;
    }
    let is_bytes = grammar.settings.bytes.is_some();
    let text =
        if is_bytes { format!("lr::utf8({shown:?}, lr_text)?") } else { "lr_text".to_owned() };
    if ty.is_unit() {
        "()".to_owned()
    } else if is_bytes && ty.is_input_bytes() {
        "lr_text".to_owned()
    } else if ty.is_input_text() {
        text
    } else {
        format!("lr::parse_value::<{}>({shown:?}, {text})?", ty.code)
    }
}

fn logos(grammar: &Grammar, lexicon: &Lexicon, names: &Names) -> Lines {
    let (extras, function) = if lexicon.description.is_plain() {
        ("()", "lex_plain")
    } else {
        ("lr::Extras", "lex_scanned")
    };
    let source = if grammar.settings.bytes.is_some() { "[lr::Byte]" } else { "str" };
    let mut signature = codegen::Function::new("lex");
    signature.arg("lr_logos", format!("&mut ::lrgen_runtime::logos::Lexer<{INPUT}, Self>"));
    signature.ret("lr::Option<lr::Result<Self, Self::Error>>");
    let mut body = Lines::default();
    body.template(&format!(
        "type Extras = {extras};\ntype Source = {source};\ntype Error = ::lrgen_runtime::LexError;"
    ));
    let call = format!("lr::{function}(lr_lexer::Lexer, lr_logos, {})", maker(grammar));
    // In an enum, `Self::Error` could also be a variant.
    if names.variants.iter().any(|variant| variant == "Error") {
        signature.ret("lr::Option<lr::Result<Self, ::lrgen_runtime::LexError>>");
    }
    body.paragraph(items::function(&signature, Lines::of(call)));
    let target = Target {
        of_trait: &format!("::lrgen_runtime::logos::Logos<{INPUT}>"),
        name: "Token",
        arguments: &grammar.token_generics(),
        generics: &grammar.lexer_generics(),
    };
    let mut lines = Lines::default();
    lines.block("lr::with_logos! {", items::implementation(&names.allowance(), &target, body));
    lines
}
