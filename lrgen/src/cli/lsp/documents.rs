//! The open documents, each read together with the other files of its grammar.

use super::places::Places;
use super::uri::Uri;
use crate::diagnostic::Diagnostic;
use crate::index::distinct;
use crate::source::{FileId, MAX_FILE_BYTES, Source, SourceFile, Span};
use crate::text::has_word;
use crate::workbench::editing::Draft;
use crate::{files, includes};
use std::cell::OnceCell;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// How many folders are searched for the grammar that includes a file: its own, and those above.
const FOLDERS_SEARCHED: usize = 3;

pub struct Document {
    pub uri: Uri,
    pub version: i32,
    pub text: String,
    /// Resolved. `None` if the document is no file.
    pub path: Option<PathBuf>,
    /// The grammar on disk that includes it, as of the last time that it was opened or a file has changed there.
    pub includer: Option<PathBuf>,
    reading: OnceCell<Reading>,
    pub is_published: bool,
    /// The files that are not open, and that have diagnostics from this document's grammar.
    pub published_for: Vec<Uri>,
    pub about_table: Vec<Diagnostic>,
    pub from_rustc: Vec<Diagnostic>,
}

/// The grammar that a document is part of.
pub struct Reading {
    pub draft: Arc<Draft>,
    pub file: FileId,
    pub uris: Vec<Uri>,
}

impl Reading {
    pub fn places(&self) -> Places<'_> {
        Places { source: &self.draft.source, uris: &self.uris }
    }
}

impl Document {
    pub fn new(uri: Uri, version: i32, text: String) -> Self {
        let path = uri.path().map(|it| files::resolved(&it));
        Self {
            uri,
            version,
            text,
            includer: path.as_deref().and_then(find_includer),
            path,
            reading: OnceCell::new(),
            is_published: false,
            published_for: Vec::new(),
            about_table: Vec::new(),
            from_rustc: Vec::new(),
        }
    }

    /// Drops all that was found in the old text, which cancels any work on it.
    pub fn forget(&mut self) {
        (self.reading, self.is_published) = (OnceCell::new(), false);
        self.about_table.clear();
        self.from_rustc.clear();
    }

    /// What [`Documents::read`] has given since the last change.
    pub fn known(&self) -> Option<&Reading> {
        self.reading.get()
    }

    pub fn source(&self, name: &str) -> Source {
        let mut source = Source::new(
            name,
            if self.text.len() > MAX_FILE_BYTES { String::new() } else { self.text.clone() },
        );
        source.size = self.text.len();
        source
    }
}

#[derive(Default)]
pub struct Documents {
    pub all: Vec<Document>,
    pub features: Vec<String>,
}

impl Documents {
    pub fn read(&self, index: usize) -> &Reading {
        let document = &self.all[index];
        document.reading.get_or_init(|| {
            let (source, file, uris) = self.load(document);
            Reading { draft: Arc::new(Draft::new(source)), file, uris }
        })
    }

    /// Follows a change of the files on disk.
    pub fn look_at_disk(&mut self) {
        for document in &mut self.all {
            document.includer = document.path.as_deref().and_then(find_includer);
        }
        self.forget_stale();
    }

    /// Has each document read again whose grammar has another text by now, in the editor or on disk.
    pub fn forget_stale(&mut self) {
        let has_includes =
            self.all.iter().any(|it| it.includer.is_some() || it.text.contains("%include"));
        for index in 0..self.all.len() {
            let document = &self.all[index];
            let is_stale = document.known().is_some_and(|known| {
                (has_includes || known.uris.len() > 1) && {
                    let (source, _, uris) = self.load(document);
                    source.text != known.draft.source.text || uris != known.uris
                }
            });
            if is_stale {
                self.all[index].forget();
            }
        }
    }

    /// The grammar that `document` is part of, which of its files that is, and the URI of each.
    fn load(&self, document: &Document) -> (Source, FileId, Vec<Uri>) {
        let (mut source, file) =
            self.as_part(document).unwrap_or_else(|| (self.as_grammar(document), 0));
        source.features.clone_from(&self.features);
        let uri = |id: FileId| {
            let path = path_of(&source.files[id]);
            let other = || self.open(&path).map(|it| it.uri.clone()).or_else(|| Uri::of(&path));
            (id != file).then(other).flatten().unwrap_or_else(|| document.uri.clone())
        };
        let uris = (0..source.files.len()).map(uri).collect();
        (source, file, uris)
    }

    fn as_grammar(&self, document: &Document) -> Source {
        let mut source = document.source(
            &document.path.as_deref().map_or(document.uri.0.as_str().into(), Path::to_string_lossy),
        );
        includes::load(&mut source, &|path| self.source(path));
        source
    }

    /// The largest grammar that includes `document`, and which of its files that is.
    fn as_part(&self, document: &Document) -> Option<(Source, FileId)> {
        let own = document.path.as_ref()?;
        let others =
            self.all.iter().filter(|it| it.uri != document.uri && it.text.contains("%include"));
        let grammar = |path: &PathBuf| {
            let mut source = self.source(path).ok()?;
            includes::load(&mut source, &|path| self.source(path));
            included_at(&source, own).map(|file| (source, file))
        };
        let candidates = others.filter_map(|it| it.path.as_ref()).chain(&document.includer);
        candidates.filter_map(grammar).max_by_key(|it| it.0.files.len())
    }

    fn open(&self, resolved: &Path) -> Option<&Document> {
        self.all.iter().find(|it| it.path.as_deref() == Some(resolved))
    }

    /// The text in the editor, or else the text that the editor would show for the file on disk.
    fn source(&self, path: &Path) -> io::Result<Source> {
        match self.open(&files::resolved(path)) {
            Some(document) => Ok(document.source(&path.to_string_lossy())),
            None => includes::from_disk(path).map(Source::without_mark),
        }
    }
}

fn path_of(file: &SourceFile) -> PathBuf {
    files::resolved(Path::new(&file.path))
}

fn included_at(source: &Source, path: &Path) -> Option<FileId> {
    (1..source.files.len()).find(|&id| path_of(&source.files[id]) == path)
}

/// Of the grammars near `path` that include it, the one with the most files.
fn find_includer(path: &Path) -> Option<PathBuf> {
    includers(path).map(|(path, source)| (source.files.len(), path)).max().map(|it| it.1)
}

/// A file outside `source` that has the name at `spans` too, and includes a file with one of them.
pub fn other_user(source: &Source, spans: &[Span]) -> Option<PathBuf> {
    let name = source.slice(*spans.first()?);
    let own: Vec<PathBuf> = source.files.iter().map(path_of).collect();
    let changed = distinct(spans.iter().map(|it| source.file_at(it.start)));
    changed.into_iter().flat_map(|file| includers(&own[file])).find_map(|(_, other)| {
        let users = other.files.iter().filter(|it| has_word(other.slice(it.span), name));
        users.map(path_of).find(|path| !own.contains(path))
    })
}

/// The grammars on disk near `path` that include it.
fn includers(path: &Path) -> impl Iterator<Item = (PathBuf, Source)> {
    let entries = path
        .ancestors()
        .skip(1)
        .take(FOLDERS_SEARCHED)
        .filter_map(|it| it.read_dir().ok())
        .flatten()
        .flatten();
    let candidates =
        entries.map(|entry| entry.path()).filter(|it| it.extension().is_some_and(|it| it == "y"));
    candidates.filter_map(move |candidate| {
        let mut source = includes::from_disk(&candidate).ok()?;
        includes::load(&mut source, &includes::from_disk);
        included_at(&source, path).map(|_| (candidate, source))
    })
}
