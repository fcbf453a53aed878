//! One region of direct code: the moves from a state on, for as long as the stack is known.
//!
//! A shift nests the code of its target. A GOTO is a `break` out of a labelled block, after which the
//! code of its target stands once, for all the reductions that lead there. If the `match` before it ends with
//! each of those, it needs no block. For a state before
//! `sum: NUM | sum '+' NUM`, in outline:
//!
//! ```text
//! let mut sum_2;
//! match token { T_NUM => { sum_2 = value; read } }
//! 'sum_2: loop {
//!     match token { T_PLUS => { read; match token { T_NUM => {
//!         sum_2 = action(sum_2, value); read; continue 'sum_2
//!     } } } }
//! }
//! ```

mod reductions;
mod row;

use super::frames::{Local, put_away, store};
use super::survey::{Role, Survey, list};
use crate::automaton::StateId;
use crate::emit::lines::Lines;
use crate::grammar::{RuleId, SymbolId};
use crate::lists::CollectVec;
use lrgen_runtime::__private as runtime;

/// Whether a token has been read and not yet shifted.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Lookahead {
    Unread,
    Held,
}

/// Where a region starts.
pub(super) type Root = (StateId, Lookahead);

/// What the regions of one parser share while they are written.
pub(super) struct Work {
    /// The most states that need a lookahead on one path through a region.
    pub depth: usize,
    /// The moves that may still be written.
    pub budget: usize,
    /// The regions that are jumped to.
    pub wanted: Vec<Root>,
}

pub(super) struct Region<'a> {
    survey: &'a Survey<'a>,
    /// The states that may be on top of the stack. There are several only if `depth` is 1.
    roots: &'a [StateId],
    /// The first is the root, and the rest are implied.
    frames: Vec<Frame>,
    /// Whether left recursion may go back to the start of the region.
    is_loop: bool,
    work: &'a mut Work,
}

/// A symbol on the stack, with the state it has led to.
struct Frame {
    state: StateId,
    /// `None` for a root that has stayed on the stacks.
    local: Option<Local>,
    /// The GOTOs from this state that are jumped to.
    joins: Vec<Join>,
    /// Those of them with a jump from anywhere but the end of an arm of this state's `match`.
    far_joins: Vec<Join>,
    /// The one whose code is being written, and whether that jumps back to its start.
    current: Option<(Join, bool)>,
}

/// The code after a GOTO. Joins stand in this order, so a jump can go only to a later one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Join {
    rank: usize,
    lookahead: Lookahead,
    symbol: SymbolId,
    target: StateId,
}

impl Frame {
    fn new(state: StateId, local: Option<Local>) -> Self {
        Self { state, local, joins: Vec::new(), far_joins: Vec::new(), current: None }
    }
}

impl<'a> Region<'a> {
    /// `None` if the budget runs out.
    pub fn write(
        survey: &'a Survey<'a>,
        work: &'a mut Work,
        roots: &'a [StateId],
        lookahead: Lookahead,
    ) -> Option<Lines> {
        let root = roots[0];
        let local = (survey.table.accessing_symbol(root))
            .filter(|_| roots.len() == 1 && survey.role(root) == Role::Repeats)
            .map(|symbol| Local::new(survey, symbol, "0"));
        let mut lines = Lines::default();
        if let Some(local) = &local {
            local.load(survey, &mut lines, "let mut ");
        }
        let (is_loop, frames) = (local.is_some(), vec![Frame::new(root, local)]);
        let mut region = Self { survey, roots, frames, is_loop, work };
        let code = region.state(lookahead)?;
        if is_loop {
            lines.block("'again: loop {", code)
        } else {
            lines.append(code)
        }
        Some(lines)
    }

    /// The code of the top state, followed by that of its GOTOs.
    fn state(&mut self, lookahead: Lookahead) -> Option<Lines> {
        let position = self.frames.len() - 1;
        let state = self.frames[position].state;
        let mut code = Lines::default();
        match self.survey.tables.defaulted_rule(state.0 as u16) {
            Some(rule) => self.reduce(&mut code, RuleId(rule.into()), lookahead)?,
            None => self.row(&mut code, state, lookahead)?,
        }
        let mut declarations = Vec::new();
        while let Some(join) = self.next_join(position) {
            let local = self.local(join.symbol, position + 1);
            // A symbol's two joins, with a token held and without, come one after the other.
            if self.frames[position].current.is_none_or(|(before, _)| before.symbol != join.symbol)
            {
                declarations.extend(local.declaration(self.survey));
            }
            let frame = &mut self.frames[position];
            let falls_through = frame.current.is_none() && !frame.far_joins.contains(&join);
            frame.current = Some((join, false));
            let after = self.enter(join.target, local, join.lookahead)?;
            let label = self.label(join, position);
            if falls_through {
                code.remove(&format!("break {label};"));
            } else {
                let before = std::mem::take(&mut code);
                code.block(format!("{label}: {{"), before);
            }
            match self.frames[position].current {
                Some((_, true)) => code.block(format!("{label}: loop {{"), after),
                _ => code.append(after),
            }
        }
        let mut lines = Lines::default();
        for declaration in declarations {
            lines.line(declaration);
        }
        lines.append(code);
        Some(lines)
    }

