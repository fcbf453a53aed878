//! The lifetimes and type parameters of a parser.
//!
//! Lifetimes are found in the grammar's types. `%generics` adds type parameters and bounds. The
//! `%parse-param`s are kept in a struct, so what their types leave out gets a name here.

use super::{Action, Grammar, Lexer, Type};
use crate::diagnostic::{Concern, Diagnostic, Diagnostics};
use crate::lists::{CollectVec, List};
use crate::rust_type::{
    INPUT, SIGNATURES, free_lifetimes, item_length, split_at_each, split_bounds,
};
use crate::text::{has_word, is_word_character, word_length};

#[derive(Clone, Default)]
pub struct Generics {
    /// Each with its bounds, lifetimes first.
    list: Vec<String>,
    /// The parts of their where clause.
    predicates: Vec<String>,
    /// For each `%parse-param`, its type with nothing left out.
    pub parameter_types: Vec<String>,
}

impl Generics {
    pub(super) fn of(grammar: &Grammar) -> Self {
        let settings = &grammar.settings;
        let mut generics = Self::from_list(settings.generics.iter().cloned());
        generics.predicates.clone_from(&settings.predicates);
        for ty in grammar.types() {
            for lifetime in free_lifetimes(&ty.text) {
                generics.add(lifetime);
            }
        }
        let names_input = settings.predicates.iter().any(|it| mentions(it, INPUT));
        if names_input
            || grammar.actions.iter().any(|it| it.reads_source() || it.code.masked.contains(INPUT))
        {
            generics.add(INPUT);
        }
        for parameter in &settings.parameters {
            let ty = generics.name_all(&parameter.ty.text);
            generics.parameter_types.push(ty);
        }
        generics.list.order_by(|it| (name_of(it) != INPUT, !it.starts_with('\'')));
        generics
    }

    fn add(&mut self, lifetime: &str) {
        if !self.names().any(|name| name == lifetime) {
            self.list.push(lifetime.to_owned());
        }
    }

    /// `ty` with a fresh lifetime for each `&` and `'_`, and a fresh type for each `impl Trait`.
    fn name_all(&mut self, ty: &str) -> String {
        let mut named = String::new();
        let mut rest = ty;
        while let Some(first) = rest.chars().next() {
            let word = &rest[..word_length(rest)];
            let mut length = word.len().max(first.len_utf8());
            let fresh = format!("'lr{}", self.list.len());
            if SIGNATURES.contains(&word) {
                // A signature's elided lifetimes are its own.
                length = item_length(rest);
                named += &rest[..length];
            } else if word == "impl" {
                length = item_length(rest);
                let name = format!("LrParameter{}", self.list.len());
                self.list.push(format!("{name}:{}", &rest[word.len()..length]));
                named += &name;
            } else if first == '&' && !rest[1..].trim_start().starts_with('\'') {
                named += &format!("&{fresh} ");
                self.list.push(fresh);
            } else if rest
                .strip_prefix("'_")
                .is_some_and(|after| !after.starts_with(is_word_character))
            {
                (length, named) = (2, named + &fresh);
                self.list.push(fresh);
            } else {
                named += &rest[..length];
            }
            rest = &rest[length..];
        }
        named
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.list.iter().map(|it| name_of(it))
    }

    pub fn list(&self) -> &[String] {
        &self.list
    }

    pub fn predicates(&self) -> &[String] {
        &self.predicates
    }

    pub fn with_predicate(mut self, predicate: String) -> Self {
        self.predicates.push(predicate);
        self
    }

    /// With each parameter and each predicate as `respell` gives it.
    pub fn respelt(&self, respell: &dyn Fn(&str) -> String) -> Self {
        let all = |texts: &[String]| texts.iter().map(|text| respell(text)).collect_vec();
        Self { list: all(&self.list), predicates: all(&self.predicates), ..self.clone() }
    }

    pub fn with_input(&self) -> Self {
        let mut generics: Self = self.clone();
        if !self.names().any(|name| name == INPUT) {
            generics.list.insert(0, INPUT.to_owned());
        }
        generics
    }

    /// Those that `text` mentions, with their bounds.
    pub fn used_in(&self, text: &str) -> Self {
        let mut used =
            Self::from_list(self.list.iter().filter(|it| mentions(text, name_of(it))).cloned());
        for predicate in &self.predicates {
            if self.names().all(|name| !mentions(predicate, name) || mentions(text, name)) {
                used.predicates.push(predicate.clone());
            }
        }
        used
    }

    /// Those that `text` mentions, and those that their bounds do.
    pub fn needed_by(&self, text: &str) -> Self {
        let mut needed = self.used_in(text);
        loop {
            let mut text = needed.list.join(", ");
            for predicate in &self.predicates {
                let subject = split_bounds(predicate).unwrap_or_default().0;
                if needed.names().any(|name| mentions(subject, name)) {
                    text += &format!(", {predicate}");
                }
            }
            let more = self.used_in(&text);
            if more.list.len() == needed.list.len() {
                return needed;
            }
            needed = more;
        }
    }

    pub fn without_bounds(&self) -> Self {
        // A constant's type is no bound.
        let bare = |it: &String| {
            if it.starts_with("const ") { it.clone() } else { name_of(it).to_owned() }
        };
        Self::from_list(self.list.iter().map(bare))
    }

