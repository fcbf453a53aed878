//! The declarations that concern the whole grammar and name no symbol.

use super::{Expectation, Type};
use crate::diagnostic::{Concern, Diagnostic, Diagnostics, Severity};
use crate::rust_type::{split_bounds, split_commas};
use crate::source::{Source, Span};
use crate::syntax::ast::{DeclarationKind, File, Text};
use crate::text::{enumeration, has_word, word_length, word_offsets};

/// How the LR automaton is built.
///
/// ```
/// use lrgen::{Algorithm, Builder};
/// # let folder = std::env::temp_dir().join(format!("lrgen-algorithm-{}", std::process::id()));
/// # std::fs::create_dir_all(&folder)?;
/// // After an 'x', the parser needs the next token to choose its move.
/// std::fs::write(folder.join("list.y"), "%%\nlist : 'x' | 'x' list ;")?;
/// let build = |it| Builder::new().algorithm(it).out_dir(&folder).build(folder.join("list.y"));
/// assert!(build(Algorithm::Lr0).is_err());
/// assert!(build(Algorithm::Slr).is_ok());
/// # std::fs::remove_dir_all(&folder)?;
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// LR(0): a completed item reduces on every token.
    Lr0,
    /// SLR(1): it reduces on FOLLOW of its left side.
    Slr,
    /// LALR(1), which yacc and Bison build.
    Lalr,
    /// IELR(1): LALR(1), with a state split wherever merging would change an action.
    #[default]
    Ielr,
    /// Canonical LR(1).
    Canonical,
}

impl Algorithm {
    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Lr0 => "LR(0)",
            Self::Slr => "SLR(1)",
            Self::Lalr => "LALR(1)",
            Self::Ielr => "IELR(1)",
            Self::Canonical => "canonical LR(1)",
        }
    }
}

/// Which states reduce on tokens that they have no action for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DefaultReductions {
    Most,
    /// Those whose only action is one reduction.
    Consistent,
    None,
}

/// How the generated parser finds its moves. Both back ends give the same results.
///
/// ```
/// # let folder = std::env::temp_dir().join(format!("lrgen-backend-{}", std::process::id()));
/// # std::fs::create_dir_all(&folder)?;
/// # std::fs::write(folder.join("list.y"), "%%\nlist : 'x' | list ',' 'x' ;")?;
/// let builder = lrgen::Builder::new().backend(lrgen::Backend::Tables).out_dir(&folder);
/// builder.build(folder.join("list.y"))?;
/// assert!(!std::fs::read_to_string(folder.join("list.rs"))?.contains("Direct code"));
/// # std::fs::remove_dir_all(&folder)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// Direct code for a grammar that is small enough for it, and else tables.
    #[default]
    Automatic,
    /// By the packed tables: the least code, and the quickest to compile.
    Tables,
    /// By code for each state: the fastest. Error recovery still goes by the tables.
    Direct,
}

/// The most tokens of lookahead that a grammar may ask for.
pub const MAX_LOOKAHEAD: u32 = 8;

/// `%parse-param {name: Type}`
#[derive(Clone)]
pub struct Parameter {
    pub name: String,
    pub ty: Type,
}

#[derive(Clone, Default)]
pub struct Settings {
    pub algorithm: Algorithm,
    pub default_reductions: Option<DefaultReductions>,
    pub keeps_unreachable_states: bool,
    pub has_no_default_precedence: bool,
    pub expectations: Vec<Expectation>,
    pub is_glr: bool,
    /// `%define lr.lookahead`, and where it stands.
    pub lookahead: Option<(usize, Span)>,
    /// Where `%define api.prefix-parser` stands.
    pub prefix_parser: Option<Span>,
    /// Where `%define api.tree` stands.
    pub tree: Option<Span>,
    /// Where `%define api.tree.typed` stands.
    pub typed_tree: Option<Span>,
    pub backend: Backend,
    pub max_depth: Option<usize>,
    pub max_errors: Option<usize>,
    pub max_forest: Option<usize>,
    pub max_modes: Option<usize>,
    pub start_mode: Option<Text>,
    /// Where `%define api.input bytes` stands.
    pub bytes: Option<Span>,
    /// The path of the user's function that makes the tokens, or of one that changes them.
    pub token_source: Option<Text>,
    pub token_filter: Option<Text>,
    /// The type of the errors of the user's lexer.
    pub token_error: Option<Type>,
    pub has_no_repair: bool,
    pub error_type: Option<Type>,
    pub parameters: Vec<Parameter>,
    /// Each with its bounds.
    pub generics: Vec<String>,
    /// The parts of their where clause.
    pub predicates: Vec<String>,
    pub prologues: Vec<Span>,
    pub epilogues: Vec<Span>,
}

