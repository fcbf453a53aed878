//! The repair for a block that is not indented. It has lost two tokens of `%layout`, so it is no single
//! slip, and they are too far apart for the search.

use super::guess::{Change, Standing, Winner};
use super::race::convincing_reach;
use super::window::Window;
use crate::driver::stack_tree::{StackId, StackTree};
use crate::tables::{Part, TerminalId};

/// The most tokens of the block's first statement.
const MAX_STATEMENT: usize = 200;

/// If nothing but an indent can follow the line end before the error, makes a block of the next statement.
/// `stack` is the one at the error.
pub(super) fn unindented_block(
    stacks: &mut StackTree,
    stack: StackId,
    window: &mut Window,
) -> Option<Winner> {
    let (tables, error) = (stacks.tables, window.error);
    let is_layout = |&terminal: &TerminalId| tables.part(terminal) == Part::Layout;
    let newline = window.terminal(error.checked_sub(1)?).filter(is_layout)?;
    let mut fitting =
        tables.input_terminals().filter_map(|it| Some((it, stacks.feed(stack, it).shifted()?)));
    let (indent, mut stack) = fitting.next().filter(|it| is_layout(&it.0))?;
    if fitting.next().is_some() {
        return None;
    }
    let dedent =
        tables.input_terminals().filter(is_layout).find(|&it| it != newline && it != indent)?;
    for end in error + 1..error + MAX_STATEMENT {
        stack = stacks.feed(stack, window.terminal(end - 1)?).shifted()?;
        let Some(closed) = stacks.feed(stack, dedent).shifted() else { continue };
        if let Some(reach) = convincing_reach(stacks, closed, window, end) {
            let insert =
                |at, terminal| Change { at, inserted: alloc::vec![terminal], ..Change::default() };
            let changes = alloc::vec![insert(error, indent), insert(end, dedent)];
            return Some(Winner { changes, is_clear: true, standing: Standing::Likely, reach });
        }
    }
    None
}
