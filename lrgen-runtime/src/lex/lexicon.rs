//! The description of a lexer, which like the tables is a contract between the generator and the runtime.

use crate::tables::TerminalId;

/// An index into [`Lexicon::modes`].
pub type ModeId = u16;
/// An index into [`Lexicon::lexemes`].
pub type LexemeId = u16;
/// An index into a list of [`Instruction`]s.
pub type Address = u16;

/// The mode of the tokens that are declared outside any `%mode`.
pub const MAIN: ModeId = 0;

/// Generated code ends its literal with `..Lexicon::EMPTY`, so that fields can be added.
#[derive(Clone, Copy, Debug)]
pub struct Lexicon<'a> {
    pub lexemes: &'a [Lexeme<'a>],
    pub modes: &'a [Mode<'a>],
    /// The mode that the input starts in.
    pub start: ModeId,
    pub layout: Option<Layout<'a>>,
    /// The most modes that may be pushed at one time.
    pub max_depth: usize,
    /// Keeps `..Lexicon::EMPTY` from being needless.
    pub reserved: (),
}

impl Lexicon<'_> {
    pub const EMPTY: Self = Self {
        lexemes: &[],
        modes: &[],
        start: MAIN,
        layout: None,
        max_depth: 100_000,
        reserved: (),
    };
}

#[derive(Clone, Copy, Debug)]
pub struct Mode<'a> {
    pub name: &'a str,
    /// Whether a line end pops it, so that the input may end in it too.
    pub ends_with_line: bool,
}

/// One pattern in one mode, with what a match of it does.
#[derive(Clone, Copy, Debug)]
pub struct Lexeme<'a> {
    /// `None` for `%skip`.
    pub terminal: Option<TerminalId>,
    /// The token's alias, or else nothing.
    pub alias: &'a str,
    pub effect: Effect,
    pub tail: Option<Tail<'a>>,
    /// A mode of the openers that win if a match of this `%skip` starts with one, as `--[[` does
    /// against Lua's line comment.
    pub rivals: Option<ModeId>,
}

impl Lexeme<'_> {
    #[inline(always)]
    pub(super) fn only_matches(&self) -> bool {
        self.effect == Effect::Stay && self.tail.is_none() && self.rivals.is_none()
    }
}

/// What a match does to the stack of modes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    Stay,
    Push(ModeId),
    Pop,
    Switch(ModeId),
}

/// `until` or `nested`: the match goes on after the pattern, which is its opener.
#[derive(Clone, Copy, Debug)]
pub struct Tail<'a> {
    /// The closer without its `$1`s, and the offsets in it at which those stand.
    pub closer: &'a str,
    pub group_offsets: &'a [usize],
    pub nests: bool,
    /// The opener's pattern, if the tail nests or needs the group.
    pub opener: &'a [Instruction],
}

/// A step of a pattern, as in Thompson's construction. A pattern starts at its last instruction.
#[derive(Clone, Copy, Debug)]
pub enum Instruction {
    /// Reads a byte from the first to the second, and goes on at the third.
    Byte(u8, u8, Address),
    /// Goes on at both, and prefers the first.
    Fork(Address, Address),
    GroupStart(Address),
    GroupEnd(Address),
    Match,
}

/// `%layout`
#[derive(Clone, Copy, Debug)]
pub struct Layout<'a> {
    pub newline: TerminalId,
    pub indent: TerminalId,
    pub dedent: TerminalId,
    /// The brackets between which lines are joined.
    pub openers: &'a [TerminalId],
    pub closers: &'a [TerminalId],
    /// The terminals after which the rules allow an indented block, such as Python's `:`. `$end`
    /// stands for the start of the input.
    pub block_heads: &'a [TerminalId],
    /// The keywords that start a line with a block head, such as Python's `if`.
    pub block_starts: &'a [TerminalId],
}