pub const VARIABLES: [&str; 19] = [
    "lex.max-depth",
    "lex.start",
    "api.input",
    "api.token.error",
    "api.token.filter",
    "api.token.source",
    "api.prefix-parser",
    "lr.lookahead",
    "lr.type",
    "lr.default-reduction",
    "lr.keep-unreachable-state",
    "api.error.type",
    "api.tree",
    "api.tree.typed",
    "parse.backend",
    "parse.max-depth",
    "parse.max-errors",
    "parse.max-forest",
    "parse.repair",
];

impl Settings {
    pub(super) fn read(file: &File, source: &Source, diagnostics: &mut Diagnostics) -> Self {
        let mut settings = Self { epilogues: file.epilogues.clone(), ..Self::default() };
        let mut foreign: Vec<(String, Span)> = Vec::new();
        let mut defined: Vec<(&Text, Option<&str>)> = Vec::new();
        for declaration in &file.declarations {
            match &declaration.kind {
                DeclarationKind::Prologue(code) => settings.prologues.push(*code),
                DeclarationKind::Expect(expectation) => {
                    settings.expectations.retain(|it| it.kind != expectation.kind);
                    settings.expectations.push(*expectation);
                }
                DeclarationKind::DefaultPrecedence(is_on) => {
                    settings.has_no_default_precedence = !is_on
                }
                DeclarationKind::Glr => settings.is_glr = true,
                DeclarationKind::Generics(list) => settings.add_generics(list, diagnostics),
                DeclarationKind::Parameters(lists) => {
                    for list in lists.iter() {
                        settings.add_parameters(list, diagnostics);
                    }
                }
                DeclarationKind::Foreign => {
                    let keyword = source.slice(declaration.keyword);
                    if keyword.starts_with("%initial") {
                        let warning =
                            Diagnostic::warning(declaration.keyword, "this code never runs");
                        let help = "run it before you call the parser";
                        diagnostics.push(warning.help(help).concerning(Concern::Rust));
                    }
                    foreign.push((keyword.to_owned(), declaration.keyword));
                }
                DeclarationKind::Define { name, value } => {
                    match settings.define(name, value.as_ref()) {
                        Ok(true) => {
                            let value = value.as_ref().map(|it| it.text.as_str());
                            match defined.iter().find(|it| it.0.text == name.text) {
                                Some((first, earlier)) if *earlier != value => diagnostics.push(
                                    Diagnostic::error(
                                        name.span,
                                        format!("`{}` is defined twice", name.text),
                                    )
                                    .label(first.span, "first here"),
                                ),
                                Some(_) => {}
                                None => defined.push((name, value)),
                            }
                        }
                        Ok(false) if name.text == "parse.lac" => diagnostics.push(no_lac(name)),
                        Ok(false) if is_bisons(&name.text) => {
                            foreign.push((format!("%define {}", name.text), name.span));
                        }
                        // It may be for a skeleton of the author's, and is no reason not to show the tables.
                        Ok(false) => diagnostics.push(unknown(name).concerning(Concern::Rust)),
                        // A grammar in another language may have its own use for the name.
                        Err(error) if !shapes_tables(&name.text) => {
                            let is_rust = file.language.may_be_rust();
                            diagnostics.push(if is_rust {
                                error
                            } else {
                                error.concerning(Concern::Rust)
                            });
                        }
                        Err(error) => diagnostics.push(error),
                    }
                }
                _ => {}
            }
        }
        settings.tree = settings.tree.or(settings.typed_tree);
        let has_modes =
            file.declarations.iter().any(|it| matches!(it.kind, DeclarationKind::Mode(_)));
        if !file.language.may_be_rust() && !has_modes {
            settings.start_mode = None;
        }
        if let Some(&(_, first)) = foreign.first() {
            let names = crate::index::distinct(foreign.iter().map(|(name, _)| format!("`{name}`")));
            let message = format!(
                "directives that only shape Bison's output have no effect: {}",
                enumeration(&names)
            );
            diagnostics.push(Diagnostic::new(Severity::Note, message).label(first, ""));
        }
        settings
    }

    /// Whether `name` is one of lrgen's variables.
    #[cfg(feature = "cli")]
    pub fn knows(name: &Text, value: Option<&Text>) -> bool {
        Self::default().define(name, value) != Ok(false)
    }

