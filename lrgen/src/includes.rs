//! Reads the files that a grammar names with `%include`.
//!
//! Each is read once, whatever `#[cfg]` says. `syntax` then decides which of them count, and reports
//! those that could not be read.

use crate::files;
use crate::source::{FileId, MAX_FILE_BYTES, Source};
use crate::syntax;
use std::io;
use std::path::{Path, PathBuf};

/// The most files of one grammar. Reading them recurses this deep at worst.
const MAX_FILES: usize = 200;

pub type Read<'a> = &'a dyn Fn(&Path) -> io::Result<Source>;

/// A pipe or a device might never end.
pub fn from_disk(path: &Path) -> io::Result<Source> {
    if !path.metadata()?.is_file() {
        return Err(io::Error::other("it is not a file"));
    }
    files::read_grammar(path)
}

/// Adds to `source`, which has one file, all that it includes. They come in the order of a depth-first search.
pub fn load(source: &mut Source, read: Read) {
    if source.size <= MAX_FILE_BYTES && source.text.contains("%include") {
        let known = vec![files::resolved(Path::new(source.path()))];
        Loader { source, read, known }.follow(0);
    }
}

struct Loader<'a> {
    source: &'a mut Source,
    read: Read<'a>,
    /// For each file.
    known: Vec<PathBuf>,
}

impl Loader<'_> {
    fn follow(&mut self, file: FileId) {
        for (offset, written) in syntax::includes(self.source, file) {
            let found = self.add(file, &written);
            self.source.inclusions.push((offset, found));
        }
    }

    fn add(&mut self, from: FileId, written: &str) -> Result<FileId, String> {
        let beside = |path: &str| Path::new(path).parent().unwrap_or(Path::new("")).join(written);
        let path = beside(&self.source.files[from].path);
        let resolved = files::resolved(&path);
        if let Some(file) = self.known.iter().position(|it| *it == resolved) {
            return Ok(file);
        }
        if self.known.len() == MAX_FILES {
            return Err(format!("a grammar has at most {MAX_FILES} files"));
        }
        let other = (self.read)(&path).map_err(|cause| cause.to_string())?;
        if self.source.size + other.size > MAX_FILE_BYTES {
            return Err(format!(
                "the files together pass the limit of {} MiB",
                MAX_FILE_BYTES >> 20
            ));
        }
        let name = match Path::new(written).is_absolute() {
            true => other.file_name().to_owned(),
            // The name stands in comments, which a `*` beside a `/` would open or close.
            false => beside(&self.source.files[from].name)
                .to_string_lossy()
                .replace('\\', "/")
                .replace('*', "?"),
        };
        let file = self.source.append(other, name);
        self.known.push(resolved);
        self.follow(file);
        Ok(file)
    }
}
