//! Makes one tree of a grammar's files.
//!
//! A file's declarations take the place of its first `%include`, so precedence lines keep their order.
//! Its rules come after those of the file that includes it.

use super::ast::{Declaration, DeclarationKind, File, Inactive, Text, TopLevel};
use super::reading::parse_file;
use super::{Dialect, Language};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::lists::{CollectVec, List};
use crate::source::{FileId, Source, Span};
use crate::text::one_line;

pub fn whole(source: &Source, dialect: Dialect, diagnostics: &mut Diagnostics) -> File {
    let mut splicer = Splicer {
        source,
        dialect,
        diagnostics,
        is_taken: vec![false; source.files.len()],
        open: Vec::new(),
    };
    let mut file = splicer.file(0);
    if source.files.len() > 1 {
        file.comments.order_by(|&span| span);
        // What is turned off only gives names to messages, so its errors are not reported.
        let (mut ignored, mut index) = (Diagnostics::default(), 0);
        splicer.diagnostics = &mut ignored;
        while let Some(Inactive { condition, part }) = file.inactive.get(index) {
            if let TopLevel::Declaration(
                declaration @ Declaration { kind: DeclarationKind::Include(path), .. },
            ) = part
            {
                let condition = *condition;
                if let Some(other) = splicer.included(declaration.span, path) {
                    let parts = other
                        .declarations
                        .into_iter()
                        .map(TopLevel::Declaration)
                        .chain(other.definitions.into_iter().map(TopLevel::Definition));
                    file.inactive.push_all(
                        parts.map(|part| Inactive { condition, part }).chain(other.inactive),
                    );
                }
            }
            index += 1;
        }
    }
    file
}

struct Splicer<'a> {
    source: &'a Source,
    dialect: Dialect,
    diagnostics: &'a mut Diagnostics,
    is_taken: Vec<bool>,
    /// The files whose `%include`s are being followed.
    open: Vec<FileId>,
}

impl Splicer<'_> {
    fn file(&mut self, id: FileId) -> File {
        self.is_taken[id] = true;
        self.open.push(id);
        let mut file = parse_file(self.source, id, self.dialect, self.diagnostics);
        for declaration in std::mem::take(&mut file.declarations) {
            let DeclarationKind::Include(path) = &declaration.kind else {
                file.declarations.push(declaration);
                continue;
            };
            file.language = Language::Rust;
            let Some(other) = self.included(declaration.span, path) else { continue };
            file.declarations.push_all(other.declarations);
            file.definitions.push_all(other.definitions);
            file.inactive.push_all(other.inactive);
            file.epilogues.push_all(other.epilogues);
            file.comments.push_all(other.comments);
        }
        self.open.pop();
        File { has_errors: file.has_errors || self.diagnostics.has_errors(), ..file }
    }

    /// `None` after an error, and for a file that has been included before.
    fn included(&mut self, directive: Span, path: &Text) -> Option<File> {
        let shown = one_line(&path.text);
        let error = match &self.source.inclusions.iter().find(|it| it.0 == directive.start)?.1 {
            Err(cause) => {
                Diagnostic::error(path.span, format!("cannot include `{shown}`: {cause}"))
                    .note("the path is relative to the file that it stands in")
            }
            Ok(id) if self.open.contains(id) => {
                let cycle = self.open.iter().skip_while(|&it| it != id).chain([id]);
                let names = cycle.map(|&it| self.source.files[it].name.as_str()).collect_vec();
                Diagnostic::error(path.span, format!("`{shown}` includes itself"))
                    .note(format!("the cycle is {}", names.join(" -> ")))
            }
            Ok(id) => return (!self.is_taken[*id]).then(|| self.file(*id)),
        };
        self.diagnostics.push(error);
        None
    }
}