    fn add_generics(&mut self, list: &Text, diagnostics: &mut Diagnostics) {
        let keyword = word_offsets(&list.text, "where").next().unwrap_or(list.text.len());
        let (parameters, clause) = list.text.split_at(keyword);
        for parameter in split_commas(parameters) {
            let name = parameter.strip_prefix("const ").unwrap_or(parameter).trim_start();
            let name = name.strip_prefix('\'').unwrap_or(name);
            let rest = name[word_length(name)..].trim_start();
            if word_length(name) == 0 || !(rest.is_empty() || rest.starts_with(':')) {
                let message =
                    format!("expected a parameter such as `T: Trait`, found `{parameter}`");
                diagnostics.push(Diagnostic::error(list.span, message).concerning(Concern::Rust));
            }
            self.generics.push(parameter.to_owned());
        }
        for predicate in split_commas(clause.strip_prefix("where").unwrap_or_default()) {
            if split_bounds(predicate).is_none() || has_word(predicate, "where") {
                let message =
                    format!("expected a bound such as `T::Item: Trait`, found `{predicate}`");
                diagnostics.push(Diagnostic::error(list.span, message).concerning(Concern::Rust));
            }
            self.predicates.push(predicate.to_owned());
        }
    }

    fn add_parameters(&mut self, list: &Text, diagnostics: &mut Diagnostics) {
        for parameter in split_commas(&list.text) {
            let (name, rest) = parameter.split_at(word_length(parameter));
            let ty = rest.trim_start().strip_prefix(':').filter(|it| !it.starts_with(':'));
            let problem = match ty.map(str::trim).filter(|ty| !ty.is_empty() && !name.is_empty()) {
                None => format!("expected `name: Type`, found `{parameter}`"),
                Some(_) if self.parameters.iter().any(|it| it.name == name) => {
                    format!("there are two parameters named `{name}`")
                }
                Some(ty) => {
                    let ty = Type::new(ty, list.span);
                    self.parameters.push(Parameter { name: name.to_owned(), ty });
                    continue;
                }
            };
            diagnostics.push(Diagnostic::error(list.span, problem).concerning(Concern::Rust));
        }
    }

    /// Returns `false` for a variable that is not lrgen's, nor spelled much like one.
    fn define(&mut self, name: &Text, value: Option<&Text>) -> Result<bool, Diagnostic> {
        let definition = Define { name, value };
        // Bison still reads the older spellings.
        match name.text.replace('_', "-").as_str() {
            "lr.type" => {
                self.algorithm = definition.choice(&[
                    ("lr0", Algorithm::Lr0),
                    ("slr", Algorithm::Slr),
                    ("lalr", Algorithm::Lalr),
                    ("ielr", Algorithm::Ielr),
                    ("canonical", Algorithm::Canonical),
                    ("canonical-lr", Algorithm::Canonical),
                ])?;
            }
            "lr.default-reduction" | "lr.default-reductions" => {
                self.default_reductions = Some(definition.choice(&[
                    ("most", DefaultReductions::Most),
                    ("consistent", DefaultReductions::Consistent),
                    ("accepting", DefaultReductions::None),
                ])?);
            }
            "lr.keep-unreachable-state" | "lr.keep-unreachable-states" => {
                self.keeps_unreachable_states = definition.flag()?;
            }
            "lr.lookahead" => self.lookahead = Some((definition.number(MAX_LOOKAHEAD)?, name.span)),
            "api.prefix-parser" => self.prefix_parser = definition.flag()?.then_some(name.span),
            "api.tree" => self.tree = definition.flag()?.then_some(name.span),
            "api.tree.typed" => self.typed_tree = definition.flag()?.then_some(name.span),
            "api.error.type" => {
                self.error_type = Some(Type::written(definition.text("a type in braces")?))
            }
            "api.token.error" => {
                self.token_error = Some(Type::written(definition.text("a type in braces")?))
            }
            "api.token.source" => {
                self.token_source = Some(definition.text("a function in braces")?.clone())
            }
            "api.token.filter" => {
                self.token_filter = Some(definition.text("a function in braces")?.clone())
            }
            "api.input" => {
                self.bytes = definition.choice(&[("str", None), ("bytes", Some(name.span))])?
            }
            "lex.start" => self.start_mode = Some(definition.text("a mode's name")?.clone()),
            "lex.max-depth" => self.max_modes = Some(definition.number(u32::MAX)?),
            "parse.backend" => {
                self.backend = definition.choice(&[
                    ("auto", Backend::Automatic),
                    ("tables", Backend::Tables),
                    ("direct", Backend::Direct),
                ])?;
            }
            "parse.max-depth" => self.max_depth = Some(definition.number(u32::MAX)?),
            "parse.max-errors" => self.max_errors = Some(definition.number(u32::MAX)?),
            // A part takes up to four words, which are numbered in 32 bits.
            "parse.max-forest" => self.max_forest = Some(definition.number(1_000_000_000)?),
            // Grammars of earlier releases raise a limit with it that is gone.
            "lex.max-states" => _ = definition.number(1_000_000)?,
            "parse.repair" => self.has_no_repair = !definition.flag()?,
            other
                if other.starts_with("lr.")
                    || crate::text::closest(other, VARIABLES)
                        .is_some_and(|_| !is_bisons(other)) =>
            {
                return Err(unknown(name));
            }
            _ => return Ok(false),
        }
        Ok(true)
    }
}

