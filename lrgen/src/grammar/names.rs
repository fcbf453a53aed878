//! What the names and literals of a file mean, and the errors for those that mean nothing.

use super::{Grammar, Origin, Symbol, SymbolId};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::lists::{CollectVec, List, SortedSet};

use crate::syntax::ast::{
    self, DeclarationKind, Definition, File, Spelling, Text, TypeDeclaration,
};
use std::collections::HashMap;

/// Suggestions take time in proportion to the symbols, so only the first errors get them.
pub const MAX_SUGGESTIONS: usize = 100;

#[derive(Default)]
pub struct Names<'a> {
    pub symbols: HashMap<Spelling, SymbolId>,
    /// The rules with parameters or `%inline`, which are not symbols themselves.
    pub templates: HashMap<&'a str, Template<'a>>,
    /// Whether the file has a lexer. There `'+'` and `"+"` are one token; to Bison they are two.
    pub has_lexer: bool,
}

#[derive(Default)]
pub struct Template<'a> {
    pub definitions: Vec<&'a Definition>,
    pub is_inline: bool,
    /// Its display name.
    pub shown: Option<&'a str>,
    pub types: Vec<&'a TypeDeclaration>,
}

impl Names<'_> {
    pub fn get(&self, spelling: &Spelling) -> Option<SymbolId> {
        self.symbols.get(&self.key(spelling)).copied()
    }

    /// The token that `written` names, or `None` after an error.
    pub fn token(
        &self,
        written: &ast::Symbol,
        symbols: &[Symbol],
        diagnostics: &mut Diagnostics,
    ) -> Option<SymbolId> {
        let error = match self.get(&written.spelling) {
            Some(symbol) if symbols[symbol].is_token => return Some(symbol),
            Some(_) => Diagnostic::error(
                written.span,
                format!("`{}` is not a token that input can hold", written.spelling),
            ),
            None => self.undefined(written, diagnostics),
        };
        diagnostics.push(error);
        None
    }

    /// Like [`Self::token`], but not `$end`.
    pub fn real_token(
        &self,
        written: &ast::Symbol,
        symbols: &[Symbol],
        diagnostics: &mut Diagnostics,
    ) -> Option<SymbolId> {
        let token = self.token(written, symbols, diagnostics)?;
        if token == SymbolId::END {
            diagnostics
                .push(Diagnostic::error(written.span, "the end of the input is not allowed here"));
        }
        (token != SymbolId::END).then_some(token)
    }

    /// The error for a symbol that [`Self::get`] does not know.
    pub fn undefined(&self, symbol: &ast::Symbol, diagnostics: &Diagnostics) -> Diagnostic {
        let error =
            Diagnostic::error(symbol.span, format!("undefined symbol `{}`", symbol.spelling));
        let Spelling::Name(name) = &symbol.spelling else {
            return error.note("no rule holds this literal");
        };
        if ["ε", "ϵ", "λ", "eps", "epsilon"].contains(&name.as_str()) {
            return error.help("an empty alternative is written `%empty`, or left blank");
        }
        match self.likely_meant(name, diagnostics) {
            Some(candidate) => error.did_you_mean(candidate),
            None => error.help(format!("give it rules, or declare it: `%token {name}`")),
        }
    }

    pub fn likely_meant(&self, name: &str, diagnostics: &Diagnostics) -> Option<&str> {
        if diagnostics.len() >= MAX_SUGGESTIONS {
            return None;
        }
        let symbols = self
            .symbols
            .keys()
            .filter_map(|it| if let Spelling::Name(it) = it { Some(it.as_str()) } else { None });
        let candidates = symbols.chain(self.templates.keys().copied()).filter(|&it| it != name);
        crate::text::closest(name, candidates)
    }

    /// What `symbols` knows `spelling` by.
    pub fn key(&self, spelling: &Spelling) -> Spelling {
        match spelling {
            Spelling::Character(text) if self.has_lexer => Spelling::String(text.clone()),
            other => other.clone(),
        }
    }
}

/// The rules with parameters or `%inline`, by name.
pub fn templates<'a>(
    file: &'a File,
    diagnostics: &mut Diagnostics,
) -> HashMap<&'a str, Template<'a>> {
    let mut templates: HashMap<&str, Template> = HashMap::new();
    let mut inline: Vec<&Text> = Vec::new();
    for declaration in &file.declarations {
        if let DeclarationKind::Inline(names) = &declaration.kind {
            inline.push_all(names);
        }
    }
    inline.push_all(file.definitions.iter().filter(|it| it.is_inline).map(|it| &it.name));
    let inline_names = SortedSet::new(inline.iter().map(|name| name.text.as_str()).collect_vec());
    for definition in &file.definitions {
        let name: &str = &definition.name.text;
        if inline_names.contains(&name) || !definition.parameters.is_empty() {
            templates.entry(name).or_default().is_inline = inline_names.contains(&name);
        }
    }
    for definition in &file.definitions {
        let Some(template) = templates.get_mut(definition.name.text.as_str()) else {
            continue;
        };
        match template.definitions.first() {
            Some(first) if first.parameters.len() != definition.parameters.len() => {
                let message =
                    format!("`{}` is defined with two numbers of parameters", first.name.text);
                diagnostics.push(
                    Diagnostic::error(definition.name.span, message)
                        .label(first.name.span, "first here"),
                );
            }
            _ => template.definitions.push(definition),
        }
    }
    for name in inline.into_iter().filter(|name| !templates.contains_key(name.text.as_str())) {
        diagnostics
            .push(Diagnostic::error(name.span, format!("`{}` has no rules to inline", name.text)));
    }
    templates
}

/// Reports each name in the rules that nothing defines.
pub fn report_undefined(names: &mut Names, grammar: &Grammar, diagnostics: &mut Diagnostics) {
    // They are taken out meanwhile, so that none is suggested for another.
    let mut taken = Vec::new();
    for id in grammar.terminals() {
        if grammar.symbols[id].origin == Origin::Undefined
            && let Some(entry) =
                names.symbols.remove_entry(&Spelling::Name(grammar.name(id).to_owned()))
        {
            taken.push(entry);
        }
    }
    for (spelling, id) in &taken {
        let written = ast::Symbol { spelling: spelling.clone(), span: grammar.symbols[*id].span };
        let error = names.undefined(&written, diagnostics);
        #[cfg(any(test, feature = "cli"))]
        let error = grammar.occurrences.widen_fix(error, *id);
        diagnostics.push(error);
    }
    for (spelling, id) in taken {
        names.symbols.insert(spelling, id);
    }
}