    fn next_join(&self, position: usize) -> Option<Join> {
        let Frame { joins, current, .. } = &self.frames[position];
        joins
            .iter()
            .copied()
            .filter(|&join| current.is_none_or(|(current, _)| join > current))
            .min()
    }

    fn enter(&mut self, state: StateId, local: Local, lookahead: Lookahead) -> Option<Lines> {
        self.frames.push(Frame::new(state, Some(local)));
        let code = self.state(lookahead);
        self.frames.pop();
        code
    }

    /// Whether the region goes on to `state` on top of its first `count` frames.
    fn may_enter(&self, count: usize, state: StateId) -> bool {
        let under: &[Frame] = &self.frames[..count];
        let depth = under.iter().filter(|it| !self.survey.is_defaulted(it.state)).count();
        let is_worth = match self.survey.role(state) {
            Role::Reduces => true,
            Role::Opens => false,
            // Its own region has the loop, and is needed in any case after a nested phrase.
            Role::Repeats if count == 1 => false,
            Role::Repeats | Role::Continues => depth < self.work.depth,
        };
        is_worth && count < runtime::MAX_IMPLIED && under.iter().all(|frame| frame.state != state)
    }

    fn pause(&self, lines: &mut Lines) {
        put_away(self.survey, lines, &self.locals(self.frames.len()));
        lines.line(format!("{};", self.pausing()));
    }

    /// The expression that pauses, once the locals are on the stacks.
    fn pausing(&self) -> String {
        format!("return lr::pause_on(token, lr::implied!{})", list(self.implied()))
    }

    /// Puts the first `kept` frames on the stacks and `top` on them, which has led to `target`.
    fn leave(
        &mut self,
        lines: &mut Lines,
        kept: usize,
        top: &Local,
        target: StateId,
        lookahead: Lookahead,
    ) {
        let mut locals = self.locals(kept);
        locals.push(top.clone());
        store(self.survey, lines, &locals);
        let states = list(self.implied().take(kept - 1).chain([target]));
        self.push(lines, &states, &[target], lookahead);
    }

    /// Leaves the region with the array `states` pushed, whose last is one of `tops`.
    fn push(&mut self, lines: &mut Lines, states: &str, tops: &[StateId], lookahead: Lookahead) {
        let push = match lookahead {
            Lookahead::Unread => format!("parser.push(&{states});"),
            Lookahead::Held => format!("parser.push_undoably(&{states});"),
        };
        self.dispatch(lines, &push, tops, lookahead);
    }

    /// Jumps to the region of the top state, which after `statement` is one of `states`.
    fn dispatch(
        &mut self,
        lines: &mut Lines,
        statement: &str,
        states: &[StateId],
        lookahead: Lookahead,
    ) {
        self.work.wanted.extend(states.iter().map(|&state| (state, lookahead)));
        lines.line(match lookahead {
            Lookahead::Unread => format!("{statement} token = lr::NONE; continue 'dispatch;"),
            Lookahead::Held => format!("{statement} continue 'dispatch;"),
        });
    }

    /// Those of the first `count` frames.
    fn locals(&self, count: usize) -> Vec<Local> {
        self.frames[..count].iter().filter_map(|frame| frame.local.clone()).collect_vec()
    }

    fn implied(&self) -> impl Iterator<Item = StateId> {
        self.frames[1..].iter().map(|frame| frame.state)
    }

    fn local(&self, symbol: SymbolId, position: usize) -> Local {
        Local::new(self.survey, symbol, &position.to_string())
    }

    /// The label of a join of the frame at `position`.
    fn label(&self, join: Join, position: usize) -> String {
        let name = &self.survey.names.locals[join.symbol];
        let suffix = if join.lookahead == Lookahead::Unread { "_unread" } else { "" };
        format!("'{name}_{}{suffix}", position + 1)
    }
}
