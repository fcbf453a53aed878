//! Gives every terminal and every plain nonterminal its number, its type and its precedence.

use super::missing_types::Stray;
use super::names::{MAX_SUGGESTIONS, Names, templates};
use super::{Level, Maker, Origin, Precedence, Symbol, SymbolId, Type};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::lists::{CollectVec, List, SortedSet};
use crate::source::{Source, Span};
use crate::syntax::Language;
use crate::syntax::ast::{
    self, DeclarationKind, ElementKind, File, Spelling, Text, TokenDeclaration,
};

/// The most symbols of a grammar. TiDB's has 2,000.
pub const MAX_SYMBOLS: usize = 30_000;

/// What the declarations say of the symbols.
pub struct Declared<'a> {
    pub names: Names<'a>,
    /// The terminals, `$accept`, and the nonterminals that have names.
    pub symbols: Vec<Symbol>,
    pub terminal_count: usize,
    pub levels: Vec<Level>,
    pub is_typed: bool,
    pub strays: Vec<Stray>,
}

pub fn declare<'a>(file: &'a File, source: &Source, diagnostics: &mut Diagnostics) -> Declared<'a> {
    let has_lexer = file.declarations.iter().any(|declaration| match &declaration.kind {
        DeclarationKind::Lexer(_)
        | DeclarationKind::Skip(..)
        | DeclarationKind::Mode(_)
        | DeclarationKind::Layout(_) => true,
        DeclarationKind::Tokens(tokens) => {
            tokens.iter().any(|token| !token.patterns.is_empty() || token.effect.is_some())
        }
        _ => false,
    });
    let has_users_enum =
        file.declarations.iter().any(|it| matches!(it.kind, DeclarationKind::Lexer(_)));
    let mut declarer = Declarer {
        file,
        has_users_enum,
        diagnostics,
        names: Names { has_lexer, ..Names::default() },
        symbols: Vec::new(),
        is_typed: false,
    };
    declarer.built_in();
    declarer.declared_tokens();
    declarer.tokens_without_patterns();
    declarer.docs(source);
    let levels = declarer.precedences();
    declarer.names.templates = templates(file, declarer.diagnostics);
    declarer.used_terminals();
    let terminal_count = declarer.symbols.len();
    declarer.nonterminals(terminal_count);
    let strays = declarer.types(terminal_count);
    let Declarer { names, symbols, is_typed, .. } = declarer;
    Declared { names, symbols, terminal_count, levels, is_typed, strays }
}

struct Declarer<'a, 'b> {
    file: &'a File,
    has_users_enum: bool,
    diagnostics: &'b mut Diagnostics,
    names: Names<'a>,
    symbols: Vec<Symbol>,
    is_typed: bool,
}

