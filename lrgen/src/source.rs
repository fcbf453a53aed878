//! The text of a grammar: one file, however it was saved, and after it those that it includes.

use crate::lists::{CollectVec, List};
use std::ops::Range;

/// The largest grammar file that is read. PostgreSQL's, with its C code, has 0.5 MiB.
pub const MAX_FILE_BYTES: usize = 16 << 20;

/// The byte-order mark.
pub const MARK: char = '\u{FEFF}';

/// A range of bytes in [`Source::text`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start, end }
    }

    pub fn to(self, later: Self) -> Self {
        Self::new(self.start, later.end)
    }

    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }

    pub fn contains(self, offset: usize) -> bool {
        self.range().contains(&offset)
    }
}

/// Replaces the text of `span`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

/// An index into [`Source::files`].
pub type FileId = usize;

#[derive(Clone, Debug)]
pub struct SourceFile {
    /// The path, as messages show it.
    pub path: String,
    /// What generated code calls it, which holds nothing of the machine's folders.
    pub name: String,
    pub span: Span,
    /// For UTF-16 or UTF-32, the bytes of a unit.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub unit_bytes: Option<usize>,
}

#[derive(Debug)]
pub struct Source {
    /// The first is the grammar itself. A line end that belongs to neither stands between two.
    pub files: Vec<SourceFile>,
    /// For the start of each `%include`, its file or why that cannot be read.
    pub inclusions: Vec<(usize, Result<FileId, String>)>,
    /// Those that `#[cfg(feature = "…")]` holds of.
    pub features: Vec<String>,
    /// The file as UTF-8, with its byte-order mark and its CRLF. So an offset here is an offset in a
    /// UTF-8 file. A CR that ends a line by itself is a `\n` here.
    pub text: String,
    /// Where bytes that were not UTF-8 stand in `text`, read as Latin-1. That is only a guess, so
    /// it is allowed only where it cannot change the parser: in comments.
    pub guessed: Vec<usize>,
    /// Of the files, in bytes.
    pub size: usize,
    line_starts: Vec<usize>,
}

impl Source {
    pub fn decode(path: &str, bytes: &[u8]) -> Self {
        let (mut text, mut guessed) = (String::new(), Vec::new());
        match wide_text(bytes) {
            Some(wide) => text = wide,
            None => {
                for chunk in bytes.utf8_chunks() {
                    text += chunk.valid();
                    for &byte in chunk.invalid() {
                        guessed.push(text.len());
                        text.push(char::from(byte));
                    }
                }
            }
        }
        let mut source = Self { guessed, size: bytes.len(), ..Self::new(path, text) };
        source.files[0].unit_bytes = wide_encoding(bytes).map(|it| it.0);
        source
    }

    pub fn new(path: &str, mut text: String) -> Self {
        if text.contains('\r') {
            text = text.split("\r\n").map(|it| it.replace('\r', "\n")).collect_vec().join("\r\n");
        }
        let mut line_starts = vec![text.len() - text.trim_start_matches(MARK).len()];
        line_starts.push_all(text.match_indices('\n').map(|(index, _)| index + 1));
        let name = path.rsplit(std::path::is_separator).next().unwrap_or(path).to_owned();
        let span = Span::new(0, text.len());
        let files = vec![SourceFile { path: path.to_owned(), name, span, unit_bytes: None }];
        let (inclusions, features) = (Vec::new(), Vec::new());
        Self {
            files,
            inclusions,
            features,
            size: text.len(),
            text,
            guessed: Vec::new(),
            line_starts,
        }
    }

    /// The one file as an editor shows it, which takes a byte-order mark for no part of the text.
    #[cfg(feature = "cli")]
    pub fn without_mark(self) -> Self {
        let Some(text) = self.text.strip_prefix(MARK) else { return self };
        let guessed = self.guessed.iter().map(|offset| offset - MARK.len_utf8()).collect_vec();
        Self { guessed, size: self.size, ..Self::new(self.path(), text.to_owned()) }
    }

    /// Adds the one file of `other`.
    pub fn append(&mut self, other: Self, name: String) -> FileId {
        self.text.push('\n');
        let start = self.text.len();
        self.text += &other.text;
        self.size += other.size;
        self.guessed.push_all(other.guessed.iter().map(|offset| start + offset));
        self.line_starts.push_all(other.line_starts.iter().map(|offset| start + offset));
        let span = Span::new(start, self.text.len());
        self.files.push(SourceFile { name, span, ..other.files[0].clone() });
        self.files.len() - 1
    }