    /// Without the bounds that say what outlives what, which rustc infers for a struct or an enum.
    pub fn without_outlives(&self) -> Self {
        let kept = |declared: &String| {
            let Some((subject, bounds)) = split_bounds(declared) else { return declared.clone() };
            let mut bounds = split_at_each(bounds, '+');
            bounds.retain(|bound| !bound.starts_with('\'') || *bound == "'static");
            if bounds.is_empty() {
                subject.to_owned()
            } else {
                format!("{subject}: {}", bounds.join(" + "))
            }
        };
        let mut generics = Self::from_list(self.list.iter().map(kept));
        generics
            .predicates
            .push_all(self.predicates.iter().map(kept).filter(|it| split_bounds(it).is_some()));
        generics
    }

    /// The types and constants, which unlike lifetimes cannot be left for rustc to choose.
    pub fn types(&self) -> Self {
        Self::from_list(self.list.iter().filter(|it| !it.starts_with('\'')).cloned())
    }

    pub fn has_types(&self) -> bool {
        !self.types().list.is_empty()
    }

    /// Whether there is any but `'input`.
    pub fn has_others(&self) -> bool {
        self.names().any(|name| name != INPUT)
    }

    fn from_list(list: impl Iterator<Item = String>) -> Self {
        Self { list: list.collect_vec(), ..Self::default() }
    }

    /// `<'a, T>`
    pub fn arguments(&self) -> String {
        bracketed(&self.names().collect_vec().join(", "))
    }

    /// `::<'a, T>`
    pub fn turbofish(&self) -> String {
        self.arguments().replacen('<', "::<", 1)
    }

    /// A type that mentions them all, as a struct must.
    pub fn marker(&self) -> Option<String> {
        let mention = |name: &str| {
            if name.starts_with('\'') { format!("&{name} ()") } else { format!("fn(&{name})") }
        };
        let mentions = self
            .list
            .iter()
            .filter(|it| !it.starts_with("const "))
            .map(|it| mention(name_of(it)))
            .collect_vec();
        (!mentions.is_empty()).then(|| format!("lr::PhantomData<({},)>", mentions.join(", ")))
    }
}

impl Grammar {
    /// Every type that the file names or shorthand makes.
    pub fn types(&self) -> impl Iterator<Item = &Type> {
        let lexer = if let Lexer::User(ty) = &self.lexer { Some(ty) } else { None };
        let symbols = self.symbols.iter().filter_map(|it| it.ty.as_ref());
        let inlined = self.actions.iter().filter_map(|action| action.result.as_ref());
        let parameters = self.settings.parameters.iter().map(|it| &it.ty);
        symbols.chain(lexer).chain(&self.settings.error_type).chain(inlined).chain(parameters)
    }

    /// The parameters of the type of tokens, with their bounds.
    pub fn token_generics(&self) -> Generics {
        let types: Vec<&str> = match &self.lexer {
            Lexer::User(ty) => vec![&ty.text],
            _ => self.payload_types().map(|ty| ty.text.as_str()).collect_vec(),
        };
        self.generics.used_in(&types.join(", "))
    }

    /// The parameters of the function for a token's block, with their bounds.
    pub fn conversion_generics(&self, block: &Action) -> Generics {
        let mut text =
            format!("{}, {}, {INPUT}", Type::text_of(block.result.as_ref()), block.code.masked);
        for &parameter in &block.parameters {
            text += &format!(", {}", self.generics.parameter_types[parameter]);
        }
        self.generics.with_input().needed_by(&text)
    }

    /// The parameters of the generated lexer, with their bounds.
    pub fn lexer_generics(&self) -> Generics {
        let mut text = self.token_generics().with_input().arguments();
        for block in self.lexed_tokens().filter_map(|token| self.symbols[token].conversion) {
            text += &self.conversion_generics(&self.actions[block]).arguments();
        }
        self.generics.with_input().needed_by(&text)
    }
}

/// The lexer is chosen by the type of its tokens, so it can know no type that they do not name.
pub fn check_lexer(grammar: &Grammar, diagnostics: &mut Diagnostics) {
    if grammar.lexicon().is_none() {
        return;
    }
    let mut known = grammar.token_generics().arguments();
    for parameter in grammar.lexer_parameters() {
        known +=
            &grammar.generics.needed_by(&grammar.generics.parameter_types[parameter]).arguments();
    }
    for symbol in grammar.lexed_tokens().map(|token| &grammar.symbols[token]) {
        let needed = match (symbol.conversion, &symbol.ty) {
            (Some(block), _) => grammar.conversion_generics(&grammar.actions[block]),
            (None, Some(ty)) => grammar.generics.needed_by(&ty.text),
            (None, None) => continue,
        };
        if let Some(name) = needed.types().names().find(|name| !mentions(&known, name)) {
            let message = format!(
                "the value of `{}` depends on `{name}`, which no token's type names",
                symbol.name
            );
            let help =
                "let the token be its text, `&'input str`, and convert that in a rule's action";
            diagnostics
                .push(Diagnostic::error(symbol.span, message).help(help).concerning(Concern::Rust));
        }
    }
}

fn mentions(text: &str, name: &str) -> bool {
    if name.starts_with('\'') { free_lifetimes(text).contains(&name) } else { has_word(text, name) }
}

fn bracketed(list: &str) -> String {
    if list.is_empty() { String::new() } else { format!("<{list}>") }
}

fn name_of(parameter: &str) -> &str {
    parameter
        .strip_prefix("const ")
        .unwrap_or(parameter)
        .split(':')
        .next()
        .unwrap_or(parameter)
        .trim()
}
