//! The stored form of a tree. It holds lengths and no positions, so a subtree can be shared by the
//! trees before and after an edit.

use super::lexing::LexerState;
use crate::tables::{StateId, SymbolId, TerminalId};
use alloc::sync::Arc;
use alloc::vec::Vec;

#[derive(Clone)]
pub struct Green {
    /// `None` for a leaf, and for a rule without symbols.
    pub children: Option<Arc<[Green]>>,
    /// With the skipped text before it.
    pub length: usize,
    /// How much of `length` is that skipped text. Beyond 4 GiB the rest counts as part of the token.
    pub lead: u32,
    /// The lexer's state before that text, and after the last token.
    pub lexer_states: [LexerState; 2],
    /// How many bytes after its end it depends on: those that the lexer read for its tokens and for
    /// `next`. `u32::MAX` for all.
    pub ahead: u32,
    /// The most symbols that it had on the parser's stack at one time, so that it is reused only
    /// where the stack has room for them. For [`Form::Skipped`], the number of its tokens.
    pub weight: u32,
    pub symbol: SymbolId,
    /// The state on top of the stack before its first symbol, or [`TAINTED`]. For
    /// [`Form::Skipped`], the number of the set of terminals that would have ended the skipping.
    pub state: StateId,
    /// What [`Self::lookahead`] gives. A token has its own terminal here, which is not its `symbol` if it is a
    /// keyword that has fallen back.
    pub next: TerminalId,
    pub form: Form,
}

pub const NO_LOOKAHEAD: TerminalId = TerminalId::MAX;
/// Recovery had a hand in the subtree, so it cannot be reused. A flag would make each node larger.
pub const TAINTED: StateId = StateId::MAX;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Token,
    Node,
    /// A token or a node that recovery made up.
    MadeUp,
    /// Its children are shown in its place.
    Hidden,
    /// Items of a list, from its first one on. The number is the height of the balanced tree.
    Head(u8),
    /// Items of a list after its first.
    Tail(u8),
    /// Part of a long run of tokens that recovery dropped, which is balanced as a list is.
    Skipped(u8),
}

impl Green {
    #[inline]
    pub fn leaf(form: Form, symbol: SymbolId, lead: usize, length: usize) -> Self {
        Self {
            children: None,
            length,
            lead: clamp(lead),
            lexer_states: [0; 2],
            ahead: 0,
            weight: 1,
            symbol,
            state: TAINTED,
            next: NO_LOOKAHEAD,
            form,
        }
    }

    /// Its state is that of its first child, and its lookahead that of its last.
    #[inline(always)]
    pub fn branch(
        form: Form,
        symbol: SymbolId,
        children: impl ExactSizeIterator<Item = Self>,
    ) -> Self {
        let mut branch = Self::leaf(form, symbol, 0, 0);
        if children.len() == 0 {
            return branch;
        }
        let children: Arc<[Self]> = children.collect();
        (branch.state, branch.next) = (children[0].state, children[children.len() - 1].lookahead());
        branch.lexer_states =
            [children[0].lexer_states[0], children[children.len() - 1].lexer_states[1]];
        let (mut stacked, mut peak) = (0, 0);
        for child in children.iter() {
            if branch.length == 0 {
                branch.lead = child.lead;
            }
            branch.length += child.length;
            if child.state == TAINTED {
                branch.state = TAINTED;
            }
            peak = peak.max(child.weight.saturating_add(stacked));
            // More items of a list leave the stack as high as it was.
            stacked += u32::from(!matches!(child.form, Form::Tail(_)));
            if branch.ahead != u32::MAX {
                branch.ahead = child.ahead.max(branch.ahead.saturating_sub(clamp(child.length)));
            }
        }
        branch.weight = match form {
            Form::Skipped(_) => children.iter().fold(0, |sum, it| sum.saturating_add(it.weight)),
            _ => peak,
        };
        branch.children = Some(children);
        branch
    }

    /// The lookahead of its last reduction, or `NO_LOOKAHEAD`.
    pub fn lookahead(&self) -> TerminalId {
        if self.form == Form::Token { NO_LOOKAHEAD } else { self.next }
    }

    pub fn children(&self) -> &[Self] {
        self.children.as_deref().unwrap_or_default()
    }

    pub fn is_hidden(&self) -> bool {
        matches!(self.form, Form::Hidden | Form::Head(_) | Form::Tail(_) | Form::Skipped(_))
    }

    /// Equal for subtrees that are stored once.
    pub fn address(&self) -> Option<usize> {
        self.children.as_ref().map(|children| children.as_ptr().addr())
    }
}

pub fn clamp(length: usize) -> u32 {
    u32::try_from(length).unwrap_or(u32::MAX)
}

impl Drop for Green {
    /// Takes the tree apart level by level, so that its depth does not matter.
    #[inline]
    fn drop(&mut self) {
        if let Some(children) = self.children.take() {
            dismantle(children);
        }
    }
}

fn dismantle(mut children: Arc<[Green]>) {
    let mut pending = Vec::new();
    loop {
        if let Some(owned) = Arc::get_mut(&mut children) {
            pending.extend(owned.iter_mut().filter_map(|child| child.children.take()));
        }
        let Some(next) = pending.pop() else { return };
        children = next;
    }
}
