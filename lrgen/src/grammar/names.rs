//! What the names and literals of a file mean, and the errors for those that mean nothing.

use super::{Builder, Origin, Referent, SymbolId};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::source::Edit;
use crate::syntax::ast::{self, Definition, Spelling, TypeDeclaration};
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

impl Builder<'_> {
    /// Reports each name in the rules that nothing defines. Its fix replaces every use.
    pub(super) fn report_undefined(&mut self) {
        let grammar = &self.grammar;
        let undefined =
            grammar.terminals().filter(|&it| grammar.symbols[it].origin == Origin::Undefined);
        // They are taken out meanwhile, so that none is suggested for another.
        let taken: Vec<(Spelling, SymbolId)> = undefined
            .filter_map(|id| {
                self.names.symbols.remove_entry(&Spelling::Name(grammar.name(id).to_owned()))
            })
            .collect();
        for (spelling, id) in &taken {
            let written =
                ast::Symbol { spelling: spelling.clone(), span: grammar.symbols[*id].span };
            let mut error = self.names.undefined(&written, self.diagnostics);
            for help in &mut error.helps {
                let Some(Edit { text, .. }) = help.edits.pop() else { continue };
                let uses = grammar.occurrences.of(Referent::Symbol(*id));
                help.edits = uses.map(|it| Edit { span: it.span, text: text.clone() }).collect();
            }
            self.diagnostics.push(error);
        }
        self.names.symbols.extend(taken);
    }

    /// The token that `written` names, or `None` after an error.
    pub(super) fn token(&mut self, written: &ast::Symbol) -> Option<SymbolId> {
        let error = match self.names.get(&written.spelling) {
            Some(symbol) if self.grammar.symbols[symbol].is_token => return Some(symbol),
            Some(_) => Diagnostic::error(
                written.span,
                format!("`{}` is not a token that input can hold", written.spelling),
            ),
            None => self.names.undefined(written, self.diagnostics),
        };
        self.diagnostics.push(error);
        None
    }

    /// Like [`Self::token`], but not `$end`.
    pub(super) fn real_token(&mut self, written: &ast::Symbol) -> Option<SymbolId> {
        let token = self.token(written)?;
        if token == SymbolId::END {
            self.diagnostics
                .push(Diagnostic::error(written.span, "the end of the input is not allowed here"));
        }
        (token != SymbolId::END).then_some(token)
    }
}