impl<'a> Declarer<'a, '_> {
    fn built_in(&mut self) {
        for name in ["$end", "error"] {
            self.intern(&named(name, Span::default()));
        }
        // Bison's other names for these two, unless the file has its own use for them.
        for (name, symbol) in [("YYEOF", SymbolId::END), ("YYerror", SymbolId::ERROR)] {
            if !self.file.definitions.iter().any(|it| it.name.text == name) {
                self.names.symbols.insert(Spelling::Name(name.to_owned()), symbol);
            }
        }
        self.symbols[SymbolId::END].is_token = true;
    }

    fn intern(&mut self, written: &ast::Symbol) -> SymbolId {
        let symbols = &mut self.symbols;
        *self.names.symbols.entry(self.names.key(&written.spelling)).or_insert_with(|| {
            let literal = match &written.spelling {
                Spelling::Name(_) => None,
                Spelling::Character(text) | Spelling::String(text) => Some(text.clone()),
            };
            symbols.push(Symbol {
                name: written.spelling.to_string(),
                span: written.span,
                origin: if literal.is_some() { Origin::Quoted } else { Origin::Named },
                literal,
                ..Symbol::default()
            });
            SymbolId::new(symbols.len() - 1)
        })
    }

    fn token(&mut self, written: &ast::Symbol) -> SymbolId {
        let terminal = self.intern(written);
        self.symbols[terminal].is_token = terminal != SymbolId::ERROR;
        terminal
    }

    fn declarations(&self) -> impl Iterator<Item = &'a DeclarationKind> + use<'a> {
        self.file.declarations.iter().map(|declaration| &declaration.kind)
    }

    /// `%token` goes first, as other declarations may use an alias before it is declared.
    fn declared_tokens(&mut self) {
        for kind in self.declarations() {
            let (DeclarationKind::Tokens(tokens) | DeclarationKind::Precedence(_, tokens)) = kind
            else {
                continue;
            };
            for token in tokens.iter().filter(|token| token.number == Some(0)) {
                self.names.symbols.insert(token.symbol.spelling.clone(), SymbolId::END);
            }
        }
        for kind in self.declarations() {
            let (DeclarationKind::Tokens(tokens) | DeclarationKind::External(tokens)) = kind else {
                continue;
            };
            let mut tokens = tokens.iter().peekable();
            while let Some(token) = tokens.next() {
                let terminal = self.token(&token.symbol);
                self.set_type(terminal, token.tag.as_ref());
                // To Bison `%token Plus '+'` declares two tokens, but a lexer could not tell them apart.
                let is_bare = self.names.has_lexer
                    && token.alias.is_none()
                    && token.patterns.is_empty()
                    && token.effect.is_none();
                let character = match (&token.symbol.spelling, tokens.peek().map(|it| &it.symbol)) {
                    (
                        Spelling::Name(_),
                        Some(ast::Symbol { spelling: Spelling::Character(text), span }),
                    ) if is_bare => Some(Text { text: text.clone(), span: *span }),
                    _ => None,
                };
                if let Some(alias) = token.alias.as_ref().or(character.as_ref()) {
                    self.set_alias(terminal, alias, token);
                }
            }
        }
    }

    /// Marks the tokens of `%layout` and `%external`. Their aliases are descriptions and no spellings,
    /// and so are those of tokens that a `%mode` gives a pattern.
    fn tokens_without_patterns(&mut self) {
        let (mut described, mut with_patterns, mut in_modes) =
            (Vec::new(), SortedSet::default(), SortedSet::default());
        for declaration in &self.file.declarations {
            match &declaration.kind {
                DeclarationKind::Layout(layout) => {
                    for (token, maker) in
                        layout.tokens.iter().zip([Maker::Newline, Maker::Indent, Maker::Dedent])
                    {
                        let terminal = self.token(token);
                        self.symbols[terminal].maker = maker;
                        described.push(terminal);
                    }
                    for bracket in layout.brackets.iter().flatten().filter(|it| it.name().is_none())
                    {
                        self.token(bracket);
                    }
                }
                DeclarationKind::External(tokens) => {
                    for token in tokens {
                        let terminal = self.token(&token.symbol);
                        let symbol = &mut self.symbols[terminal];
                        symbol.maker = Maker::External;
                        if symbol.alias.as_ref().is_some_and(|it| it.contains(char::is_alphabetic))
                        {
                            described.push(terminal);
                        }
                    }
                }
                DeclarationKind::Tokens(tokens) => {
                    for token in tokens {
                        let terminal = self.intern(&token.symbol);
                        if !token.patterns.is_empty() {
                            with_patterns.insert(terminal);
                        }
                        if declaration.mode.is_some() {
                            in_modes.insert(terminal);
                        }
                    }
                }
                _ => {}
            }
        }
        described.push_all(with_patterns.iter().copied().filter(|it| in_modes.contains(it)));
        for terminal in described {
            let symbol = &mut self.symbols[terminal];
            if symbol.origin == Origin::Named {
                symbol.literal = None;
            }
        }
    }

    /// A comment before `%token` is for its first token. Each further one may have its own.
    fn docs(&mut self, source: &Source) {
        for declaration in &self.file.declarations {
            let DeclarationKind::Tokens(tokens) = &declaration.kind else { continue };
            for (index, token) in tokens.iter().enumerate() {
                let tag = token.tag.as_ref().map(|tag| tag.span.start);
                let is_own_tag =
                    |&at: &usize| index == 0 || at > tokens[index - 1].symbol.span.start;
                let keyword = Some(declaration.span.start).filter(|_| index == 0);
                let starts = [keyword, tag.filter(is_own_tag), Some(token.symbol.span.start)];
                let terminal = self.intern(&token.symbol);
                for start in starts.into_iter().flatten() {
                    self.symbols[terminal].doc.push_all(self.file.doc_before(source, start));
                }
            }
        }
    }

    fn set_alias(&mut self, terminal: SymbolId, alias: &Text, token: &TokenDeclaration) {
        let owner =
            *self.names.symbols.entry(Spelling::String(alias.text.clone())).or_insert(terminal);
        let is_lexed_here = self.names.has_lexer && !self.has_users_enum;
        let has_words =
            alias.text.contains(' ') || alias.text.starts_with('\'') && alias.text.len() > 2;
        // Where no pattern or lack of one tells, an alias is taken for a spelling unless it looks
        // like a description.
        let is_spelling = token.patterns.is_empty()
            && terminal != SymbolId::END
            && (is_lexed_here || (token.tag.is_none() && !has_words));
        if owner != terminal && token.patterns.is_empty() {
            let other = &self.symbols[owner];
            let message = format!("{:?} already stands for `{}`", alias.text, other.name);
            self.diagnostics
                .push(Diagnostic::warning(alias.span, message).label(other.span, "declared here"));
        }
        let symbol = &mut self.symbols[terminal];
        symbol.alias.get_or_insert_with(|| alias.text.clone());
        if is_spelling && owner == terminal {
            symbol.literal.get_or_insert_with(|| alias.text.clone());
        }
    }

    fn precedences(&mut self) -> Vec<Level> {
        let mut levels = Vec::new();
        for declaration in &self.file.declarations {
            let DeclarationKind::Precedence(associativity, tokens) = &declaration.kind else {
                continue;
            };
            let level = levels.len();
            let mut members: Vec<SymbolId> = Vec::new();
            for token in tokens {
                let (terminal, span) = (self.intern(&token.symbol), token.symbol.span);
                self.set_type(terminal, token.tag.as_ref());
                let symbol: &mut Symbol = &mut self.symbols[terminal];
                match symbol.precedence {
                    Some(first) => self.diagnostics.push(
                        Diagnostic::error(
                            span,
                            format!("`{}` gets a precedence twice", symbol.name),
                        )
                        .label(first.span, "first here"),
                    ),
                    None => {
                        symbol.precedence =
                            Some(Precedence { level, associativity: *associativity, span });
                        members.push(terminal);
                    }
                }
            }
            levels.push(Level {
                keyword: declaration.keyword,
                declaration: declaration.span,
                members,
            });
        }
        levels
    }

    /// Literals are tokens by being used. Names that nothing defines are made terminals here too.
    fn used_terminals(&mut self) {
        let mut defined =
            self.file.definitions.iter().map(|it| it.name.text.as_str()).collect_vec();
        for kind in self.declarations() {
            if let DeclarationKind::Types { symbols, are_nonterminals: true } = kind {
                defined.push_all(symbols.iter().filter_map(|it| it.symbol.name()));
            }
        }
        let defined = SortedSet::new(defined);
        for definition in &self.file.definitions {
            let mut used = Vec::new();
            let mut precedences = Vec::new();
            let mut arguments = Vec::new();
            for alternative in &definition.alternatives {
                precedences.push_all(&alternative.precedence);
                alternative.walk(&mut |element| match &element.kind {
                    ElementKind::Symbol(symbol) => used.push(symbol),
                    ElementKind::Call(_, given) => {
                        arguments.push_all(given.iter().map(|it| it.span))
                    }
                    ElementKind::Group(group) => {
                        precedences.push_all(group.iter().filter_map(|it| it.precedence.as_ref()))
                    }
                    _ => {}
                });
            }
            let arguments = SortedSet::new(arguments);
            let is_known = |name: &str| {
                defined.contains(&name) || definition.parameters.iter().any(|it| it.text == name)
            };
            for symbol in used {
                let is_declared = self.names.get(&symbol.spelling).is_some();
                match symbol.name() {
                    Some(name) if is_known(name) => {}
                    Some(name) if !is_declared && name != "YYUNDEF" => self.undefined(symbol),
                    // It may be meant for a `%prec`, and is a token only if it ends up in a rule.
                    Some(_)
                        if is_declared
                            && self.names.has_lexer
                            && arguments.contains(&symbol.span) => {}
                    _ => _ = self.token(symbol),
                }
            }
            for symbol in precedences {
                if self.names.get(&symbol.spelling).is_none()
                    && !symbol.name().is_some_and(is_known)
                {
                    self.intern(symbol);
                }
            }
        }
    }

    fn undefined(&mut self, written: &ast::Symbol) {
        let terminal = self.token(written);
        let symbol = &mut self.symbols[terminal];
        symbol.origin = Origin::Undefined;
        symbol.ty = Some(Type::new("_", written.span));
    }

    fn nonterminals(&mut self, terminal_count: usize) {
        self.intern(&named("$accept", Span::default()));
        let mut all =
            self.file.definitions.iter().map(|it| named(&it.name.text, it.name.span)).collect_vec();
        for kind in self.declarations() {
            if let DeclarationKind::Types { symbols, are_nonterminals: true } = kind {
                all.push_all(
                    symbols.iter().map(|it| it.symbol.clone()).filter(|it| it.name().is_some()),
                );
            }
        }
        for written in all {
            if let Some(terminal) =
                self.names.get(&written.spelling).filter(|it| it.index() < terminal_count)
            {
                let message = format!("`{}` is a token, so it cannot have rules", written.spelling);
                let (error, declared) =
                    (Diagnostic::error(written.span, message), self.symbols[terminal].span);
                self.diagnostics.push(if terminal <= SymbolId::ERROR {
                    error
                } else {
                    error.label(declared, "declared here")
                });
            } else if !written.name().is_some_and(|name| self.names.templates.contains_key(name)) {
                self.intern(&written);
            }
        }
    }

    fn types(&mut self, terminal_count: usize) -> Vec<Stray> {
        let mut strays = Vec::new();
        for kind in self.declarations() {
            let DeclarationKind::Types { symbols, .. } = kind else { continue };
            let (mut previous, mut previous_template) = (None, None);
            for declared in symbols {
                let written = &declared.symbol;
                let nonterminal =
                    previous.take().filter(|it: &SymbolId| it.index() >= terminal_count);
                self.is_typed |= declared.tag.is_some();
                let named =
                    previous_template.take().and_then(|it| self.names.templates.get_mut(it));
                if let (Some(template), Spelling::String(shown)) = (named, &written.spelling) {
                    template.shown = Some(shown);
                    continue;
                }
                if let Some(template) =
                    written.name().and_then(|name| self.names.templates.get_mut(name))
                {
                    template.types.push(declared);
                    previous_template = written.name();
                    continue;
                }
                previous = self.names.get(&written.spelling);
                // In a Rust grammar a nonterminal's display name may be some token's alias too.
                let is_symbol = previous.is_some() && self.file.language != Language::Rust;
                match (&written.spelling, nonterminal, previous) {
                    (Spelling::String(shown), Some(nonterminal), _) if !is_symbol => {
                        self.symbols[nonterminal].alias = Some(shown.clone());
                    }
                    (_, _, Some(symbol)) => self.set_type(symbol, declared.tag.as_ref()),
                    (Spelling::Name(name), ..) => {
                        let mut warning = self.names.undefined(written, self.diagnostics);
                        warning.severity = crate::diagnostic::Severity::Warning;
                        let meant = self
                            .names
                            .likely_meant(name, self.diagnostics)
                            .filter(|_| strays.len() < MAX_SUGGESTIONS);
                        strays.push(Stray { warning, meant: meant.map(str::to_owned) });
                    }
                    _ => {}
                }
            }
        }
        strays
    }

    fn set_type(&mut self, symbol: SymbolId, tag: Option<&Text>) {
        let Some(tag) = tag else { return };
        self.is_typed = true;
        let ty = Type::written(tag);
        let is_built_in = symbol <= SymbolId::ERROR;
        let symbol = &mut self.symbols[symbol];
        match &symbol.ty {
            _ if ty.text.is_empty() => self
                .diagnostics
                .push(Diagnostic::error(tag.span, "expected a type between `<` and `>`")),
            Some(first) if first.key() != ty.key() && symbol.origin != Origin::Undefined => {
                self.diagnostics.push(
                    Diagnostic::error(tag.span, format!("`{}` is given two types", symbol.name))
                        .label(first.span, "first here"),
                )
            }
            // `$end` has no value, and that of `error` is the error.
            _ if is_built_in => {}
            _ => symbol.ty = Some(ty),
        }
    }
}

fn named(name: &str, span: Span) -> ast::Symbol {
    ast::Symbol { spelling: Spelling::Name(name.to_owned()), span }
}
