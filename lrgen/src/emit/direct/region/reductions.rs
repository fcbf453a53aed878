//! A reduction within a region, and the GOTO after it.

use super::{Join, Lookahead, Region};
use crate::emit::direct::frames::{Local, evaluate, store};
use crate::emit::lines::Lines;
use crate::emit::reductions::may_clear_lookahead;
use crate::grammar::{Rule, RuleId, SymbolId};
use crate::lists::CollectVec;

/// The most blocks that one state's GOTOs nest, as rustc recurses on them.
const MAX_JOINS: usize = 24;

impl Region<'_> {
    pub(super) fn reduce(
        &mut self,
        lines: &mut Lines,
        id: RuleId,
        lookahead: Lookahead,
    ) -> Option<()> {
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
        let is_near =
            matches!(&self.frames[kept..], [only] if self.survey.is_defaulted(only.state));
        let frame = &mut self.frames[kept - 1];
        if !is_near {
            frame.far_joins.push(join);
        }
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
}
