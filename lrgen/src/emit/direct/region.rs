//! One region of direct code: the moves from a state on, for as long as the stack is known.
//!
//! A shift nests the code of its target. A GOTO is a `break` out of a labelled block, after which the
//! code of its target stands once, for all the reductions that lead there. For a state before
//! `sum: NUM | sum '+' NUM`, in outline:
//!
//! ```text
//! let mut sum_2;
//! 'sum_2: {
//!     match token { NUM(num_2) => { sum_2 = num_2; read; break 'sum_2 } }
//! }
//! 'sum_2: loop {
//!     match token { Plus => { read; match token { NUM(num_4) => {
//!         sum_2 = action(sum_2, num_4); read; continue 'sum_2
//!     } } } }
//! }
//! ```

use super::frames::{Local, evaluate, put_away, store};
use super::survey::{Role, Survey, list};
use crate::automaton::StateId;
use crate::emit::lines::Lines;
use crate::emit::reductions::may_clear_lookahead;
use crate::emit::tables::state_comment;
use crate::grammar::{Lexer, Rule, RuleId, SymbolId};
use crate::lists::CollectVec;
use lrgen_runtime::__private::{self as runtime, Action};

/// The most blocks that one state's GOTOs nest, as rustc recurses on them.
const MAX_JOINS: usize = 24;

/// The most characters of the items in a state's comment, which stands deep in the code.
const MAX_ITEMS_WIDTH: usize = 30;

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

/// What a row does with some tokens.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Move {
    Shift(StateId),
    Reduce(RuleId),
    Pause,
}

