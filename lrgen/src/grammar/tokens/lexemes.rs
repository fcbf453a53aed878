//! From the declarations of tokens to the lexemes of each mode.

use super::{Maker, aliases, conversions, homes, layout, modes};
use crate::diagnostic::{Concern, Diagnostic, Diagnostics};
use crate::grammar::names::Names;
use crate::grammar::{Grammar, SymbolId};
use crate::lexer::{self, Description, Lexeme, Matcher, Mode, Subpattern};
use crate::lists::{CollectVec, List, SortedSet};
use crate::source::{Source, Span};
use crate::syntax::ast::{DeclarationKind, ElementKind, File, Pattern};
use lrgen_runtime::__private::lex::{Effect, MAIN, ModeId};
use std::collections::HashSet;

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

/// What the lexer is to do, if lrgen is to make one.
pub fn describe(
    file: &File,
    source: &Source,
    names: &Names,
    grammar: &Grammar,
    diagnostics: &mut Diagnostics,
) -> Option<Description> {
    let modes = modes::declared(file, diagnostics);
    let start = match &grammar.settings.start_mode {
        Some(name) => modes::named(name, &modes, diagnostics),
        None => MAIN,
    };
    let lines = lines(file, &modes, names, grammar, diagnostics);
    let parts = parts(file, diagnostics);
    let folded = tokens_of_any_case(file, names, grammar, diagnostics);
    let mut lexemes = literals(&lines, &folded, &quoted_in_rules(file, names), grammar);
    if names.has_lexer {
        add_patterns(&lines, &parts, &mut lexemes, grammar, diagnostics);
        homes::strengthen(grammar, start, &mut lexemes);
        lexemes.order_by(|lexeme| lexeme.is_weak);
        require_patterns(&lexemes, &lines, grammar, diagnostics);
        aliases::warn_of_missing_patterns(&lexemes, grammar, diagnostics);
    } else {
        // Without a pattern or a `%skip`, only a grammar whose tokens are all literals gets a lexer.
        aliases::warn_of_patterns_as_aliases(grammar, diagnostics);
        let is_complete = tokens_without_lexemes(&lexemes, grammar).is_empty();
        if !is_complete || lexemes.is_empty() || !grammar.language.may_be_rust() {
            return None;
        }
    }
    conversions::check_defaults(grammar, diagnostics);
    if lexemes.is_empty() {
        return None;
    }
    if let Some(last) = lexemes.get(MAX_LEXEMES) {
        let message = format!("the lexer passes the limit of {MAX_LEXEMES} patterns here");
        diagnostics.push(Diagnostic::error(last.span, message));
        return None;
    }
    aliases::warn_of_misread_lists(file, source, diagnostics);
    modes::check(&modes, start, &lexemes, diagnostics);
    Some(Description {
        layout: layout::resolve(file, names, grammar, diagnostics),
        terminal_count: grammar.terminal_count,
        is_bytes: grammar.settings.bytes.is_some(),
        max_depth: grammar.settings.max_modes,
        lexemes,
        modes,
        start,
    })
}

