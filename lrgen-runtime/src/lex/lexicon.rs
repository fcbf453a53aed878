//! The description of a lexer, which like the tables is a contract between the generator and the runtime.

use crate::tables::{END, ERROR, TerminalId};

/// An index into [`Lexicon::modes`].
pub type ModeId = u16;
/// What a pattern stands for. One that only makes a token has the number of its terminal, and the others
/// are [`SKIPPED`] or in [`Lexicon::lexemes`].
pub type LexemeId = u16;
/// An index into a list of [`Instruction`]s.
pub type Address = u16;

/// The mode of the tokens that are declared outside any `%mode`.
pub const MAIN: ModeId = 0;

// No pattern makes these two terminals, so their numbers are free.
pub const NO_MATCH: LexemeId = END;
/// Text that is skipped without any effect.
pub const SKIPPED: LexemeId = ERROR;

/// Generated code ends its literal with `..Lexicon::EMPTY`, so that fields can be added.
#[derive(Clone, Copy, Debug)]
pub struct Lexicon<'a> {
    /// Those that have a closer or change the mode.
    pub lexemes: &'a [Lexeme<'a>],
    /// The number of the first of those, which is the number of terminals. Parsers of format 2 list all
    /// their lexemes, from 0.
    pub first_listed: LexemeId,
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
        first_listed: 0,
        modes: &[],
        start: MAIN,
        layout: None,
        max_depth: 100_000,
        reserved: (),
    };

    #[inline(always)]
    pub(crate) fn listed(&self, id: LexemeId) -> Option<&Lexeme<'_>> {
        self.lexemes.get(usize::from(id.checked_sub(self.first_listed)?))
    }

    /// The terminal of a lexeme that does nothing but match, or `None` if it is skipped.
    #[inline(always)]
    pub(super) fn terminal(&self, id: LexemeId) -> Option<TerminalId> {
        self.listed(id).map_or((id != SKIPPED).then_some(id), |lexeme| lexeme.terminal)
    }

    /// The terminal of a lexeme that makes a token and does nothing else.
    #[inline(always)]
    pub(super) fn plain_terminal(&self, id: LexemeId) -> Option<TerminalId> {
        if (SKIPPED + 1..self.first_listed).contains(&id) {
            return Some(id);
        }
        // Only a parser of format 2 lists such lexemes.
        self.terminal(id).filter(|_| self.first_listed == 0 && self.acting(id).is_none())
    }

    /// What `id` does, if that is more than to match.
    #[inline(always)]
    pub(super) fn acting(&self, id: LexemeId) -> Option<&Lexeme<'_>> {
        self.listed(id).filter(|lexeme| lexeme.effect != Effect::Stay || lexeme.tail.is_some())
    }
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
    /// Only for format 2: a mode of the openers that win if a match of this `%skip` starts with one.
    pub rivals: Option<ModeId>,
}

#[must_use]
pub const fn lexeme<'a>(
    terminal: Option<TerminalId>,
    alias: &'a str,
    effect: Effect,
    tail: Option<Tail<'a>>,
) -> Lexeme<'a> {
    Lexeme { terminal, alias, effect, tail, rivals: None }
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
