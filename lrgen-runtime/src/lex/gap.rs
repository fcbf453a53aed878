//! What the skipped text between two tokens says about lines, by Python's rules.

use crate::text::runs::{after_spaces, find_stop};

/// A tab goes on to the next multiple of this.
const TAB_WIDTH: usize = 8;

/// How far a line is indented.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Indentation {
    pub column: usize,
    /// The same if a tab were as wide as a space. Two lines must compare alike by both measures, or
    /// their meaning would depend on the reader's editor.
    pub blanks: usize,
}

#[derive(Clone, Copy, Debug)]
pub struct Gap {
    /// Whether it holds a line end that no backslash cancels.
    pub ends_line: bool,
    /// That of its last line.
    pub indentation: Indentation,
    zone: Zone,
    last: Last,
}

/// What stands on the present line of the gap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Zone {
    /// Only blanks, which are its indentation.
    Margin,
    /// Only blanks since a token, or since a backslash that has continued an indented line.
    Blanks,
    /// A comment. A backslash at its end continues nothing.
    Comment,
}

/// The last byte, where the next one's meaning depends on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Last {
    Backslash,
    CarriageReturn,
    Other,
}

impl Gap {
    pub const AFTER_TOKEN: Self = Self {
        ends_line: false,
        indentation: Indentation { column: 0, blanks: 0 },
        zone: Zone::Blanks,
        last: Last::Other,
    };
    pub const AT_START: Self = Self { ends_line: true, zone: Zone::Margin, ..Self::AFTER_TOKEN };

    #[inline]
    pub fn read(&mut self, skipped: &[u8]) {
        let mut offset = 0;
        while let Some(&byte) = skipped.get(offset) {
            offset += 1;
            let last = core::mem::replace(&mut self.last, Last::Other);
            match byte {
                b'\n' if last == Last::CarriageReturn => {}
                b'\n' | b'\r' => self.read_line_end(byte, last),
                _ if last == Last::Backslash => self.zone = Zone::Comment,
                b' ' if self.zone == Zone::Margin => {
                    let end = after_spaces(skipped, offset);
                    self.indentation.column += 1 + end - offset;
                    self.indentation.blanks += 1 + end - offset;
                    offset = end;
                }
                b'\t' | b'\x0C' if self.zone == Zone::Margin => self.indent(byte),
                b' ' | b'\t' | b'\x0C' => {}
                b'\\' if self.zone != Zone::Comment => self.last = Last::Backslash,
                _ => {
                    self.zone = Zone::Comment;
                    offset = find_stop(skipped, offset, 0, [b'\n', b'\r']);
                }
            }
        }
    }

    /// Passes over a block comment, which counts as a blank within a line, whatever it holds.
    pub fn pass_block(&mut self) {
        (self.zone, self.last) = (Zone::Blanks, Last::Other);
    }

    fn read_line_end(&mut self, byte: u8, last: Last) {
        if last != Last::Backslash {
            *self = Self::AT_START;
        } else if self.indentation.column > 0 {
            // The blanks before the first backslash are the indentation, if there are any.
            self.zone = Zone::Blanks;
        }
        if byte == b'\r' {
            self.last = Last::CarriageReturn;
        }
    }

    fn indent(&mut self, blank: u8) {
        let Indentation { column, blanks } = self.indentation;
        self.indentation = match blank {
            b'\t' => {
                Indentation { column: (column / TAB_WIDTH + 1) * TAB_WIDTH, blanks: blanks + 1 }
            }
            _ => Indentation::default(),
        };
    }
}
