//! The directives.

use super::Dialect;
use super::ast::*;
use super::cursor::{Cursor, Parsed};
use super::lexer::Kind;
use crate::diagnostic::Diagnostic;
use crate::lists::{CollectVec, List};
use crate::source::Span;

/// For suggestions, and for completion in an editor.
pub const DIRECTIVES: [&str; 29] = [
    "%include",
    "%token",
    "%mode",
    "%layout",
    "%external",
    "%type",
    "%nterm",
    "%left",
    "%right",
    "%nonassoc",
    "%precedence",
    "%start",
    "%expect",
    "%expect-rr",
    "%define",
    "%glr-parser",
    "%parse-param",
    "%generics",
    "%lexer",
    "%skip",
    "%pattern",
    "%ignore-case",
    "%fallback",
    "%reclassify",
    "%placeholder",
    "%error",
    "%binding",
    "%class",
    "%panic",
];

/// Bison's directives that change neither the language nor the tables.
const BISON_OUTPUT: [&str; 22] = [
    "debug",
    "defines",
    "destructor",
    "error-verbose",
    "file-prefix",
    "fixed-output-files",
    "header",
    "initial-action",
    "language",
    "lex-param",
    "locations",
    "name-prefix",
    "no-lines",
    "nondeterministic-parser",
    "output",
    "printer",
    "pure-parser",
    "require",
    "token-table",
    "union",
    "verbose",
    "yacc",
];

const GRMTOOLS: [&str; 6] =
    ["actiontype", "avoid-insert", "epp", "expect-unused", "grmtools", "parse-generics"];

