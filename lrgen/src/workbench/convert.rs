//! Edits a Bison, goyacc or grmtools file into a grammar that builds as a
//! recogniser. The layout and the comments stay, and code and types become comments.

use super::flex::{self, OldCode};
use crate::analysis::{self, Analysis, Overrides};
use crate::diagnostic::{Concern, Diagnostic, Diagnostics};
use crate::emit::identifiers::is_free_function_name;
use crate::grammar::{Algorithm, Settings};
use crate::source::{MARK, Source, Span};
use crate::syntax::ast::{
    Alternative, Declaration, DeclarationKind, Element, ElementKind, File, Spelling, Symbol, Text,
};
use crate::syntax::{self, Dialect};
use crate::text::{is_word_character, one_line};
use std::collections::{BTreeMap, HashSet};

pub struct Conversion {
    /// `None` after errors.
    pub text: Option<String>,
    /// The edited file with each line where it was. If there is one, the diagnostics point into it.
    pub checked: Option<Source>,
}

#[derive(Default)]
pub struct Options<'a> {
    pub algorithm: Option<Algorithm>,
    pub old_code: OldCode,
    /// A flex file, and where to put what is said about it.
    pub lexer: Option<(&'a Source, &'a mut Diagnostics)>,
}

pub fn convert(
    source: &Source,
    Options { algorithm, old_code, lexer }: Options,
    diagnostics: &mut Diagnostics,
) -> Conversion {
    let Some((file, dialect)) = read(source, diagnostics) else {
        return Conversion { text: None, checked: None };
    };
    let mut editor = Editor {
        source,
        dialect,
        old_code,
        edits: BTreeMap::new(),
        names: HashSet::new(),
        quoted: Vec::new(),
        mergers: Vec::new(),
        losses: Vec::new(),
    };
    editor.file(&file);
    let declarations = editor.apply(Span::new(0, file.separator));
    let rules = editor.apply(Span::new(file.separator, source.text.len()));
    let mut added = Vec::new();
    if !editor.quoted.is_empty() {
        added.push(format!("%token {}", editor.quoted.join(" ")));
    }

    // It is checked as a build would check it.
    let checked = Source::decode(
        source.path(),
        format!("{declarations}{} {rules}", added.concat()).as_bytes(),
    );
    let overrides = Overrides { algorithm, backend: None };
    let grammar = analysis::read(&checked, Dialect::Yacc, overrides, diagnostics);
    diagnostics.limit_to(Concern::Rust);
    let grammar = grammar.filter(|_| !diagnostics.has_errors());
    let Some(analysis) = grammar.and_then(|grammar| Analysis::new(grammar, diagnostics)) else {
        return Conversion { text: None, checked: Some(checked) };
    };
    for &span in &editor.losses {
        let line = checked.line_span(source.line(span.start));
        let warning = Diagnostic::warning(line, "this semantic predicate is a comment now");
        diagnostics.push(warning.note(
            "the readings that it ruled out are accepted, and may make some input ambiguous",
        ));
    }
    added.extend(expectations(&analysis));
    added.extend(editor.merge_functions());
    if let Some(algorithm) = algorithm.filter(|_| defined(&file, "lr.type").is_none()) {
        added.push(format!("%define lr.type {}", format!("{algorithm:?}").to_lowercase()));
    }
    if let Some((scanner, diagnostics)) = lexer {
        let prefix = defined(&file, "api.token.prefix").unwrap_or_default();
        let Some(lines) =
            flex::declarations(scanner, &analysis.grammar, prefix, old_code, diagnostics)
        else {
            return Conversion { text: None, checked: Some(checked) };
        };
        added.extend(lines);
    }
    let fate = if old_code == OldCode::Drop { "left out" } else { "comments now" };
    let name = one_line(source.file_name());
    let title = format!("// Converted by lrgen from {name}. Its code and types are {fate}.");
    let added: String = added.iter().map(|line| format!("{line}\n")).collect();
    Conversion {
        text: Some(tidied(format!("{title}\n{declarations}{added}{rules}"))),
        checked: Some(checked),
    }
}

fn defined<'a>(file: &'a File, variable: &str) -> Option<&'a str> {
    file.declarations.iter().find_map(|declaration| match &declaration.kind {
        DeclarationKind::Define { name, value } if name.text == variable => {
            Some(value.as_ref()?.text.as_str())
        }
        _ => None,
    })
}

/// Stands for each line of code that is dropped, until the result has been checked with every line in
/// its place. It is a comment that no author writes.
const DROPPED: &str = "/*\0*/";

