//! Compares the indentation of a new line with that of the open blocks.
//!
//! A badly indented line is one error. Its column is then tolerated in the nearest block, so that the
//! lines that are aligned with it are no further errors.

use super::gap::Indentation;
use super::stacks::{SharedStacks, StackId};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Block {
    indentation: Indentation,
    /// The indentation of a line that has been reported, until one is aligned with the block again.
    tolerated: Option<Indentation>,
}

/// What the previous line allows this one to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Previous {
    /// It may be indented further.
    BlockHead,
    Statement,
    /// This line has already ended a block.
    Dedent,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Aligned,
    Indent,
    /// An indent only if tabs are wide.
    DoubtfulIndent,
    Dedent,
    Error(&'static str),
}

pub const MIXED_TABS: &str =
    "this line's indentation mixes tabs and spaces unlike the lines before it";
const UNEXPECTED_INDENT: &str = "unexpected indentation: the line before starts no block";
const UNMATCHED_DEDENT: &str = "this line's indentation matches no enclosing block";

/// The stacks of open blocks.
#[derive(Clone, Debug)]
pub struct Blocks {
    stacks: SharedStacks<Block>,
    pub outermost: StackId,
}

impl Blocks {
    pub fn new() -> Self {
        let mut stacks = SharedStacks::new(Block::default());
        Self { outermost: stacks.push(StackId::EMPTY, Block::default()), stacks }
    }

    pub fn column(&self, open: StackId) -> usize {
        self.stacks.top(open).indentation.column
    }

    /// Ends the innermost block, and returns whether there was one.
    pub fn close(&self, open: &mut StackId) -> bool {
        let has_block = self.stacks.depth(*open) > 1;
        if has_block {
            *open = self.stacks.pop(*open);
        }
        has_block
    }

    /// Opens or closes at most one block for a line with this indentation.
    pub fn align(&mut self, open: &mut StackId, line: Indentation, previous: Previous) -> Verdict {
        let block = self.stacks.top(*open);
        let own = block.indentation;
        if line == own {
            if block.tolerated.is_some() {
                *open = self.stacks.replace(*open, Block { tolerated: None, ..block });
            }
            return Verdict::Aligned;
        }
        if line.column > own.column && previous == Previous::BlockHead {
            *open = self.stacks.push(*open, Block { indentation: line, tolerated: None });
            return if line.blanks > own.blanks {
                Verdict::Indent
            } else {
                Verdict::DoubtfulIndent
            };
        }
        if block.tolerated == Some(line) {
            return Verdict::Aligned;
        }
        let outer = self.stacks.top(self.stacks.pop(*open));
        let is_nearer_to_outer = 2 * line.column < outer.indentation.column + own.column;
        if line.column < own.column && (is_nearer_to_outer || outer.tolerated == Some(line)) {
            self.close(open);
            return Verdict::Dedent;
        }
        *open = self.stacks.replace(*open, Block { tolerated: Some(line), ..block });
        Verdict::Error(match previous {
            _ if line.column == own.column => MIXED_TABS,
            Previous::Statement if line.column > own.column => UNEXPECTED_INDENT,
            _ => UNMATCHED_DEDENT,
        })
    }
}