impl Cursor<'_> {
    pub fn declaration(&mut self) -> Parsed<Declaration> {
        let first = self.peek().clone();
        let keyword = self.advance();
        let kind = match first {
            Kind::Directive(name) => self.directive(&name, keyword)?,
            Kind::Prologue(code) => DeclarationKind::Prologue(code.span),
            _ => return Err(Diagnostic::error(keyword, "expected a declaration")),
        };
        Ok(Declaration { kind, mode: None, keyword, span: keyword.to(self.previous()) })
    }

    fn directive(&mut self, name: &str, keyword: Span) -> Parsed<DeclarationKind> {
        use DeclarationKind as Declared;
        Ok(match name {
            "token" | "term" => Declared::Tokens(self.tokens()?),
            "left" => Declared::Precedence(Associativity::Left, self.operators()?),
            "right" => Declared::Precedence(Associativity::Right, self.operators()?),
            "nonassoc" | "binary" => {
                Declared::Precedence(Associativity::NonAssociative, self.operators()?)
            }
            "precedence" => Declared::Precedence(Associativity::Unstated, self.operators()?),
            "type" | "nterm" => {
                Declared::Types { symbols: self.types()?, are_nonterminals: name == "nterm" }
            }
            "start" => Declared::Start(self.several("a nonterminal", Self::name)?),
            "expect" | "expect-rr" => Declared::Expect(self.expectation(name, keyword)?),
            "define" => self.define()?,
            "default-prec" | "no-default-prec" => {
                Declared::DefaultPrecedence(name == "default-prec")
            }
            "include" => Declared::Include(self.require("a path in double quotes", Self::string)?),
            "glr-parser" => Declared::Glr,
            "skeleton" => {
                let is_glr = self.require("a string", Self::string)?.text.starts_with("glr");
                if is_glr { Declared::Glr } else { Declared::Foreign }
            }
            "code" => {
                self.name();
                Declared::Prologue(self.require("`{`", Self::code)?.span)
            }
            "parse-param" if self.dialect == Dialect::Grmtools => self.foreign(),
            "parse-param" | "param" => {
                Declared::Parameters(self.several("`{name: Type}`", Self::braced)?)
            }
            "generics" => Declared::Generics(self.require("`{'a, T: Trait}`", Self::braced)?),
            "lexer" => Declared::Lexer(
                self.require("the token type", |it| it.tag().or_else(|| it.braced()))?,
            ),
            "skip" => self.skip()?,
            "pattern" => Declared::Pattern {
                name: self.require("a name for the pattern", Self::any_name)?,
                regex: self.require(r#"a pattern such as r"[0-9]""#, Self::pattern)?,
            },
            "layout" => Declared::Layout(self.layout()?),
            "external" => Declared::External(self.external()?),
            "ignore-case" => {
                Declared::IgnoreCase(std::iter::from_fn(|| self.symbol()).collect_vec())
            }
            "fallback" => Declared::Fallback {
                identifier: self.require("the token to fall back to", Self::symbol)?,
                keywords: self.several("a keyword", Self::symbol)?,
            },
            "reclassify" => Declared::Reclassify {
                from: self.require("the token that the lexer gives", Self::symbol)?,
                to: self.require("the token that it may become", Self::symbol)?,
                condition: self.require("a condition in braces", Self::code)?,
            },
            "placeholder" => Declared::Placeholder(
                self.several("a symbol", Self::symbol)?,
                self.require("a value in braces", Self::code)?,
            ),
            "binding" => Declared::Binding(
                self.several("a token", Self::symbol)?,
                self.require("the binding powers in braces", Self::code)?,
            ),
            "error" => Declared::Entry(self.entry()?),
            "class" => Declared::Class(
                self.require("the name of the class in double quotes", Self::string)?,
                self.several("a token", Self::symbol)?,
            ),
            "panic" => Declared::Panic(self.several("a nonterminal", Self::symbol)?),
            "inline" => Declared::Inline(self.several("a nonterminal", Self::name)?),
            _ if BISON_OUTPUT.contains(&name) => self.foreign(),
            _ if GRMTOOLS.contains(&name) && self.dialect == Dialect::Grmtools => self.foreign(),
            _ if GRMTOOLS.contains(&name) => {
                let message =
                    format!("`{}` is a directive of grmtools", self.source.slice(keyword));
                let error = Diagnostic::error(keyword, message);
                return Err(
                    error.help("`lrgen convert` turns a grmtools file into an lrgen grammar")
                );
            }
            "prec" | "empty" | "dprec" | "merge" | "variant" => {
                return Err(Diagnostic::error(keyword, format!("`%{name}` belongs inside a rule")));
            }
            _ => {
                let error = Diagnostic::error(keyword, format!("unknown directive `%{name}`"));
                return Err(error.suggest(&format!("%{name}"), DIRECTIVES));
            }
        })
    }

    fn foreign(&mut self) -> DeclarationKind {
        while self.symbol().is_some()
            || self.code().is_some()
            || self.tag().is_some()
            || self.sign('=')
        {}
        DeclarationKind::Foreign
    }

    fn define(&mut self) -> Parsed<DeclarationKind> {
        let name = self.require("a variable's name", |it| it.name().or_else(|| it.string()))?;
        let number = |it: &mut Self| {
            it.number().map(|number| Text { text: number.to_string(), span: it.previous() })
        };
        let value = self
            .name()
            .or_else(|| self.string())
            .or_else(|| self.braced())
            .or_else(|| number(self));
        Ok(DeclarationKind::Define { name, value })
    }

    fn types(&mut self) -> Parsed<Vec<TypeDeclaration>> {
        self.tagged("a symbol", |cursor, symbol, tag| {
            Ok(TypeDeclaration { symbol, tag, arguments: cursor.arguments()?.unwrap_or_default() })
        })
    }

    fn entry(&mut self) -> Parsed<Entry> {
        let name = self.require("the entry's name", Self::name)?;
        let message = self.require("the entry's message in double quotes", Self::string)?.text;
        let mut entry = Entry {
            name,
            message,
            on: Vec::new(),
            at: Vec::new(),
            like: Vec::new(),
            remedy: Remedy::MessageOnly,
        };
        while let Some(word) = self.name() {
            let has_remedy = !matches!(entry.remedy, Remedy::MessageOnly);
            match word.text.as_str() {
                "on" => {
                    entry.on.push(self.require("a token", Self::symbol)?);
                    entry.on.push_all(std::iter::from_fn(|| {
                        if self.at_clause() { None } else { self.symbol() }
                    }));
                }
                "at" => entry.at.push(self.item()?),
                "like" => {
                    let text = |it: &mut Self| it.string().or_else(|| it.pattern());
                    entry.like.push(self.require("an example in double quotes", text)?);
                }
                "insert" | "replace" | "skip" if has_remedy => {
                    let message = "an entry has only one `insert`, `replace` or `skip`";
                    return Err(Diagnostic::error(word.span, message));
                }
                "insert" => entry.remedy = Remedy::Insert(self.require("a token", Self::symbol)?),
                "replace" => entry.remedy = Remedy::Replace(self.require("a token", Self::symbol)?),
                "skip" => entry.remedy = Remedy::Skip,
                other => {
                    let message = format!(
                        "expected `on`, `at`, `like`, `insert`, `replace` or `skip`, found `{other}`"
                    );
                    return Err(Diagnostic::error(word.span, message));
                }
            }
        }
        Ok(entry)
    }

    /// Whether the next word goes on with an entry. It may be a token's name too, as `skip` is in
    /// many small languages: it is the clause only where a clause fits.
    fn at_clause(&self) -> bool {
        let next = self.ahead(1);
        let has_more = matches!(next.kind, Kind::Name | Kind::Character(_) | Kind::String(_));
        if self.is_word("skip") {
            let is_example = self.source.slice(next.span) == "like" && !self.has_token("like");
            return !has_more || is_example || ["on", "at"].contains(&self.source.slice(next.span));
        }
        // These words are younger, so a grammar that has tokens of their names keeps its meaning.
        if let Some(word) = ["like", "replace"].into_iter().find(|word| self.is_word(word)) {
            return (has_more || matches!(next.kind, Kind::Pattern(_))) && !self.has_token(word);
        }
        has_more && ["on", "at", "insert"].iter().any(|word| self.is_word(word))
    }

    /// Whether a rule or a `%token` anywhere in the file has this name.
    fn has_token(&self, name: &str) -> bool {
        let mut is_in_entry = false;
        self.tokens.iter().any(|token| {
            match &token.kind {
                Kind::Directive(directive) => is_in_entry = directive == "error",
                Kind::Separator => is_in_entry = false,
                _ => {}
            }
            !is_in_entry
                && matches!(token.kind, Kind::Name)
                && self.source.slice(token.span) == name
        })
    }

    /// The `LHS:` of an item, if it has one.
    fn left_side(&mut self) -> Parsed<Option<Element>> {
        let start = self.position;
        let Some(name) = self.any_name() else { return Ok(None) };
        let lhs =
            self.symbol_or_call(Symbol { spelling: Spelling::Name(name.text), span: name.span })?;
        if self.sign(':') {
            return Ok(Some(lhs));
        }
        self.position = start;
        Ok(None)
    }

    fn item(&mut self) -> Parsed<Item> {
        let start = self.ahead(0).span;
        let lhs = self.left_side()?;
        let mut rhs = Vec::new();
        let mut dot = None;
        while !(dot.is_some() && self.at_clause()) {
            if dot.is_none() && (self.is_word(".") || matches!(self.peek(), Kind::Sign('•'))) {
                self.advance();
                dot = Some(rhs.len());
                continue;
            }
            if self.is_word("...") {
                self.advance();
                continue;
            }
            let Some(element) = self.element()? else { break };
            rhs.push(element);
        }
        if lhs.is_none() && rhs.is_empty() {
            return Err(self.expected("an item such as `expr: '(' expr . ')'`"));
        }
        let span = start.to(self.previous());
        let no_dot = || {
            Diagnostic::error(span, "this item has no dot")
                .help("write ` . ` where the parser stands")
        };
        Ok(Item { lhs, rhs, dot: dot.ok_or_else(no_dot)?, span })
    }
}