/// Whether `name` is one of Bison's own variables for its tables, or a misspelling of one.
fn shapes_tables(name: &str) -> bool {
    name.starts_with("lr.") && name != "lr.lookahead"
}

fn no_lac(name: &Text) -> Diagnostic {
    Diagnostic::new(Severity::Note, "`%define parse.lac` has no effect")
        .label(name.span, "")
        .note("expected tokens are always exact, but default reductions may run actions before an error is found")
        .help("to find errors before any such reduction, use `%define lr.type canonical` and `%define lr.default-reduction consistent`")
}

fn unknown(name: &Text) -> Diagnostic {
    let error = Diagnostic::error(name.span, format!("unknown variable `{}`", name.text));
    error.suggest(&name.text.replace('_', "-"), VARIABLES)
}

/// Whether `name` is a variable that shapes Bison's output, by a present or an older spelling. Any
/// other name is refused, so that lrgen can give it a meaning.
fn is_bisons(name: &str) -> bool {
    const NAMES: &str = "abstract annotations api.filename.type api.header.include \
        api.location.file api.location.include api.location.type api.namespace api.package \
        api.parser.abstract api.parser.annotations api.parser.class api.parser.extends \
        api.parser.final api.parser.implements api.parser.public api.parser.strictfp \
        api.position.type api.prefix api.pure api.push-pull api.symbol.prefix \
        api.token.constructor api.token.prefix api.token.raw api.tokens.prefix \
        api.value.automove api.value.type api.value.union.name cex.timeout extends filename-type \
        final global-tokens-and-yystype implements init-throws lex-symbol lex-throws \
        location-type namespace package parse.assert parse.error parse.lac \
        parse.lac.es-capacity-initial parse.lac.memory-trace parse.trace parser-class-name \
        position-type public strictfp stype throws tool.xsltproc variant \
        define-location-comparison locations posix token-ctor";
    let name = name.replace('_', "-");
    NAMES.split(' ').any(|known| known == name)
}

struct Define<'a> {
    name: &'a Text,
    value: Option<&'a Text>,
}

impl Define<'_> {
    fn choice<T: Copy>(&self, choices: &[(&str, T)]) -> Result<T, Diagnostic> {
        let mut words = Vec::new();
        for &(word, choice) in choices {
            if self.value.is_some_and(|it| it.text == word) {
                return Ok(choice);
            }
            words.push(format!("`{word}`"));
        }
        Err(self.needs(&format!("one of {}", enumeration(&words))))
    }

    fn text(&self, what: &str) -> Result<&Text, Diagnostic> {
        self.value.filter(|it| !it.text.is_empty()).ok_or_else(|| self.needs(what))
    }

    fn flag(&self) -> Result<bool, Diagnostic> {
        match self.value {
            Some(value) if !value.text.is_empty() => {
                self.choice(&[("true", true), ("false", false)])
            }
            _ => Ok(true),
        }
    }

    fn number(&self, most: u32) -> Result<usize, Diagnostic> {
        let number = self.value.and_then(|it| it.text.replace('_', "").parse().ok());
        let positive = number.filter(|it| (1..=most).contains(it)).map(|it| it as usize);
        positive.ok_or_else(|| self.needs(&format!("a number from 1 to {most}")))
    }

    fn needs(&self, what: &str) -> Diagnostic {
        Diagnostic::error(
            self.value.unwrap_or(self.name).span,
            format!("`{}` takes {what}", self.name.text),
        )
    }
}