/// `text` without [`DROPPED`], and without the lines that held nothing else.
fn tidied(text: String) -> String {
    if !text.contains(DROPPED) {
        return text;
    }
    let mut tidy = String::new();
    for line in text.lines() {
        let rest = line.replace(&format!(" {DROPPED}"), "").replace(DROPPED, "");
        if !line.contains(DROPPED) || !rest.trim().is_empty() {
            tidy += &format!("{}\n", rest.trim_end());
        }
    }
    tidy
}

/// Reads the file as Bison's, or else as grmtools'. Errors are those of the dialect that it looks like.
fn read(source: &Source, diagnostics: &mut Diagnostics) -> Option<(File, Dialect)> {
    if !analysis::check_size(source, diagnostics) {
        return None;
    }
    let looks_grmtools = source.text.lines().any(|line| {
        let arrow =
            line.split_once("->").filter(|(name, _)| name.trim().chars().all(is_word_character));
        arrow.is_some_and(|(_, rest)| rest.trim_end().ends_with(':'))
            || line.starts_with("%grmtools")
    });
    for dialect in [Dialect::Yacc, Dialect::Grmtools] {
        let file = syntax::parse(source, dialect, &mut Diagnostics::default());
        if !file.has_errors {
            return Some((file, dialect));
        }
    }
    syntax::parse(
        source,
        if looks_grmtools { Dialect::Grmtools } else { Dialect::Yacc },
        diagnostics,
    );
    None
}

/// The lines that let the grammar build in spite of its conflicts, if it needs any.
fn expectations(analysis: &Analysis) -> Option<String> {
    let mut mismatches = Diagnostics::default();
    let unexpected = analysis.table.unexpected_conflicts(&analysis.grammar, &mut mismatches);
    if unexpected.is_empty() && !mismatches.has_errors() {
        return None;
    }
    let counts = analysis.table.counts_by_core();
    let reason =
        "// Bison only warns of conflicts. Without these two lines, `lrgen check` explains them.";
    Some(format!("{reason}\n%expect {}\n%expect-rr {}", counts.shift_reduce, counts.reduce_reduce))
}

struct Editor<'a> {
    source: &'a Source,
    dialect: Dialect,
    old_code: OldCode,
    /// What replaces each span. No two overlap.
    edits: BTreeMap<Span, String>,
    /// The names of the rules.
    names: HashSet<&'a str>,
    /// grmtools' tokens, which it names in quotes and need not declare.
    quoted: Vec<String>,
    /// The functions that `%merge` names, as they were written.
    mergers: Vec<String>,
    /// What is dropped though it changes the language.
    losses: Vec<Span>,
}

impl<'a> Editor<'a> {
    fn file(&mut self, file: &'a File) {
        self.names =
            file.definitions.iter().map(|definition| definition.name.text.as_str()).collect();
        for declaration in &file.declarations {
            self.declaration(declaration);
        }
        for definition in &file.definitions {
            if let Some(arrow) = definition.arrow {
                self.comment_out(arrow);
            }
            for alternative in &definition.alternatives {
                self.alternative(alternative);
            }
        }
        for &epilogue in &file.epilogues {
            self.comment_out(epilogue);
        }
    }

