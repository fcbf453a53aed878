//! The lifetimes and type parameters of a parser.
//!
//! Lifetimes are found in the grammar's types. `%generics` adds type parameters and bounds. The
//! `%parse-param`s are kept in a struct, so what their types leave out gets a name here.

use crate::grammar::{Grammar, Lexer, Reference, split_commas};
use crate::text::{has_word, is_word_character, word_length, word_offsets};

pub const INPUT: &str = "'input";

#[derive(Clone, Default)]
pub struct Generics {
    /// Each with its bounds, lifetimes first.
    list: Vec<String>,
    /// For each `%parse-param`, its type with nothing left out.
    pub parameter_types: Vec<String>,
}

impl Generics {
    pub fn new(grammar: &Grammar) -> Self {
        let settings = &grammar.settings;
        let mut generics = Self { list: settings.generics.clone(), parameter_types: Vec::new() };
        let lexer = if let Lexer::User(ty) = &grammar.lexer { Some(ty) } else { None };
        let types = grammar
            .symbols
            .iter()
            .filter_map(|it| it.ty.as_ref())
            .chain(lexer)
            .chain(&settings.error_type);
        let inlined = grammar.actions.iter().filter_map(|action| action.result.as_ref());
        for ty in types.chain(inlined).chain(settings.parameters.iter().map(|it| &it.ty)) {
            free_lifetimes(&ty.text).into_iter().for_each(|lifetime| generics.add(lifetime));
        }
        if grammar
            .actions
            .iter()
            .any(|it| it.uses(Reference::Source) || it.code.masked.contains(INPUT))
        {
            generics.add(INPUT);
        }
        for parameter in &settings.parameters {
            let ty: String = generics.name_all(&parameter.ty.text);
            generics.parameter_types.push(ty);
        }
        generics.list.sort_by_key(|it| (name_of(it) != INPUT, !it.starts_with('\'')));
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
        let mut rest: &str = ty;
        while let Some(first) = rest.chars().next() {
            let word: &str = &rest[..word_length(rest)];
            let mut length: usize = word.len().max(first.len_utf8());
            let fresh: String = format!("'lr{}", self.list.len());
            if ["fn", "Fn", "FnMut", "FnOnce"].contains(&word) {
                // A signature's elided lifetimes are its own.
                length = enclosed_length(rest);
                named += &rest[..length];
            } else if word == "impl" {
                length = enclosed_length(rest);
                let name: String = format!("LrParameter{}", self.list.len());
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

    pub fn with_input(&self) -> Self {
        let mut generics: Self = self.clone();
        if !self.names().any(|name| name == INPUT) {
            generics.list.insert(0, INPUT.to_owned());
        }
        generics
    }

    /// Those that `text` mentions, without their bounds.
    pub fn used_in(&self, text: &str) -> Self {
        let is_used = |name: &&str| {
            if name.starts_with('\'') {
                free_lifetimes(text).contains(name)
            } else {
                has_word(text, name)
            }
        };
        Self {
            list: self.names().filter(is_used).map(str::to_owned).collect(),
            parameter_types: Vec::new(),
        }
    }

    /// `<'a, T: Trait>`
    pub fn declaration(&self) -> String {
        bracketed(&self.list.join(", "))
    }

    /// `<'a, T>`
    pub fn arguments(&self) -> String {
        bracketed(&self.names().collect::<Vec<&str>>().join(", "))
    }

    /// A type that mentions them all, as a struct must.
    pub fn marker(&self) -> Option<String> {
        let mention = |name: &str| {
            if name.starts_with('\'') { format!("&{name} ()") } else { format!("fn(&{name})") }
        };
        let mentions: Vec<String> = self
            .list
            .iter()
            .filter(|it| !it.starts_with("const "))
            .map(|it| mention(name_of(it)))
            .collect();
        (!mentions.is_empty()).then(|| format!("lr::PhantomData<({},)>", mentions.join(", ")))
    }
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

/// The named lifetimes in `ty` that no `for<…>` in it declares.
fn free_lifetimes(ty: &str) -> Vec<&str> {
    let binder =
        |at: usize| ty[at + "for".len()..].trim_start().strip_prefix('<')?.split('>').next();
    let bound: Vec<&str> =
        word_offsets(ty, "for").filter_map(binder).flat_map(split_commas).collect();
    let all = ty.match_indices('\'').map(|(at, _)| &ty[at..=at + word_length(&ty[at + 1..])]);
    all.filter(|it| !["'", "'_", "'static"].contains(it) && !bound.contains(it)).collect()
}

/// The length of `text` up to a comma or a closing bracket that belongs to what encloses it.
fn enclosed_length(text: &str) -> usize {
    let mut depth: usize = 0;
    for (index, character) in text.char_indices() {
        match character {
            '<' | '(' | '[' => depth += 1,
            '>' if text[..index].ends_with('-') => {}
            '>' | ')' | ']' | ',' if depth == 0 => return index,
            '>' | ')' | ']' => depth -= 1,
            _ => {}
        }
    }
    text.len()
}
