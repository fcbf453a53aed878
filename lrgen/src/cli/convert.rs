//! `lrgen convert`: edits a Bison, goyacc or grmtools file into a grammar that builds as a
//! recogniser. The layout and the comments stay, and code and types become comments.

use super::Session;
use crate::analysis::Analysis;
use crate::diagnostic::{Concern, Diagnostics};
use crate::grammar::Settings;
use crate::source::{MAX_FILE_BYTES, Source, Span};
use crate::syntax::ast::{
    Alternative, Declaration, DeclarationKind, Element, ElementKind, File, Spelling, Symbol,
};
use crate::syntax::{self, Dialect};
use crate::text::{is_word_character, one_line};
use std::collections::{BTreeMap, HashSet};

pub fn convert(session: &mut Session) -> Option<String> {
    let source: &Source = &session.source;
    if source.size > MAX_FILE_BYTES {
        return session.read().and(None);
    }
    // Errors are reported for the dialect that the file looks like.
    let looks_grmtools: bool = source.text.lines().any(|line| {
        let arrow =
            line.split_once("->").filter(|(name, _)| name.trim().chars().all(is_word_character));
        arrow.is_some_and(|(_, rest)| rest.trim_end().ends_with(':'))
            || line.starts_with("%grmtools")
    });
    let attempt = |dialect: Dialect| {
        let mut found = Diagnostics::default();
        syntax::parse(source, dialect, &mut found).map(|file| (file, dialect)).ok_or(found)
    };
    let (file, dialect): (File, Dialect) = attempt(Dialect::Yacc)
        .or_else(|as_yacc| {
            attempt(Dialect::Grmtools).map_err(|found| if looks_grmtools { found } else { as_yacc })
        })
        .map_err(|found| session.diagnostics.append(found))
        .ok()?;

    let mut editor = Editor {
        source,
        dialect,
        edits: BTreeMap::new(),
        names: HashSet::new(),
        quoted: Vec::new(),
    };
    editor.file(&file);
    let declarations: String = editor.apply(Span::new(0, file.separator));
    let rules: String = editor.apply(Span::new(file.separator, source.text.len()));
    let tokens: String = if editor.quoted.is_empty() {
        String::new()
    } else {
        format!("%token {} ", editor.quoted.join(" "))
    };
    let title: String = format!(
        "// Converted by lrgen from {}. Its code and types are comments now.",
        one_line(source.file_name())
    );

    // It is checked as a build would check it, with each line where it was.
    session.source =
        Source::decode(&source.path, format!("{declarations}{tokens}{rules}").as_bytes());
    let analysis: Analysis =
        session.grammar(Concern::Rust).and_then(|grammar| session.analyse(grammar))?;
    let mut added: Vec<String> =
        Vec::from_iter((!tokens.is_empty()).then(|| tokens.trim_end().to_owned()));
    let mut mismatches = Diagnostics::default();
    if !analysis.table.unexpected_conflicts(&analysis.grammar, &mut mismatches).is_empty()
        || mismatches.has_errors()
    {
        let counts = analysis.table.counts_by_core();
        added.push("// Bison only warns of conflicts. Without these two lines, `lrgen check` explains them.".to_owned());
        added.push(format!("%expect {}\n%expect-rr {}", counts.shift_reduce, counts.reduce_reduce));
    }
    let method = session.method.and_then(|it| clap::ValueEnum::to_possible_value(&it));
    added.extend(
        method
            .filter(|_| !declarations.contains("lr.type"))
            .map(|it| format!("%define lr.type {}", it.get_name())),
    );
    Some(format!(
        "{title}\n{declarations}{}{rules}",
        added.iter().map(|line| format!("{line}\n")).collect::<String>()
    ))
}

struct Editor<'a> {
    source: &'a Source,
    dialect: Dialect,
    /// What replaces each span. No two overlap.
    edits: BTreeMap<Span, String>,
    /// The names of the rules.
    names: HashSet<&'a str>,
    /// grmtools' tokens, which it names in quotes and need not declare.
    quoted: Vec<String>,
}

impl<'a> Editor<'a> {
    fn file(&mut self, file: &'a File) {
        self.names =
            file.definitions.iter().map(|definition| definition.name.text.as_str()).collect();
        file.declarations.iter().for_each(|declaration| self.declaration(declaration));
        for definition in &file.definitions {
            definition.arrow.into_iter().for_each(|arrow| self.comment_out(arrow));
            definition.alternatives.iter().for_each(|alternative| self.alternative(alternative));
        }
        file.epilogue.into_iter().for_each(|epilogue| self.comment_out(epilogue));
    }