    /// That of the grammar itself.
    pub fn path(&self) -> &str {
        &self.files[0].path
    }

    pub fn file_at(&self, offset: usize) -> FileId {
        self.files.partition_point(|file| file.span.start <= offset) - 1
    }

    /// The file of `offset`, and the line in that file, from 1.
    pub fn place(&self, offset: usize) -> (&SourceFile, usize) {
        let id = self.file_at(offset);
        (&self.files[id], self.line(offset).saturating_sub(self.lines_before(id)).max(1))
    }

    pub fn lines_before(&self, file: FileId) -> usize {
        self.line_starts.partition_point(|&start| start < self.files[file].span.start)
    }

    /// How many bytes of its file come before `offset`, as that is saved.
    #[cfg(feature = "cli")]
    pub fn byte_in_file(&self, offset: usize) -> usize {
        let file = &self.files[self.file_at(offset)];
        let before = Span::new(file.span.start, offset);
        let text = self.slice(before);
        match file.unit_bytes {
            Some(2) => 2 * text.encode_utf16().count(),
            Some(width) => width * text.chars().count(),
            // A byte that was read as Latin-1 has become two.
            None => text.len() - self.guessed.iter().filter(|&&it| before.contains(it)).count(),
        }
    }

    /// The line end that the first line of `file` has.
    pub fn line_end(&self, file: FileId) -> &'static str {
        let first = self.slice(self.files[file].span).split_inclusive('\n').next();
        if first.is_some_and(|it| it.ends_with("\r\n")) { "\r\n" } else { "\n" }
    }

    pub fn slice(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    /// The line of `offset`, from 1, counted through all the files.
    pub fn line(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset).max(1)
    }

    /// The line with this number, from 1, with its line end.
    pub fn line_span(&self, line: usize) -> Span {
        let start = |index| self.line_starts.get(index).copied().unwrap_or(self.text.len());
        Span::new(start(line - 1), start(line))
    }

    /// The whole lines that `span` touches.
    pub fn lines_around(&self, span: Span) -> Span {
        self.line_span(self.line(span.start)).to(self.line_span(self.line(span.end)))
    }

    /// The edit that puts `lines` at `offset`, each on a line of its own.
    pub fn insertion_of_lines(&self, offset: usize, lines: &[String]) -> Edit {
        // Nothing may come before a byte-order mark.
        let offset = offset.max(self.line_starts[0]);
        let starts_line = self.line_starts.binary_search(&offset).is_ok();
        let end = self.line_end(self.file_at(offset));
        let text = format!("{}{}{end}", if starts_line { "" } else { end }, lines.join(end));
        Edit { span: Span::new(offset, offset), text }
    }

    /// The last part of the path, which is all that generated code may hold of it.
    pub fn file_name(&self) -> &str {
        &self.files[0].name
    }
}

/// For UTF-16 or UTF-32, the bytes of a unit and whether the lowest is first. Those encodings are told by a
/// byte-order mark, or by the zeros beside ASCII characters.
pub fn wide_encoding(bytes: &[u8]) -> Option<(usize, bool)> {
    match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => Some((4, true)),
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=255, ..] => Some((4, false)),
        [0xFF, 0xFE, ..] | [1..=255, 0, _, 0, ..] => Some((2, true)),
        [0xFE, 0xFF, ..] | [0, 1..=255, 0, _, ..] => Some((2, false)),
        _ => None,
    }
}

pub fn wide_text(bytes: &[u8]) -> Option<String> {
    let (width, is_little_endian) = wide_encoding(bytes)?;
    let units = bytes.chunks(width).map(|unit: &[u8]| -> u32 {
        let add = |value: u32, byte: &u8| value << 8 | u32::from(*byte);
        if is_little_endian { unit.iter().rev().fold(0, add) } else { unit.iter().fold(0, add) }
    });
    Some(match width {
        2 => String::from_utf16_lossy(&units.map(|unit| unit as u16).collect_vec()),
        _ => {
            units.map(|unit| char::from_u32(unit).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
        }
    })
}
