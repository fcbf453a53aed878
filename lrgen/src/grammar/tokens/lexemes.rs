//! From the declarations of tokens to the lexemes of each mode.

use super::{Lexer, Maker, homes};
use crate::diagnostic::{Concern, Diagnostic};
use crate::grammar::{Builder, Grammar, SymbolId};
use crate::lexer::{self, Description, Lexeme, Matcher, Mode};
use crate::source::Span;
use crate::syntax::Language;
use crate::syntax::ast::{self, DeclarationKind, ElementKind, Pattern, Text};
use lrgen_runtime::__private::lex::{Effect, MAIN, ModeId};
use std::collections::HashSet;
use std::sync::Arc;

/// The most lexemes. With the terminals, they are numbered in 16 bits.
const MAX_LEXEMES: usize = 35_000;

/// A token or a `%skip`, as one line of the file declares it for one mode.
#[derive(Clone, Copy)]
struct Line<'a> {
    token: Option<SymbolId>,
    mode: ModeId,
    /// Whether it stands in a `%mode` block, which may be that of `main`.
    is_in_block: bool,
    patterns: &'a [Pattern],
    effect: Effect,
    span: Span,
}

impl<'a> Builder<'a> {
    pub(super) fn generated(&mut self) -> Lexer {
        let modes = self.modes();
        let start =
            self.grammar.settings.start_mode.clone().map_or(MAIN, |it| self.mode(&modes, &it));
        let lines = self.lines(&modes);
        let mut lexemes = self.literals(&lines);
        if self.names.has_lexer {
            self.grammar.language = Language::Rust;
            self.add_patterns(&lines, &mut lexemes);
            homes::strengthen(&self.grammar, start, &mut lexemes);
            lexemes.sort_by_key(|lexeme| lexeme.is_weak);
            self.require_patterns(&lexemes, &lines);
            self.warn_of_missing_patterns(&lexemes);
        } else {
            // Without a pattern or a `%skip`, only a grammar whose tokens are all literals gets a lexer.
            self.warn_of_patterns_as_aliases();
            let is_complete = self.tokens_without_lexemes(&lexemes).is_empty();
            if !is_complete || lexemes.is_empty() || !self.grammar.language.may_be_rust() {
                return Lexer::None;
            }
        }
        self.check_default_conversions();
        if lexemes.is_empty() {
            return Lexer::None;
        }
        if let Some(last) = lexemes.get(MAX_LEXEMES) {
            let message = format!("the lexer passes the limit of {MAX_LEXEMES} patterns here");
            self.diagnostics.push(Diagnostic::error(last.span, message));
            return Lexer::None;
        }
        self.warn_of_misread_lists();
        self.check_modes(&modes, start, &lexemes);
        let description = Description {
            layout: self.layout(),
            terminal_count: self.grammar.terminal_count,
            is_bytes: self.grammar.settings.bytes.is_some(),
            max_depth: self.grammar.settings.max_modes,
            lexemes,
            modes,
            start,
        };
        let lexicon = lexer::build(description, self.diagnostics);
        if self.names.has_lexer {
            self.diagnostics.extend(lexicon.warnings());
            for (symbol, example) in self.grammar.symbols.iter_mut().zip(lexicon.examples()) {
                symbol.example = example;
            }
        }
        Lexer::Generated(Arc::new(lexicon))
    }

    /// Blocks of one name are one mode.
    fn modes(&mut self) -> Vec<Mode> {
        /// Each mode has an automaton of its own. Ruby's lexer, which is among the largest, has 13.
        const MAX_MODES: usize = 1000;
        let mode = |name: &str, span: Span| Mode { name: name.to_owned(), span };
        let mut modes = vec![mode("main", Span::default())];
        for declaration in &self.file.declarations {
            let DeclarationKind::Mode(name) = &declaration.kind else { continue };
            if modes.len() == MAX_MODES {
                let message = format!("the lexer passes the limit of {MAX_MODES} modes here");
                self.diagnostics.push(Diagnostic::error(name.span, message));
                break;
            }
            if modes.iter().all(|it| it.name != name.text) {
                modes.push(mode(&name.text, name.span));
            }
        }
        modes
    }

