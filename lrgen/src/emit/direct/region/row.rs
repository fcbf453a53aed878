//! A state's `match` on the lookahead, with its shifts.

use super::{Lookahead, Region};
use crate::automaton::StateId;
use crate::emit::direct::frames::store;
use crate::emit::direct::spans::NO_SPAN;
use crate::emit::lines::Lines;
use crate::emit::tables::state_comment;
use crate::grammar::{Lexer, RuleId, SymbolId};
use crate::index::distinct;
use crate::lists::CollectVec;
use lrgen_runtime::__private::{self as runtime, Action};

/// The most characters of the items in a state's comment, which stands deep in the code.
const MAX_ITEMS_WIDTH: usize = 30;

/// What a row does with some tokens.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Move {
    Shift(StateId),
    Reduce(RuleId),
    Pause,
}

impl Region<'_> {
    /// Branches on the lookahead.
    pub(super) fn row(
        &mut self,
        lines: &mut Lines,
        state: StateId,
        lookahead: Lookahead,
    ) -> Option<()> {
        if lookahead == Lookahead::Unread {
            lines.line(self.survey.read(state, self.implied()));
        }
        let otherwise = self.move_on(state, runtime::UNDEFINED);
        let mut groups = Vec::new();
        if otherwise != Move::Pause {
            groups.push((Move::Pause, Vec::new()));
        }
        let grammar = self.survey.grammar;
        let reclassified = grammar.reclassifications.iter().map(|it| it.to);
        for token in distinct(grammar.lexed_tokens().chain(reclassified)) {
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
                Move::Pause if tokens.is_empty() => self.arm(lines, "lr::NONE", step)?,
                Move::Pause => self.arm(lines, &format!("lr::NONE | {variants}"), step)?,
                Move::Reduce(_) => self.arm(lines, &variants, step)?,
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
        tokens
            .iter()
            .map(|&token| self.survey.names.constants[token].as_str())
            .collect_vec()
            .join(" | ")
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
            cases += &format!("{} => {target}, ", self.variants(tokens));
            self.work.wanted.push((*target, Lookahead::Unread));
        }
        let implied: String = self.implied().map(|state| format!("{state}, ")).collect();
        let locals = self.locals(self.frames.len());
        let target = format!("let target = match token {{ {cases}_ => {} }};", self.pausing());
        let shift = format!("token = parser.enter(&[{implied}target]); continue 'dispatch;");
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
        lines.open(format!("{variants} => {{"));
        let taking = |pattern: &str| {
            format!("let lr::Some({pattern}) = parser.take() else {{ lr::out_of_step() }};")
        };
        match &local.value {
            None if self.may_hide_value(tokens) => lines.line("parser.take();"),
            None => {}
            Some(value) if tokens == [symbol] && !is_users => {
                let variant = self.survey.names.variant(symbol);
                lines.line(format!("let mut {value} = lr::value!(parser, {variant});"));
            }
            // The field of the user's variant may have to be coerced to the declared type.
            Some(value) if tokens == [symbol] => {
                let (pattern, bound) = self.survey.names.binding(symbol);
                lines.line(taking(&pattern));
                lines.line(format!("let mut {value}: {} = {bound};", local.ty(self.survey)));
            }
            // A keyword stands in for an identifier.
            Some(_) => {
                lines.line(taking("shifted"));
                local.convert_token(self.survey, lines, target);
            }
        }
        if let Some(span) = &mut local.span {
            if self.survey.only_passes_on(target) && self.may_enter(self.frames.len(), target) {
                "parser.span()".clone_into(span);
            } else if !self.survey.is_span_read[symbol] {
                lines.line(format!("let mut {span} = {NO_SPAN};"));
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
}
