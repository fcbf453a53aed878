//! A list under construction, kept as a balanced tree.
//!
//! It takes whole subtrees of an older list as readily as single items. After an edit they come from
//! the two sides of one path, and fall back into the levels that they were in.

use super::green::{Form, Green};
use alloc::vec::Vec;

/// A level is split in half when it reaches twice this. An edit copies one node of each level, so
/// wider nodes cost more there, and narrower ones make the tree deeper.
const WIDTH: usize = 6;

#[derive(Default)]
pub struct List {
    /// For each height, the pieces that have no parent yet. Higher ones are earlier in the text.
    levels: Vec<Vec<Green>>,
}

impl List {
    /// `piece` is a `Head` if the list is empty, and else a `Tail`. In a run that recovery dropped,
    /// each piece is a token or `Skipped`.
    pub fn append(&mut self, piece: Green) {
        for level in 0..height(&piece) {
            if level < self.levels.len() {
                self.close(level, usize::MAX);
            }
        }
        self.push(piece);
    }

    /// The whole list, which is left empty.
    pub fn finish(&mut self) -> Option<Green> {
        let mut level = 0;
        while self.levels.get(level)?.len() > 1
            || self.levels[level + 1..].iter().any(|it| !it.is_empty())
        {
            self.close(level, usize::MAX);
            level += 1;
        }
        self.levels[level].pop()
    }

    /// What it holds so far, the last piece first.
    pub fn pieces(&self) -> impl Iterator<Item = &Green> {
        self.levels.iter().flat_map(|level| level.iter().rev())
    }

    fn push(&mut self, piece: Green) {
        let level = height(&piece);
        if self.levels.len() <= level {
            self.levels.resize_with(level + 1, Vec::new);
        }
        self.levels[level].push(piece);
        if self.levels[level].len() == 2 * WIDTH {
            self.close(level, WIDTH);
        }
    }

    /// Gives a parent to the first `most` pieces of `level`.
    fn close(&mut self, level: usize, most: usize) {
        let pieces = &mut self.levels[level];
        let Some(first) = pieces.first() else { return };
        let form = match first.form {
            Form::Head(_) => Form::Head,
            Form::Tail(_) => Form::Tail,
            _ => Form::Skipped,
        };
        let parent = Green::branch(
            form(level as u8 + 1),
            first.symbol,
            pieces.drain(..most.min(pieces.len())),
        );
        self.push(parent);
    }
}

fn height(piece: &Green) -> usize {
    match piece.form {
        Form::Head(height) | Form::Tail(height) | Form::Skipped(height) => height.into(),
        _ => 0,
    }
}
