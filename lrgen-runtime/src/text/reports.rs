//! Errors as the reports of other crates.

use super::error::Error;
use core::fmt::Display;

/// With the feature `miette`. Give the text with `Report::with_source_code`.
#[cfg(feature = "miette")]
impl<E: core::fmt::Debug + Display> miette::Diagnostic for Error<E> {
    fn labels(&self) -> Option<alloc::boxed::Box<dyn Iterator<Item = miette::LabeledSpan> + '_>> {
        let primary = miette::LabeledSpan::new_primary_with_span(None, self.span());
        let related =
            self.related().iter().map(|it| miette::LabeledSpan::at(it.span.clone(), &it.message));
        Some(alloc::boxed::Box::new([primary].into_iter().chain(related)))
    }
}

#[cfg(feature = "annotate-snippets")]
impl<E: Display> Error<E> {
    /// This error as a report of the crate annotate-snippets, with its edits as a suggestion. It needs
    /// the feature `annotate-snippets`.
    #[must_use]
    pub fn to_snippets<'a>(
        &'a self,
        path: &'a str,
        source: &'a str,
    ) -> alloc::vec::Vec<annotate_snippets::Group<'a>> {
        use super::lines::floor_boundary;
        use alloc::string::ToString;
        use annotate_snippets::{AnnotationKind, Level, Patch, Snippet};
        // That crate panics on a range that leaves the text.
        let within = |span: &core::ops::Range<usize>| {
            let start = floor_boundary(source, span.start);
            start..floor_boundary(source, span.end).max(start)
        };
        let primary = AnnotationKind::Primary.span(within(&self.span()));
        let mut snippet = Snippet::source(source).path(path).annotation(primary);
        for related in self.related() {
            let context = AnnotationKind::Context.span(within(&related.span));
            snippet = snippet.annotation(context.label(&related.message));
        }
        let mut report = alloc::vec![Level::ERROR.primary_title(self.to_string()).element(snippet)];
        if !self.edits().is_empty() {
            let patches = self.edits().iter().map(|it| Patch::new(within(&it.span), &it.text));
            let snippet = Snippet::source(source).path(path).patches(patches);
            report.push(Level::HELP.secondary_title("this may be what you meant").element(snippet));
        }
        report
    }
}
