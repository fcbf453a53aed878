//! Parses on after each slip, token by token, to see which of them get how far.
//!
//! Runners whose stacks become equal go on as one. A runner whose stack becomes that of the input as
//! it stands is out, as it would meet the same error.

use super::guess::{Slip, ranking};
use super::window::Window;
use crate::driver::stack_tree::{Moved, StackId, StackTree};
use crate::tables::{TerminalId, UNDEFINED};
use alloc::vec::Vec;

/// The tokens that must fit after the error and after the repair, for it to be one.
pub(super) const SHIFTS: usize = 3;
/// A repair that lasts for fewer tokens than this is in doubt, and one that lasts this much longer
/// is worth a higher cost.
pub(super) const CONVINCING: usize = 20;
/// The reach of a repair after which the rest of the input is right. It leaves room for sums.
pub(super) const ACCEPTED: usize = usize::MAX / 2;

#[derive(Default)]
pub(super) struct Race {
    slips: Vec<Slip>,
    /// For each slip, the stack after it.
    starts: Vec<StackId>,
}

impl Race {
    #[inline(never)]
    pub fn enter(&mut self, slip: Slip, stack: StackId) {
        self.slips.push(slip);
        self.starts.push(stack);
    }

    /// The slips that get convincingly far, or else those that get furthest. `trail` has the stacks of
    /// the input as it stands.
    #[inline(never)]
    pub fn run(
        mut self,
        stacks: &mut StackTree,
        window: &mut Window,
        trail: &[StackId],
    ) -> Vec<Slip> {
        let resumption = |slip: &Slip| slip.at + slip.removed;
        let mut waiting =
            ranking(self.slips.len(), &|it| (0, usize::MAX - resumption(&self.slips[it])));
        // Each slip that has joined another's runner, with that other.
        let mut joined = Vec::new();
        // For each stack, the position at which a runner last had it, and that runner.
        let mut holders = Vec::new();
        let (mut runners, mut position) = (Vec::new(), 0);
        loop {
            if runners.is_empty() {
                let Some(&next) = waiting.last() else { break };
                position = resumption(&self.slips[next]);
            }
            while let Some(slip) = waiting.pop_if(|it| resumption(&self.slips[*it]) == position) {
                runners.push((slip, self.starts[slip]));
            }
            let is_decided = runners.len() == 1 && position >= window.error + CONVINCING;
            let Some(terminal) = window.terminal(position).filter(|_| !is_decided) else { break };
            runners.retain_mut(|(slip, stack)| {
                self.slips[*slip].reach = position;
                match pass(stacks, *stack, terminal) {
                    Moved::Shifted(next) if trail.get(position + 1) != Some(&next) => *stack = next,
                    Moved::Accepted => {
                        self.slips[*slip].reach = ACCEPTED;
                        return false;
                    }
                    _ => return false,
                }
                holders.resize(stacks.len(), None);
                match holders[*stack as usize] {
                    Some((last, leader)) if last == position => joined.push((*slip, leader)),
                    _ => holders[*stack as usize] = Some((position, *slip)),
                }
                holders[*stack as usize] == Some((position, *slip))
            });
            position += 1;
        }
        for (slip, _) in runners {
            self.slips[slip].reach = position;
        }
        for &(slip, leader) in joined.iter().rev() {
            self.slips[slip].reach = self.slips[leader].reach;
        }
        let error = window.error;
        // Some token or other can replace nearly any, for a while.
        let is_arbitrary = |it: &Slip| it.removed > 0 && it.inserted.is_some() && !it.is_likely;
        let mut slips = self.slips;
        let mut keep = |is_kept: &dyn Fn(&Slip) -> bool| {
            slips.retain(is_kept);
            furthest_reach(&slips)
        };
        let furthest = keep(&|it| {
            it.reach >= resumption(it).max(error) + SHIFTS
                && (!is_arbitrary(it) || it.reach >= error + CONVINCING)
        });
        keep(&|it| it.reach >= furthest.min(error + CONVINCING));
        slips
    }
}

/// Takes a token of the input. Text that is no token is an error of its own, and is passed over.
#[inline]
pub(super) fn pass(stacks: &mut StackTree, stack: StackId, terminal: TerminalId) -> Moved {
    if terminal == UNDEFINED { Moved::Shifted(stack) } else { stacks.feed(stack, terminal) }
}

/// How far the input parses on from the token `start`, but no further than [`CONVINCING`] tokens.
#[inline(never)]
pub(super) fn reach(
    stacks: &mut StackTree,
    mut stack: StackId,
    window: &mut Window,
    start: usize,
) -> usize {
    for index in start..start + CONVINCING {
        match window.terminal(index).map(|it| pass(stacks, stack, it)) {
            Some(Moved::Shifted(next)) => stack = next,
            Some(Moved::Accepted) => return ACCEPTED,
            _ => return index,
        }
    }
    start + CONVINCING
}

/// The same, if that is convincingly far.
pub(super) fn convincing_reach(
    stacks: &mut StackTree,
    stack: StackId,
    window: &mut Window,
    start: usize,
) -> Option<usize> {
    Some(reach(stacks, stack, window, start)).filter(|&it| it >= start + CONVINCING)
}

#[inline(never)]
pub(super) fn furthest_reach(slips: &[Slip]) -> usize {
    slips.iter().map(|it| it.reach).max().unwrap_or(0)
}