/// The lines that say how something is lexed. A bare name outside the blocks says nothing of that.
fn lines<'a>(
    file: &'a File,
    modes: &[Mode],
    names: &Names,
    grammar: &Grammar,
    diagnostics: &mut Diagnostics,
) -> Vec<Line<'a>> {
    let mut lines = Vec::new();
    for declaration in &file.declarations {
        let mode =
            declaration.mode.as_ref().map_or(MAIN, |name| modes::named(name, modes, diagnostics));
        let (is_in_block, span) = (declaration.mode.is_some(), declaration.span);
        let line =
            Line { token: None, mode, is_in_block, patterns: &[], effect: Effect::Stay, span };
        match &declaration.kind {
            DeclarationKind::Skip(patterns, effect) => {
                lines.push(Line {
                    patterns,
                    effect: modes::effect(effect.as_ref(), modes, diagnostics),
                    ..line
                });
            }
            DeclarationKind::Tokens(tokens) => {
                for token in tokens {
                    let Some(terminal) = names.get(&token.symbol.spelling) else {
                        continue;
                    };
                    let effect = modes::effect(token.effect.as_ref(), modes, diagnostics);
                    let (patterns, span) = (token.patterns.as_slice(), token.symbol.span);
                    let is_spelt = grammar.symbols[terminal].literal.is_some()
                        && (token.alias.is_some() || token.symbol.name().is_none());
                    if is_in_block || is_spelt || effect != Effect::Stay || !patterns.is_empty() {
                        lines.push(Line { token: Some(terminal), patterns, effect, span, ..line });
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
fn literals(
    lines: &[Line],
    folded: &SortedSet<SymbolId>,
    quoted: &SortedSet<SymbolId>,
    grammar: &Grammar,
) -> Vec<Lexeme> {
    let (mut lexemes, mut spellings) = (Vec::new(), HashSet::new());
    for token in grammar.lexed_tokens() {
        let symbol = &grammar.symbols[token];
        let Some(text) = &symbol.literal else { continue };
        if text.is_empty() || symbol.maker != Maker::Pattern {
            continue;
        }
        let ignores_case = folded.contains(&token) && text.contains(char::is_alphabetic);
        let matcher = if ignores_case { Matcher::LiteralOfAnyCase } else { Matcher::Literal };
        let plain = plain_lexeme(grammar, Some(token), matcher(text.clone()), symbol.span);
        let own = lines.iter().filter(|line| line.token == Some(token)).collect_vec();
        let mut candidates = Vec::new();
        for line in &own {
            // In a `%mode` block, a literal that is given patterns is lexed by those alone.
            let is_given_patterns = own
                .iter()
                .any(|it| it.mode == line.mode && it.is_in_block && !it.patterns.is_empty());
            if !is_given_patterns {
                candidates.push(Lexeme { mode: line.mode, effect: line.effect, ..plain.clone() });
            }
        }
        candidates.order_by(|lexeme| lexeme.effect == Effect::Stay);
        if own.iter().all(|line| line.mode != MAIN) && (own.is_empty() || quoted.contains(&token)) {
            candidates.push(Lexeme { is_weak: !own.is_empty(), ..plain });
        }
        lexemes.push_all(candidates.into_iter().filter(|it| spellings.insert((it.mode, text))));
    }
    lexemes.order_by(|lexeme| matches!(lexeme.matcher, Matcher::LiteralOfAnyCase(_)));
    lexemes
}

fn tokens_of_any_case(
    file: &File,
    names: &Names,
    grammar: &Grammar,
    diagnostics: &mut Diagnostics,
) -> SortedSet<SymbolId> {
    let mut folded = Vec::new();
    for declaration in &file.declarations {
        match &declaration.kind {
            DeclarationKind::IgnoreCase(all) if all.is_empty() => {
                folded.push_all(grammar.terminals())
            }
            DeclarationKind::IgnoreCase(keywords) => {
                for keyword in keywords {
                    folded.push_all(names.real_token(keyword, &grammar.symbols, diagnostics));
                }
            }
            _ => {}
        }
    }
    SortedSet::new(folded)
}

fn quoted_in_rules(file: &File, names: &Names) -> SortedSet<SymbolId> {
    let mut quoted = Vec::new();
    for alternative in file.definitions.iter().flat_map(|it| &it.alternatives) {
        alternative.walk(&mut |element| match &element.kind {
            ElementKind::Symbol(symbol) if symbol.name().is_none() => {
                quoted.push_all(names.get(&symbol.spelling));
            }
            _ => {}
        });
    }
    SortedSet::new(quoted)
}

/// A part can use only earlier ones, so none holds itself.
fn parts(file: &File, diagnostics: &mut Diagnostics) -> Vec<Subpattern> {
    let mut parts: Vec<Subpattern> = Vec::new();
    for declaration in &file.declarations {
        let DeclarationKind::Pattern { name, regex } = &declaration.kind else { continue };
        if let Some(first) = parts.iter().find(|it| it.name == name.text) {
            let error = Diagnostic::error(
                name.span,
                format!("there are two patterns named `{}`", name.text),
            );
            diagnostics.push(error.label(first.span, "first here"));
        }
        let group = lexer::check_part(regex, &parts).map_err(|error| diagnostics.push(error));
        parts.push(Subpattern {
            name: name.text.clone(),
            span: name.span,
            group: group.unwrap_or_default(),
        });
    }
    parts
}

fn add_patterns(
    lines: &[Line],
    parts: &[Subpattern],
    lexemes: &mut Vec<Lexeme>,
    grammar: &Grammar,
    diagnostics: &mut Diagnostics,
) {
    for line in lines {
        let (mut patterns, mut effect) = (line.patterns, line.effect);
        let own = || lines.iter().filter(|it| it.token.is_some() && it.token == line.token);
        let bare = || own().filter(|it| it.mode == line.mode && it.patterns.is_empty());
        if patterns.is_empty() {
            // A name alone in a mode has the patterns of the first line that gives it any.
            let is_spelt = line.token.is_some_and(|it| grammar.symbols[it].literal.is_some());
            if is_spelt || own().any(|it| it.mode == line.mode && !it.patterns.is_empty()) {
                continue;
            }
            patterns = own().find(|it| !it.patterns.is_empty()).map_or(&[], |it| it.patterns);
        } else if effect == Effect::Stay {
            effect = bare().map(|it| it.effect).find(|&it| it != Effect::Stay).unwrap_or(effect);
        }
        for pattern in patterns {
            match lexeme(line.token, pattern, parts, grammar, diagnostics) {
                Ok(Some(lexeme)) => lexemes.push(Lexeme { mode: line.mode, effect, ..lexeme }),
                Ok(None) => {}
                Err(error) => diagnostics.push(error),
            }
        }
    }
}

/// `None` if the pattern uses an invalid part.
fn lexeme(
    token: Option<SymbolId>,
    pattern: &Pattern,
    parts: &[Subpattern],
    grammar: &Grammar,
    diagnostics: &mut Diagnostics,
) -> Result<Option<Lexeme>, Diagnostic> {
    let Pattern { regex, tail } = pattern;
    let is_bytes = grammar.settings.bytes.is_some();
    let Some(hir) = lexer::check_pattern(regex, parts, is_bytes)? else { return Ok(None) };
    diagnostics.extend(lexer::doubt_about_bytes(regex, &hir).filter(|_| is_bytes));
    let refuse = |message: &str| Err(Diagnostic::error(regex.span, message));
    match token.map(|token| (token, grammar.symbols[token].maker)) {
        Some((SymbolId::END | SymbolId::ERROR, _)) => {
            refuse("`error` and the end of the input have no pattern")
        }
        Some((token, _)) if !grammar.is_lexed(token) => {
            refuse("a token that `%reclassify` makes has no pattern")
        }
        None | Some((_, Maker::Pattern)) => {
            let tail = tail.as_ref().map(|it| lexer::resolve_tail(it, &hir, regex.span));
            let mut lexeme = plain_lexeme(grammar, token, Matcher::Pattern(hir), regex.span);
            lexeme.tail = tail.transpose()?;
            // A token with a closer is named in any case.
            if lexeme.tail.is_some() && token.is_some() && lexeme.alias.is_empty() {
                lexeme.alias.clone_from(&lexeme.name);
            }
            Ok(Some(lexeme))
        }
        Some(_) => refuse("a token of `%layout` or `%external` has no pattern"),
    }
}

fn tokens_without_lexemes(lexemes: &[Lexeme], grammar: &Grammar) -> Vec<SymbolId> {
    let lexed = SortedSet::new(lexemes.iter().filter_map(|it| it.token).collect_vec());
    let tokens = grammar.lexed_tokens().filter(|token| !lexed.contains(token));
    tokens.filter(|&token| grammar.symbols[token].maker == Maker::Pattern).collect_vec()
}

fn require_patterns(
    lexemes: &[Lexeme],
    lines: &[Line],
    grammar: &Grammar,
    diagnostics: &mut Diagnostics,
) {
    for token in tokens_without_lexemes(lexemes, grammar) {
        // An invalid pattern has been reported already.
        if lines.iter().any(|line| line.token == Some(token) && !line.patterns.is_empty()) {
            continue;
        }
        let symbol = &grammar.symbols[token];
        let error = Diagnostic::error(
            symbol.span,
            format!("the token `{}` has no pattern and no spelling", symbol.name),
        )
        .help("give it one, as in `%token NUM r\"[0-9]+\"` or `%token IF \"if\"`")
        .help(format!("if your own code makes it, declare `%external {}`", symbol.name));
        diagnostics.push(error.concerning(Concern::Actions));
    }
    for line in lines.iter().filter(|line| line.is_in_block || line.effect != Effect::Stay) {
        if line
            .token
            .is_some_and(|it| it <= SymbolId::ERROR || grammar.symbols[it].maker != Maker::Pattern)
        {
            let message = "no pattern makes this token, so it is in no mode and cannot change one";
            diagnostics.push(Diagnostic::error(line.span, message));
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