    fn declaration(&mut self, declaration: &Declaration) {
        match &declaration.kind {
            DeclarationKind::Tokens(tokens) | DeclarationKind::Precedence(_, tokens)
                if !tokens.is_empty() =>
            {
                for token in tokens {
                    self.symbol(&token.symbol);
                    if let Some(tag) = &token.tag {
                        self.comment_out(tag.span);
                    }
                    if let Some(code) = &token.conversion {
                        self.comment_out(Span::new(code.span.start - 1, code.span.end + 1));
                    }
                }
            }
            DeclarationKind::Types { symbols, .. } => {
                // goyacc's display names are lrgen's too.
                let has_names =
                    symbols.iter().any(|it| matches!(it.symbol.spelling, Spelling::String(_)));
                let is_nterm = self.source.slice(declaration.keyword) == "%nterm";
                if has_names || (is_nterm && !symbols.is_empty()) {
                    for tag in symbols.iter().filter_map(|it| it.tag.as_ref()) {
                        self.comment_out(tag.span);
                    }
                } else {
                    self.comment_out(declaration.span);
                }
            }
            DeclarationKind::Define { name, value }
                if Settings::knows(name, value.as_ref())
                    && name.text != "api.error.type"
                    && !name.text.starts_with("api.token.") => {}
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
        self.annotations(alternative);
        alternative.walk(&mut |element| self.element(element));
        // Without a final action, one before it would no longer be a mid-rule action.
        if let (OldCode::Drop, (before, Some(_))) = (self.old_code, alternative.split())
            && !before.last().is_some_and(Element::has_code)
            && let Some(action) = alternative.elements.last()
        {
            let inside = Span::new(action.span.start, 0)..Span::new(action.span.end, 0);
            for span in Vec::from_iter(self.edits.range(inside).map(|it| *it.0)) {
                self.edits.remove(&span);
            }
            self.comment_out(action.span);
        }
    }

    fn annotations(&mut self, alternative: &Alternative) {
        if let Some(token) = &alternative.precedence {
            self.symbol(token);
        }
        let Some(Text { text, span }) = &alternative.merge else { return };
        if !self.mergers.contains(text) {
            self.mergers.push(text.clone());
        }
        self.edits.insert(*span, format!("%merge <{}>", self.merger_name(text)));
    }

    fn merger_name(&self, written: &str) -> String {
        if is_free_function_name(written) {
            return written.to_owned();
        }
        format!("lr_merge_{}", self.mergers.iter().take_while(|&it| it != written).count() + 1)
    }

    /// Without its `%merge` functions, the grammar would refuse the input that they are for.
    fn merge_functions(&self) -> Option<String> {
        let function = |name: &String| {
            format!(
                "#[allow(non_snake_case)]\nfn {}((): (), (): ()) {{}}\n",
                self.merger_name(name)
            )
        };
        let functions: String = self.mergers.iter().map(function).collect();
        let reason = "// The readings that `%merge` joins have no values yet.";
        (!functions.is_empty()).then(|| format!("%{{\n{reason}\n{functions}%}}"))
    }

    /// The braces stay, as a mid-rule action changes the tables.
    fn element(&mut self, element: &Element) {
        if let Some(tag) = &element.tag {
            self.comment_out(tag.span);
        }
        match &element.kind {
            ElementKind::Symbol(symbol) => self.symbol(symbol),
            ElementKind::Action(code) => self.comment_out(code.span),
            ElementKind::Predicate => {
                self.losses.push(element.span);
                let comment = self.replacement(self.source.slice(element.span));
                self.edits.insert(element.span, format!("{{ {comment} }}"));
            }
            ElementKind::Group(alternatives) => {
                for alternative in alternatives {
                    self.annotations(alternative);
                }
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
        let is_name = text.starts_with(|it: char| it.is_ascii_alphabetic())
            && text.chars().all(is_word_character);
        let spelling = match text.clone() {
            text if is_name && text != "error" && !self.names.contains(text.as_str()) => {
                if !self.quoted.contains(&text) {
                    self.quoted.push(text.clone());
                }
                Spelling::Name(text)
            }
            text if text.chars().count() == 1 => Spelling::Character(text),
            text => Spelling::String(text),
        };
        self.edits.insert(symbol.span, spelling.to_string());
    }

    fn comment_out(&mut self, span: Span) {
        let text = self.source.slice(span);
        let start = span.start + text.len() - text.trim_start().len();
        if !text.trim().is_empty() {
            self.edits
                .insert(Span::new(start, start + text.trim().len()), self.replacement(text.trim()));
        }
    }

    fn replacement(&self, code: &str) -> String {
        match self.old_code {
            OldCode::Comment => commented(code),
            OldCode::Drop => vec![DROPPED; code.split('\n').count()].join("\n"),
        }
    }

    fn apply(&self, part: Span) -> String {
        let (mut text, mut copied) = (String::new(), part.start);
        for (span, replacement) in self.edits.iter().filter(|(span, _)| part.contains(span.start)) {
            text += &self.source.text[copied..span.start];
            text += replacement;
            copied = span.end;
        }
        text += &self.source.text[copied..part.end];
        // A title goes before the text, and all lines are to end alike.
        text.trim_start_matches(MARK).replace("\r\n", "\n")
    }
}

/// `code` as comments on as many lines, each of which holds in Rust, in C and among the rules.
fn commented(code: &str) -> String {
    let lines: Vec<&str> = code.split('\n').collect();
    let line = |(index, line): (usize, &&str)| -> String {
        let (indent, rest) = line.split_at(line.len() - line.trim_start().len());
        if rest.is_empty() {
            String::new()
        } else if index + 1 < lines.len() {
            format!("{indent}// {rest}")
        } else {
            // Something may follow the last line.
            format!("{indent}/* {} */", rest.replace("*/", "* /").replace("/*", "/ *"))
        }
    };
    lines.iter().enumerate().map(line).collect::<Vec<String>>().join("\n")
}
