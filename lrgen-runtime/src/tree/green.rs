//! The stored form of a tree. It holds lengths and no positions, so a subtree can be shared by the
//! trees before and after an edit.

use crate::tables::{StateId, SymbolId, TerminalId};
use alloc::sync::Arc;
use alloc::vec::Vec;

#[derive(Clone)]
pub struct Green {
    /// `None` for a leaf, and for a rule without symbols.
    pub children: Option<Arc<[Green]>>,
    /// With the skipped text before it.
    pub length: usize,
    /// How much of `length` is that skipped text.
    pub lead: usize,
    /// How many bytes after its end it depends on: those that the lexer read for its tokens and for
    /// `next`. `u32::MAX` for all.
    pub ahead: u32,
    pub symbol: SymbolId,
    /// The state on top of the stack before its first symbol.
    pub state: StateId,
    /// The lookahead of its last reduction, or `NO_LOOKAHEAD`.
    pub next: TerminalId,
    pub form: Form,
    /// Whether recovery had a hand in it, so that it cannot be reused.
    pub is_tainted: bool,
}

pub const NO_LOOKAHEAD: TerminalId = TerminalId::MAX;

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
}

impl Green {
    #[inline]
    pub fn leaf(form: Form, symbol: SymbolId, lead: usize, length: usize) -> Self {
        Self {
            children: None,
            length,
            lead,
            ahead: 0,
            symbol,
            state: 0,
            next: NO_LOOKAHEAD,
            form,
            is_tainted: true,
        }
    }

    /// Its state is that of its first child, and its lookahead that of its last.
    #[inline(always)]
    pub fn branch(
        form: Form,
        symbol: SymbolId,
        children: impl ExactSizeIterator<Item = Self>,
    ) -> Self {
        let mut branch: Self = Self::leaf(form, symbol, 0, 0);
        branch.is_tainted = false;
        if children.len() == 0 {
            return branch;
        }
        let children: Arc<[Self]> = children.collect();
        (branch.state, branch.next) = (children[0].state, children[children.len() - 1].next);
        for child in children.iter() {
            if branch.length == 0 {
                branch.lead = child.lead;
            }
            branch.length += child.length;
            branch.is_tainted |= child.is_tainted;
            if branch.ahead != u32::MAX {
                branch.ahead = child.ahead.max(branch.ahead.saturating_sub(clamp(child.length)));
            }
        }
        branch.children = Some(children);
        branch
    }

    pub fn children(&self) -> &[Self] {
        self.children.as_deref().unwrap_or_default()
    }

    pub fn is_hidden(&self) -> bool {
        matches!(self.form, Form::Hidden | Form::Head(_) | Form::Tail(_))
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
    let mut pending: Vec<Arc<[Green]>> = Vec::new();
    loop {
        if let Some(owned) = Arc::get_mut(&mut children) {
            pending.extend(owned.iter_mut().filter_map(|child| child.children.take()));
        }
        let Some(next) = pending.pop() else { return };
        children = next;
    }
}
