//! Renames a symbol, a parameter or a label, unless that could change what the grammar means.

use super::editing::Draft;
use crate::grammar::{Occurrence, Referent, SEPARATED, SEPARATED1, SymbolId};
use crate::source::Span;
use crate::syntax::{self, Kind};
use crate::text::word_length;

/// These mean something in a rule, or after the `$` of an action, unless a name hides them.
const BUILT_IN: [&str; 6] = ["error", SEPARATED, SEPARATED1, "source", "comments", "report"];

/// The places to change for the name at `offset` to become `name`, or why it cannot.
pub fn places(draft: &Draft, offset: usize, name: Option<&str>) -> Result<Vec<Span>, String> {
    let occurrences = &draft.grammar.occurrences;
    let old = occurrences.at(offset).ok_or("there is no name here")?;
    let text = draft.source.slice(old.span);
    let is_built_in = match &old.referent {
        Referent::Symbol(symbol) => *symbol <= SymbolId::ERROR,
        Referent::Unknown(name) => BUILT_IN.contains(&name.as_str()),
        Referent::Template(_) | Referent::Local(_) => false,
    };
    if is_built_in || text.starts_with(['\'', '"']) {
        return Err(format!("`{text}` cannot be renamed"));
    } else if draft.file.has_errors {
        return Err("the file has a syntax error, which may hide some uses of the name".into());
    }
    if let Some(name) = name.filter(|&it| it != text) {
        if word_length(name) != name.len()
            || !name.starts_with(|it: char| it.is_alphabetic() || it == '_')
        {
            return Err(format!("`{name}` is no name"));
        } else if is_taken(draft, old, name) {
            return Err(format!("`{name}` is taken"));
        }
    }
    // An alias stays as it is.
    let own = draft.occurrences(offset).into_iter().map(|it| it.span);
    let mut spans = Vec::from_iter(own.filter(|&it| draft.source.slice(it) == text));
    spans.dedup();
    if occurrences
        .iter()
        .any(|it| it.referent != old.referent && spans.binary_search(&it.span).is_ok())
    {
        return Err(format!("`{text}` stands in a type that another rule has too"));
    }
    if let Referent::Symbol(_) = old.referent {
        spans.extend(in_bisons_directives(draft, text));
        spans.sort();
    }
    Ok(spans)
}

fn is_taken(draft: &Draft, old: &Occurrence, name: &str) -> bool {
    let rule = |span: Span| draft.definition_before(span.start).map(|it| it.name.span);
    let clashes = |other: &Occurrence| match (&other.referent, &old.referent) {
        (Referent::Local(one), Referent::Local(another)) => rule(*one) == rule(*another),
        _ => true,
    };
    BUILT_IN.contains(&name)
        || draft
            .grammar
            .occurrences
            .iter()
            .any(|it| draft.source.slice(it.span) == name && clashes(it))
}

/// Where `%destructor` and `%printer` list `name`. The syntax tree does not keep their lists.
fn in_bisons_directives(draft: &Draft, name: &str) -> Vec<Span> {
    let source = &draft.source;
    let declarations = draft.file.declarations.iter();
    let lists = Vec::from_iter(
        declarations.filter(|it| ["%destructor", "%printer"].contains(&source.slice(it.keyword))),
    );
    if lists.is_empty() {
        return Vec::new();
    }
    let pieces =
        (0..source.files.len()).flat_map(|file| syntax::pieces(source, file, draft.file.language));
    let named =
        pieces.filter(|it| matches!(it.kind, Some(Kind::Name)) && source.slice(it.span) == name);
    named
        .map(|it| it.span)
        .filter(|span| lists.iter().any(|it| it.span.range().contains(&span.start)))
        .collect()
}