    fn declaration(&mut self, declaration: &Declaration) {
        match &declaration.kind {
            DeclarationKind::Tokens(tokens) | DeclarationKind::Precedence(_, tokens)
                if !tokens.is_empty() =>
            {
                for token in tokens {
                    self.symbol(&token.symbol);
                    token.tag.iter().for_each(|tag| self.comment_out(tag.span));
                    token.conversion.iter().for_each(|code| {
                        self.comment_out(Span::new(code.span.start - 1, code.span.end + 1))
                    });
                }
            }
            DeclarationKind::Types { symbols, .. } => {
                // goyacc's display names are lrgen's too.
                let has_names =
                    symbols.iter().any(|it| matches!(it.symbol.spelling, Spelling::String(_)));
                match has_names
                    || self.source.slice(declaration.keyword) == "%nterm" && !symbols.is_empty()
                {
                    true => symbols
                        .iter()
                        .filter_map(|it| it.tag.as_ref())
                        .for_each(|tag| self.comment_out(tag.span)),
                    false => self.comment_out(declaration.span),
                }
            }
            DeclarationKind::Define { name, value }
                if Settings::knows(name, value.as_ref()) && name.text != "api.error.type" => {}
            DeclarationKind::Glr => {
                _ = self.edits.insert(declaration.span, "%glr-parser".to_owned())
            }
            DeclarationKind::Prologue(_)
            | DeclarationKind::Tokens(_)
            | DeclarationKind::Precedence(..)
            | DeclarationKind::Define { .. }
            | DeclarationKind::Parameters(_)
            | DeclarationKind::Generics(_)
            | DeclarationKind::Lexer(_)
            | DeclarationKind::Reclassify { .. }
            | DeclarationKind::Placeholder(..)
            | DeclarationKind::Foreign => self.comment_out(declaration.span),
            _ => {}
        }
    }

    fn alternative(&mut self, alternative: &Alternative) {
        alternative.precedence.iter().for_each(|symbol| self.symbol(symbol));
        alternative.merge.iter().for_each(|merge| self.comment_out(merge.span));
        alternative.walk(&mut |element| self.element(element));
    }

    /// The braces stay, as a mid-rule action changes the tables.
    fn element(&mut self, element: &Element) {
        element.tag.iter().for_each(|tag| self.comment_out(tag.span));
        match &element.kind {
            ElementKind::Symbol(symbol) => self.symbol(symbol),
            ElementKind::Action(code) => self.comment_out(code.span),
            ElementKind::Predicate => {
                _ = self.edits.insert(
                    element.span,
                    format!("{{ {} }}", commented(self.source.slice(element.span))),
                )
            }
            _ => {}
        }
    }

    /// In grmtools `'INT'`, `"INT"` and `INT` are one token, and so are `'+'` and `"+"`.
    fn symbol(&mut self, symbol: &Symbol) {
        let (Dialect::Grmtools, Spelling::String(text) | Spelling::Character(text)) =
            (self.dialect, &symbol.spelling)
        else {
            return;
        };
        let is_name: bool = text.starts_with(|it: char| it.is_ascii_alphabetic())
            && text.chars().all(is_word_character);
        let spelling: Spelling = match text.clone() {
            text if is_name && text != "error" && !self.names.contains(text.as_str()) => {
                self.quoted.extend((!self.quoted.contains(&text)).then(|| text.clone()));
                Spelling::Name(text)
            }
            text if text.chars().count() == 1 => Spelling::Character(text),
            text => Spelling::String(text),
        };
        self.edits.insert(symbol.span, spelling.to_string());
    }

    fn comment_out(&mut self, span: Span) {
        let text: &str = self.source.slice(span);
        let start: usize = span.start + text.len() - text.trim_start().len();
        if !text.trim().is_empty() {
            self.edits.insert(Span::new(start, start + text.trim().len()), commented(text.trim()));
        }
    }

    fn apply(&self, part: Span) -> String {
        let (mut text, mut copied): (String, usize) = (String::new(), part.start);
        for (span, replacement) in self.edits.iter().filter(|(span, _)| part.contains(span.start)) {
            text += &self.source.text[copied..span.start];
            text += replacement;
            copied = span.end;
        }
        text + &self.source.text[copied..part.end]
    }
}

/// `code` as comments on as many lines, each of which holds in Rust, in C and among the rules.
fn commented(code: &str) -> String {
    let lines: Vec<&str> = code.split('\n').collect();
    let line = |(index, line): (usize, &&str)| -> String {
        let (indent, rest) = line.split_at(line.len() - line.trim_start().len());
        match () {
            () if rest.is_empty() => String::new(),
            () if index + 1 < lines.len() => format!("{indent}// {rest}"),
            // Something may follow the last line.
            () => format!("{indent}/* {} */", rest.replace("*/", "* /").replace("/*", "/ *")),
        }
    };
    lines.iter().enumerate().map(line).collect::<Vec<String>>().join("\n")
}
