//! Compares trees as a user sees them. How a list happens to be balanced does not count, and a
//! subtree that both share is passed over.

use super::green::Green;
use super::old_tree::Edit;
use alloc::vec::Vec;
use core::ops::Range;

pub fn are_alike(one: &Green, other: &Green) -> bool {
    common(one, other, usize::MAX, Direction::Forward).is_ok()
}

/// The part of the new text outside which the trees are alike.
pub fn changed(old: &Green, new: &Green, edit: Edit) -> Range<usize> {
    let alike = |most: usize, direction: Direction| {
        common(old, new, most, direction).unwrap_or_else(|length| length)
    };
    let suffix = alike(new.length - edit.new_end, Direction::Backward);
    alike(edit.start, Direction::Forward)..new.length - suffix
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Forward,
    Backward,
}

/// For how many bytes from one end the trees are alike, up to `most`. It is `Ok` if they are wholly.
fn common(one: &Green, other: &Green, most: usize, direction: Direction) -> Result<usize, usize> {
    let mut walks =
        [one, other].map(|root| Walk { open: alloc::vec![(root.children(), true)], direction });
    let mut length = 0;
    while walks.iter().any(|walk| !walk.open.is_empty()) {
        let is_split = |it: &Green| it.is_hidden() && (it.children.is_some() || it.length == 0);
        match [walks[0].peek(), walks[1].peek()] {
            [Some(a), Some(b)] if is_same(a, b) && a.length <= most - length => {
                length += a.length;
                for walk in &mut walks {
                    walk.take();
                }
            }
            [Some(a), b]
                if is_split(a) && b.is_none_or(|b| !is_split(b) || a.length >= b.length) =>
            {
                walks[0].enter()
            }
            [_, Some(b)] if is_split(b) => walks[1].enter(),
            [Some(a), Some(b)] if looks_same(a, b) && is_branch(a) && is_branch(b) => {
                for walk in &mut walks {
                    walk.enter();
                }
            }
            [None, None] => {
                for walk in &mut walks {
                    walk.open.pop();
                }
            }
            _ => return Err(length),
        }
    }
    Ok(length)
}

fn is_branch(green: &Green) -> bool {
    green.children.is_some() || green.length == 0
}

fn looks_same(a: &Green, b: &Green) -> bool {
    (a.symbol, a.form) == (b.symbol, b.form)
}

fn is_same(a: &Green, b: &Green) -> bool {
    looks_same(a, b) && (a.address(), a.lead, a.length) == (b.address(), b.lead, b.length)
}

struct Walk<'a> {
    /// For each open subtree, the children that are left, and whether it is one that a user sees.
    open: Vec<(&'a [Green], bool)>,
    direction: Direction,
}

impl<'a> Walk<'a> {
    /// `None` at the end of a visible node.
    fn peek(&mut self) -> Option<&'a Green> {
        while let Some(([], false)) = self.open.last() {
            self.open.pop();
        }
        let (left, _) = self.open.last()?;
        if self.direction == Direction::Backward { left.last() } else { left.first() }
    }

    fn take(&mut self) -> Option<&'a Green> {
        let (left, _) = self.open.last_mut()?;
        if self.direction == Direction::Backward {
            left.split_off_last()
        } else {
            left.split_off_first()
        }
    }

    fn enter(&mut self) {
        let entered = self.take().map(|green| (green.children(), !green.is_hidden()));
        self.open.extend(entered);
    }
}