    fn mode(&mut self, modes: &[Mode], name: &Text) -> ModeId {
        let names = || modes.iter().map(|mode| mode.name.as_str());
        let Some(number) = names().position(|it| it == name.text) else {
            let error = Diagnostic::error(name.span, format!("there is no mode `{}`", name.text));
            self.diagnostics.push(match crate::text::closest(&name.text, names()) {
                Some(meant) => error.did_you_mean(meant),
                None => error.help(format!("declare its tokens in `%mode {} {{ … }}`", name.text)),
            });
            return MAIN;
        };
        number as ModeId
    }

    fn effect(&mut self, modes: &[Mode], effect: Option<&ast::Effect>) -> Effect {
        match effect {
            None => Effect::Stay,
            Some(ast::Effect::Pop) => Effect::Pop,
            Some(ast::Effect::Push(name)) => Effect::Push(self.mode(modes, name)),
            Some(ast::Effect::Switch(name)) => Effect::Switch(self.mode(modes, name)),
        }
    }

    /// The lines that say how something is lexed. A bare name outside the blocks says nothing of that.
    fn lines(&mut self, modes: &[Mode]) -> Vec<Line<'a>> {
        let mut lines = Vec::new();
        for declaration in &self.file.declarations {
            let mode = declaration.mode.as_ref().map_or(MAIN, |name| self.mode(modes, name));
            let (is_in_block, span) = (declaration.mode.is_some(), declaration.span);
            let line =
                Line { token: None, mode, is_in_block, patterns: &[], effect: Effect::Stay, span };
            match &declaration.kind {
                DeclarationKind::Skip(patterns, effect) => {
                    lines.push(Line {
                        patterns,
                        effect: self.effect(modes, effect.as_ref()),
                        ..line
                    });
                }
                DeclarationKind::Tokens(tokens) => {
                    for token in tokens {
                        let Some(terminal) = self.names.get(&token.symbol.spelling) else {
                            continue;
                        };
                        let effect = self.effect(modes, token.effect.as_ref());
                        let (patterns, span) = (token.patterns.as_slice(), token.symbol.span);
                        let is_spelt = self.grammar.symbols[terminal].literal.is_some()
                            && (token.alias.is_some() || token.symbol.name().is_none());
                        if is_in_block || is_spelt || effect != Effect::Stay || !patterns.is_empty()
                        {
                            lines.push(Line {
                                token: Some(terminal),
                                patterns,
                                effect,
                                span,
                                ..line
                            });
                        }
                    }
                }
                _ => {}
            }
        }
        lines
    }

    /// The tokens that have a spelling, in each of their modes. Those in any case come last, so that
    /// an exact one wins.
    fn literals(&mut self, lines: &[Line]) -> Vec<Lexeme> {
        let (folded, quoted) = (self.tokens_of_any_case(), self.quoted_in_rules());
        let (mut lexemes, mut spellings) = (Vec::new(), HashSet::new());
        for token in self.grammar.lexed_tokens() {
            let symbol = &self.grammar.symbols[token];
            let Some(text) = &symbol.literal else { continue };
            if text.is_empty() || symbol.maker != Maker::Pattern {
                continue;
            }
            let ignores_case = folded.contains(&token) && text.contains(char::is_alphabetic);
            let matcher = if ignores_case { Matcher::LiteralOfAnyCase } else { Matcher::Literal };
            let plain =
                plain_lexeme(&self.grammar, Some(token), matcher(text.clone()), symbol.span);
            let own: Vec<&Line> = lines.iter().filter(|line| line.token == Some(token)).collect();
            let mut candidates = Vec::new();
            for line in &own {
                // In a `%mode` block, a literal that is given patterns is lexed by those alone.
                let is_given_patterns = own
                    .iter()
                    .any(|it| it.mode == line.mode && it.is_in_block && !it.patterns.is_empty());
                if !is_given_patterns {
                    candidates.push(Lexeme {
                        mode: line.mode,
                        effect: line.effect,
                        ..plain.clone()
                    });
                }
            }
            candidates.sort_by_key(|lexeme| lexeme.effect == Effect::Stay);
            if own.iter().all(|line| line.mode != MAIN)
                && (own.is_empty() || quoted.contains(&token))
            {
                candidates.push(Lexeme { is_weak: !own.is_empty(), ..plain });
            }
            lexemes.extend(candidates.into_iter().filter(|it| spellings.insert((it.mode, text))));
        }
        lexemes.sort_by_key(|lexeme| matches!(lexeme.matcher, Matcher::LiteralOfAnyCase(_)));
        lexemes
    }

    fn tokens_of_any_case(&mut self) -> HashSet<SymbolId> {
        let mut folded = HashSet::new();
        for declaration in &self.file.declarations {
            match &declaration.kind {
                DeclarationKind::IgnoreCase(all) if all.is_empty() => {
                    folded.extend(self.grammar.terminals())
                }
                DeclarationKind::IgnoreCase(keywords) => {
                    folded.extend(keywords.iter().filter_map(|it| self.real_token(it)));
                }
                _ => {}
            }
        }
        folded
    }

    fn quoted_in_rules(&self) -> HashSet<SymbolId> {
        let mut quoted = HashSet::new();
        for alternative in self.file.definitions.iter().flat_map(|it| &it.alternatives) {
            alternative.walk(&mut |element| match &element.kind {
                ElementKind::Symbol(symbol) if symbol.name().is_none() => {
                    quoted.extend(self.names.get(&symbol.spelling));
                }
                _ => {}
            });
        }
        quoted
    }

    fn add_patterns(&mut self, lines: &[Line], lexemes: &mut Vec<Lexeme>) {
        for line in lines {
            let (mut patterns, mut effect) = (line.patterns, line.effect);
            let own = || lines.iter().filter(|it| it.token.is_some() && it.token == line.token);
            let bare = || own().filter(|it| it.mode == line.mode && it.patterns.is_empty());
            if patterns.is_empty() {
                // A name alone in a mode has the patterns of the first line that gives it any.
                let is_spelt =
                    line.token.is_some_and(|it| self.grammar.symbols[it].literal.is_some());
                if is_spelt || own().any(|it| it.mode == line.mode && !it.patterns.is_empty()) {
                    continue;
                }
                patterns = own().find(|it| !it.patterns.is_empty()).map_or(&[], |it| it.patterns);
            } else if effect == Effect::Stay {
                effect =
                    bare().map(|it| it.effect).find(|&it| it != Effect::Stay).unwrap_or(effect);
            }
            for pattern in patterns {
                match self.lexeme(line.token, pattern) {
                    Ok(lexeme) => lexemes.push(Lexeme { mode: line.mode, effect, ..lexeme }),
                    Err(error) => self.diagnostics.push(error),
                }
            }
        }
    }

    fn lexeme(&mut self, token: Option<SymbolId>, pattern: &Pattern) -> Result<Lexeme, Diagnostic> {
        let Pattern { regex, tail } = pattern;
        let is_bytes = self.grammar.settings.bytes.is_some();
        let hir = lexer::check_pattern(regex, is_bytes)?;
        self.diagnostics.extend(lexer::doubt_about_bytes(regex, &hir).filter(|_| is_bytes));
        let refuse = |message: &str| Err(Diagnostic::error(regex.span, message));
        match token.map(|token| (token, self.grammar.symbols[token].maker)) {
            Some((SymbolId::END | SymbolId::ERROR, _)) => {
                refuse("`error` and the end of the input have no pattern")
            }
            Some((token, _)) if !self.grammar.is_lexed(token) => {
                refuse("a token that `%reclassify` makes has no pattern")
            }
            None | Some((_, Maker::Pattern)) => {
                let tail = tail.as_ref().map(|it| lexer::resolve_tail(it, &hir, regex.span));
                let mut lexeme =
                    plain_lexeme(&self.grammar, token, Matcher::Pattern(hir), regex.span);
                lexeme.tail = tail.transpose()?;
                // A token with a closer is named in any case.
                if lexeme.tail.is_some() && token.is_some() && lexeme.alias.is_empty() {
                    lexeme.alias.clone_from(&lexeme.name);
                }
                Ok(lexeme)
            }
            Some(_) => refuse("a token of `%layout` or `%external` has no pattern"),
        }
    }

    fn tokens_without_lexemes(&self, lexemes: &[Lexeme]) -> Vec<SymbolId> {
        let lexed: HashSet<SymbolId> = lexemes.iter().filter_map(|it| it.token).collect();
        let tokens = self.grammar.lexed_tokens().filter(|token| !lexed.contains(token));
        tokens.filter(|&token| self.grammar.symbols[token].maker == Maker::Pattern).collect()
    }

    fn require_patterns(&mut self, lexemes: &[Lexeme], lines: &[Line]) {
        for token in self.tokens_without_lexemes(lexemes) {
            // An invalid pattern has been reported already.
            if lines.iter().any(|line| line.token == Some(token) && !line.patterns.is_empty()) {
                continue;
            }
            let symbol = &self.grammar.symbols[token];
            let error = Diagnostic::error(
                symbol.span,
                format!("the token `{}` has no pattern and no spelling", symbol.name),
            )
            .help("give it one, as in `%token NUM r\"[0-9]+\"` or `%token IF \"if\"`")
            .help(format!("if your own code makes it, declare `%external {}`", symbol.name));
            self.diagnostics.push(error.concerning(Concern::Actions));
        }
        for line in lines.iter().filter(|line| line.is_in_block || line.effect != Effect::Stay) {
            if line.token.is_some_and(|it| {
                it <= SymbolId::ERROR || self.grammar.symbols[it].maker != Maker::Pattern
            }) {
                let message =
                    "no pattern makes this token, so it is in no mode and cannot change one";
                self.diagnostics.push(Diagnostic::error(line.span, message));
            }
        }
    }

    fn check_modes(&mut self, modes: &[Mode], start: ModeId, lexemes: &[Lexeme]) {
        let mut reached = vec![start];
        for index in 0.. {
            let Some(&mode) = reached.get(index) else { break };
            for lexeme in lexemes.iter().filter(|it| it.mode == mode) {
                if let Effect::Push(next) | Effect::Switch(next) = lexeme.effect
                    && !reached.contains(&next)
                {
                    reached.push(next);
                }
            }
        }
        for (number, Mode { name, span, .. }) in (0..).zip(modes).skip(1) {
            if !reached.contains(&number) {
                let warning =
                    Diagnostic::warning(*span, format!("the mode `{name}` is never entered"));
                self.diagnostics
                    .push(warning.help(format!("write `-> push({name})` after its opener")));
            } else if lexemes.iter().all(|it| it.mode != number) {
                let message =
                    format!("the mode `{name}` has no tokens, so any text in it is an error");
                self.diagnostics.push(Diagnostic::warning(*span, message));
            }
        }
    }
}

/// One in `main` that does nothing but match.
fn plain_lexeme(
    grammar: &Grammar,
    token: Option<SymbolId>,
    matcher: Matcher,
    span: Span,
) -> Lexeme {
    let symbol = token.map(|token| &grammar.symbols[token]);
    let alias = symbol.filter(|it| it.literal.is_none()).and_then(|it| it.alias.as_deref());
    Lexeme {
        token,
        name: symbol.map_or("%skip", |it| &it.name).to_owned(),
        alias: crate::text::one_line(alias.unwrap_or_default()),
        mode: MAIN,
        matcher,
        tail: None,
        effect: Effect::Stay,
        is_weak: false,
        span,
    }
}
