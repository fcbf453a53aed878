//! Finds the features that a command was given, and that mean nothing to its grammar.

use crate::diagnostic::{Diagnostic, Severity};
use crate::source::Source;
use crate::text::{closest, word_offsets};

/// A warning for each feature of `source` that none of its files names. It is no error, as a package's
/// whole list may be passed to each of its grammars.
pub fn unnamed(source: &Source) -> Vec<Diagnostic> {
    if source.features.is_empty() {
        return Vec::new();
    }
    let name_after = |offset: usize| {
        let value = source.text[offset + "feature".len()..].trim_start().strip_prefix('=')?;
        value.trim_start().strip_prefix('"')?.split('"').next()
    };
    let named = Vec::from_iter(word_offsets(&source.text, "feature").filter_map(name_after));
    let key = |name: &str| name.to_uppercase().replace('-', "_");
    let warning = |feature: &String| {
        let message = format!("no `#[cfg]` of this grammar names the feature `{feature}`");
        let warning = Diagnostic::new(Severity::Warning, message);
        match closest(feature, named.iter().copied()) {
            Some(meant) => warning.help(format!("did you mean `{meant}`?")),
            None => warning,
        }
    };
    let is_unnamed = |it: &&String| named.iter().all(|name| key(name) != key(it));
    source.features.iter().filter(is_unnamed).map(warning).collect()
}