impl Frame {
    fn new(state: StateId, local: Option<Local>) -> Self {
        Self { state, local, joins: Vec::new(), current: None }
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
            self.frames[position].current = Some((join, false));
            let after = self.enter(join.target, local, join.lookahead)?;
            let label = self.label(join, position);
            let before = std::mem::take(&mut code);
            code.block(format!("{label}: {{"), before);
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

    /// Branches on the lookahead.
    fn row(&mut self, lines: &mut Lines, state: StateId, lookahead: Lookahead) -> Option<()> {
        if lookahead == Lookahead::Unread {
            lines.line(self.survey.read(state, self.implied()));
        }
        let otherwise = self.move_on(state, runtime::UNDEFINED);
        let mut groups = Vec::new();
        if otherwise != Move::Pause {
            groups.push((Move::Pause, Vec::new()));
        }
        for token in self.survey.grammar.lexed_tokens() {
            let step = self.move_on(state, token.0 as u16);
            match groups.iter_mut().find(|group| group.0 == step) {
                Some((_, tokens)) => tokens.push(token),
                None if step == otherwise => {}
                None => groups.push((step, vec![token])),
            }
        }
        lines.open(format!(
            "match token {{ {}",
            state_comment(self.survey.grammar, self.survey.table, state, MAX_ITEMS_WIDTH)
        ));
        let mut exits = Vec::new();
        for (step, tokens) in groups {
            let variants = self.variants(&tokens);
            match step {
                Move::Shift(target)
                    if otherwise == Move::Pause && self.is_plain_exit(&tokens, target) =>
                {
                    exits.push((tokens, target))
                }
                Move::Shift(target) => self.shift(lines, &tokens, target)?,
                Move::Pause if tokens.is_empty() => self.arm(lines, "lr::None", step)?,
                Move::Pause => {
                    self.arm(lines, &format!("lr::None | lr::Some({variants})"), step)?
                }
                Move::Reduce(_) => self.arm(lines, &format!("lr::Some({variants})"), step)?,
            }
        }
        if exits.is_empty() {
            self.arm(lines, "_", otherwise)?;
        } else {
            self.shared_exit(lines, &exits)?;
        }
        lines.close("}");
        Some(())
    }

    /// The pattern that matches `tokens`.
    fn variants(&self, tokens: &[SymbolId]) -> String {
        tokens.iter().map(|&token| self.survey.names.any_value(token)).collect_vec().join(" | ")
    }

    fn move_on(&self, state: StateId, terminal: runtime::TerminalId) -> Move {
        let mut changes = self.survey.grammar.reclassifications.iter();
        if changes.any(|it| [it.from, it.to].contains(&SymbolId(terminal.into()))) {
            return Move::Pause;
        }
        match self.survey.tables.action(state.0 as u16, terminal) {
            Action::Shift(target) => Move::Shift(StateId(target.into())),
            Action::Reduce(rule) => Move::Reduce(RuleId(rule.into())),
            _ => Move::Pause,
        }
    }

    fn arm(&mut self, lines: &mut Lines, pattern: &str, step: Move) -> Option<()> {
        if step == Move::Pause && self.locals(self.frames.len()).is_empty() {
            lines.line(format!("{pattern} => {},", self.pausing()));
            return Some(());
        }
        lines.open(format!("{pattern} => {{"));
        match step {
            Move::Reduce(rule) => self.reduce(lines, rule, Lookahead::Held)?,
            _ => self.pause(lines),
        }
        lines.close("}");
        Some(())
    }

    fn pause(&self, lines: &mut Lines) {
        put_away(self.survey, lines, &self.locals(self.frames.len()));
        lines.line(format!("{};", self.pausing()));
    }

    /// The expression that pauses, once the locals are on the stacks.
    fn pausing(&self) -> String {
        format!("return lr::pause_at(token, &lr::Implied(&{}))", list(self.implied()))
    }

    /// Whether the shift of `tokens` leaves the region, and differs from others that do only in `target`.
    fn is_plain_exit(&self, tokens: &[SymbolId], target: StateId) -> bool {
        let symbol = self.survey.table.accessing_symbol(target);
        symbol.is_some_and(|it| self.survey.stacks.field(it).is_none())
            && !self.may_hide_value(tokens)
            && !self.may_enter(self.frames.len(), target)
    }

    /// One arm for the shifts that leave the region and for a pause, as all of them store the same locals.
    fn shared_exit(&mut self, lines: &mut Lines, exits: &[(Vec<SymbolId>, StateId)]) -> Option<()> {
        self.work.budget = self.work.budget.checked_sub(exits.len())?;
        let mut cases = String::new();
        for (tokens, target) in exits {
            cases += &format!("lr::Some({}) => {target}, ", self.variants(tokens));
            self.work.wanted.push((*target, Lookahead::Unread));
        }
        let implied: String = self.implied().map(|state| format!("{state}, ")).collect();
        let locals = self.locals(self.frames.len());
        let target = format!("let target = match token {{ {cases}_ => {} }};", self.pausing());
        let shift = format!("token = parser.shift(&[{implied}target]); continue 'dispatch;");
        if locals.is_empty() {
            lines.line(format!("_ => {{ {target} {shift} }}"));
        } else {
            lines.open("_ => {");
            store(self.survey, lines, &locals);
            lines.line(target);
            lines.line(shift);
            lines.close("}");
        }
        Some(())
    }

    /// The arm that shifts `tokens`.
    fn shift(&mut self, lines: &mut Lines, tokens: &[SymbolId], target: StateId) -> Option<()> {
        self.work.budget = self.work.budget.checked_sub(1)?;
        let symbol = self.survey.table.accessing_symbol(target)?;
        let (mut local, variants) = (self.local(symbol, self.frames.len()), self.variants(tokens));
        let is_users = matches!(self.survey.grammar.lexer, Lexer::User(_));
        match &local.value {
            None => {
                lines.open(format!("lr::Some({variants}) => {{"));
                if self.may_hide_value(tokens) {
                    lines.line("token = lr::None;");
                }
            }
            Some(value) if tokens == [symbol] && !is_users => {
                lines.open(format!(
                    "lr::Some({}(mut {value})) => {{",
                    self.survey.names.variant(symbol)
                ));
            }
            // The field of the user's variant may have to be coerced to the declared type.
            Some(value) if tokens == [symbol] => {
                let (pattern, bound) = self.survey.names.binding(symbol);
                lines.open(format!("lr::Some({pattern}) => {{"));
                lines.line(format!("let mut {value}: {} = {bound};", local.ty(self.survey)));
            }
            // A keyword stands in for an identifier.
            Some(_) => {
                lines.open(format!("lr::Some(shifted @ ({variants})) => {{"));
                local.convert_token(self.survey, lines, target);
            }
        }
        if let Some(span) = &mut local.span {
            if self.survey.only_passes_on(target) && self.may_enter(self.frames.len(), target) {
                "parser.span()".clone_into(span);
            } else {
                lines.line(format!("let mut {span} = parser.span();"));
            }
        }
        if self.may_enter(self.frames.len(), target) {
            lines.append(self.enter(target, local, Lookahead::Unread)?);
        } else {
            self.leave(lines, self.frames.len(), &local, target, Lookahead::Unread);
        }
        lines.close("}");
        Some(())
    }

    /// Whether one of `tokens` may hold a value that the rules know nothing of, to be dropped at once.
    fn may_hide_value(&self, tokens: &[SymbolId]) -> bool {
        matches!(self.survey.grammar.lexer, Lexer::User(_))
            || tokens.iter().any(|&token| self.survey.grammar.payload(token).is_some())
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

    fn reduce(&mut self, lines: &mut Lines, id: RuleId, lookahead: Lookahead) -> Option<()> {
        self.work.budget = self.work.budget.checked_sub(1)?;
        let (survey, rule) = (self.survey, &self.survey.grammar.rules[id]);
        lines.remark(&format!("Reduce {}", survey.grammar.rule_text(id)));
        if lookahead == Lookahead::Held && may_clear_lookahead(survey.grammar, &rule.recipe) {
            self.pause(lines);
            return Some(());
        }
        let locals = self.locals(self.frames.len());
        match self.frames.len().checked_sub(rule.rhs.len()) {
            Some(kept @ 1..) => {
                let result = evaluate(survey, lines, rule, &locals);
                self.goto(lines, kept, rule.lhs, &result, lookahead)
            }
            _ => self.reduce_root(lines, rule, locals, lookahead),
        }
    }

    /// Goes on with `result` on top of the first `kept` frames.
    fn goto(
        &mut self,
        lines: &mut Lines,
        kept: usize,
        symbol: SymbolId,
        result: &Local,
        lookahead: Lookahead,
    ) -> Option<()> {
        let frame = &self.frames[kept - 1];
        let under = if kept == 1 { self.roots } else { &[frame.state] };
        let targets = self.survey.gotos(under, symbol);
        let [target] = targets[..] else {
            store(self.survey, lines, std::slice::from_ref(result));
            let top = format!("[{}]", self.survey.goto_code(under, 0, symbol));
            self.push(lines, &top, &targets, lookahead);
            return Some(());
        };
        // A state that needs the lookahead has one join, and each jump there reads it first.
        let needed = if self.survey.is_defaulted(target) { lookahead } else { Lookahead::Held };
        let join = Join { rank: self.survey.ranks[symbol], lookahead: needed, symbol, target };
        let current = frame.current.map(|(current, _)| current);
        let has_room = frame.joins.len() < MAX_JOINS || frame.joins.contains(&join);
        if !(self.may_enter(kept, target) && has_room && Some(join) >= current) {
            self.leave(lines, kept, result, target, lookahead);
            return Some(());
        }
        lines.statements(&self.local(symbol, kept).assignments(result));
        let mut statements = Vec::new();
        if needed != lookahead {
            let implied = self.implied().take(kept - 1).chain([target]);
            statements.push(self.survey.read(target, implied));
        }
        let label = self.label(join, kept - 1);
        let frame = &mut self.frames[kept - 1];
        if !frame.joins.contains(&join) {
            frame.joins.push(join);
        }
        if Some(join) == current {
            frame.current = Some((join, true));
            statements.push(format!("continue {label};"));
        } else {
            statements.push(format!("break {label};"));
        }
        lines.statements(&statements);
        Some(())
    }

    /// A reduction that pops the root, and maybe more.
    fn reduce_root(
        &mut self,
        lines: &mut Lines,
        rule: &Rule,
        locals: Vec<Local>,
        lookahead: Lookahead,
    ) -> Option<()> {
        let survey = self.survey;
        let popped = rule.rhs.len() + 1 - self.frames.len();
        if !(locals.is_empty() && !survey.stacks.has_spans && survey.stacks.is_free(rule)) {
            let stacked = rule.rhs[..rule.rhs.len() - locals.len()].iter().zip(1..);
            let mut right = stacked
                .map(|(&symbol, number)| Local::new(survey, symbol, &format!("at{number}")))
                .collect_vec();
            for local in right.iter().rev() {
                local.load(survey, lines, "let ");
            }
            right.extend(locals);
            let result = evaluate(survey, lines, rule, &right);
            if self.is_loop && popped == 1 && rule.lhs == rule.rhs[0] {
                let mut statements = right[0].assignments(&result);
                if lookahead == Lookahead::Unread {
                    lines.statements(&statements);
                    statements = vec![survey.read(self.roots[0], [])];
                }
                statements.push("continue 'again;".to_owned());
                lines.statements(&statements);
                return Some(());
            }
            store(survey, lines, &[result]);
        }
        let under = survey.under(self.roots, popped);
        let targets = survey.gotos(&under, rule.lhs);
        let target = survey.goto_code(&under, popped, rule.lhs);
        self.dispatch(lines, &format!("parser.replace({popped}, {target});"), &targets, lookahead);
        Some(())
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
            Lookahead::Unread => format!("{statement} token = lr::None; continue 'dispatch;"),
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
