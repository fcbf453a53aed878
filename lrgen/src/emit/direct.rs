//! The direct-coded back end: the automaton as a `match` on states, in place of table lookups.
//!
//! It replaces one method, `Semantics::take`, and keeps the stacks exactly as the table driver does.
//! So errors, the end of the input and recovery stay with that driver, and nothing recurses.
//!
//! Each arm runs the parser at generation time for as long as its moves are certain. A shift is
//! fused with the reductions that must follow, a value goes from one move to the next in a local, a
//! GOTO with one possible target is a constant, and a unit rule without an action leaves no code.

use super::reductions::Evaluation;
use super::{Emitter, Lines, comment};
use crate::automaton::{StateId, predecessors};
use crate::grammar::{Backend, Rule, RuleId, SymbolId};
use crate::table::packed::Packed;
use lrgen_runtime::__private::{self as runtime, Action, Tables};
use std::collections::{BTreeMap, BTreeSet};

/// The most states for which direct code is chosen by itself. Beyond that, it takes far longer to
/// compile than the tables, and gains little.
const MAX_STATES: usize = 100;
/// The most states for which an arm goes on past a GOTO that it must look up, with a branch for each
/// target. Each such branch is predicted by itself, and saves a jump through the outer `match`.
const MAX_STATES_TO_BRANCH: usize = 40;
const MAX_BRANCHES: usize = 8;
/// The most reductions that one arm makes.
const MAX_FUSED: usize = 8;

type States = BTreeSet<StateId>;

impl Emitter<'_> {
    pub(super) fn direct_code(&self, lines: &mut Lines, packed: &Packed) {
        let is_direct: bool = match self.grammar.settings.backend {
            Backend::Automatic => self.table.rows.len() <= MAX_STATES,
            backend => backend == Backend::Direct,
        };
        if is_direct {
            let predecessors: Vec<Vec<StateId>> =
                predecessors(self.table.rows.iter().map(|row| &row.state));
            packed.with_tables(|tables| {
                Direct { emitter: self, tables, predecessors, settling: States::new(), lines }
                    .method()
            });
        }
    }
}

struct Direct<'a> {
    emitter: &'a Emitter<'a>,
    tables: &'a Tables<'a>,
    predecessors: Vec<Vec<StateId>>,
    /// The states that need no lookahead, and that an arm may end in after its shift.
    settling: States,
    lines: &'a mut Lines,
}

/// What is known at a point of an arm.
#[derive(Clone)]
struct Knowledge {
    /// For the top few places of the stack, the states that may be there.
    stack: Vec<States>,
    /// The value of the top symbol, if it is in a local and not on its stack.
    local: Option<(SymbolId, String)>,
    /// The terminals that the lookahead may be. `None` after the shift.
    lookahead: Option<Vec<runtime::TerminalId>>,
    /// The nonterminal of a GOTO that has not been looked up yet.
    pending_goto: Option<SymbolId>,
    /// Whether the arm may still branch on a GOTO.
    may_branch: bool,
}

impl Direct<'_> {
    fn method(&mut self) {
        self.lines.line("");
        self.lines.line("#[inline(always)]");
        self.lines.open(
            "fn take(engine: &mut lr::Engine<Self>, cursor: &mut lr::Cursor, lookahead: &mut lr::Lookahead, \
             token: Self::Token, span: lr::Span) -> lr::Result<bool, lr::Halt<Self::Error>> {",
        );
        self.lines.line("// The moves up to the shift, and those that are certain after it.");
        self.dispatch(|this| {
            let mut alike: BTreeMap<(u32, runtime::PackedAction), States> = BTreeMap::new();
            for (id, state) in this.emitter.table.state_ids().zip(this.tables.states) {
                // After a shift, a state that needs no lookahead is left at once.
                let is_shifted_to: bool = this
                    .emitter
                    .table
                    .accessing_symbol(id)
                    .is_some_and(|it| this.emitter.grammar.is_terminal(it));
                if state.row != runtime::NO_ROW || !is_shifted_to {
                    alike.entry((state.row, state.default)).or_default().insert(id);
                }
            }
            for states in alike.into_values().collect::<BTreeSet<States>>() {
                let numbers: Vec<String> = states.iter().map(StateId::to_string).collect();
                let lookahead = this
                    .emitter
                    .grammar
                    .terminals()
                    .skip(1)
                    .filter(|&it| this.emitter.grammar.symbols[it].is_token);
                let lookahead: Vec<runtime::TerminalId> = [runtime::UNDEFINED]
                    .into_iter()
                    .chain(lookahead.map(|it| it.0 as u16))
                    .collect();
                states
                    .first()
                    .into_iter()
                    .for_each(|&first| this.lines.line(this.emitter.state_comment(first)));
                this.lines.open(format!("{} => {{", numbers.join(" | ")));
                this.row(&this.knowing(states, Some(lookahead)));
                this.lines.close("}");
            }
            this.lines.line("_ => lr::out_of_step(),");
        });
        self.lines.line("// The reductions that need no lookahead.");
        self.dispatch(|this| {
            let mut done = States::new();
            while let Some(&state) = this.settling.difference(&done).next() {
                done.insert(state);
                this.lines.open(format!("{state} => {{"));
                this.arm(this.knowing(States::from([state]), None), "continue;");
                this.lines.close("}");
            }
            this.lines.line("_ => return lr::Ok(true),");
        });
        self.lines.close("}");
    }

    fn dispatch(&mut self, arms: impl FnOnce(&mut Self)) {
        self.lines.open("loop {");
        self.lines.open("match cursor.top {");
        arms(self);
        self.lines.close("}");
        self.lines.close("}");
    }

    fn knowing(&self, states: States, lookahead: Option<Vec<runtime::TerminalId>>) -> Knowledge {
        let may_branch: bool = self.tables.states.len() <= MAX_STATES_TO_BRANCH;
        Knowledge { stack: vec![states], local: None, lookahead, pending_goto: None, may_branch }
    }

    /// Branches on the lookahead. The states that may be on top have the same actions.
    fn row(&mut self, known: &Knowledge) {
        let Some(&state) = known.stack.last().and_then(States::first) else { return };
        let mut groups: Vec<(Action, Vec<runtime::TerminalId>)> = Vec::new();
        for &terminal in known.lookahead.iter().flatten() {
            let action: Action = match self.tables.action(state.0 as u16, terminal) {
                Action::Entry(_) => Action::Reject,
                action => action,
            };
            match groups.iter_mut().find(|group| group.0 == action) {
                Some((_, terminals)) => terminals.push(terminal),
                None => groups.push((action, vec![terminal])),
            }
        }
        // The first group has `UNDEFINED` if any has, and takes the `_`.
        groups.rotate_left(1);
        let count: usize = groups.len();
        if count > 1 {
            self.lines.open("match lookahead.terminal {");
        }
        for (index, (action, terminals)) in groups.into_iter().enumerate() {
            let symbols: Vec<SymbolId> = terminals.iter().map(|&it| SymbolId(it.into())).collect();
            if count > 1 {
                self.lines.open(format!(
                    "{} => {{",
                    if index + 1 == count {
                        "_".to_owned()
                    } else {
                        self.emitter.pattern(&symbols)
                    }
                ));
            }
            match action {
                Action::Shift(target) => self.shift(
                    Knowledge { lookahead: None, ..known.clone() },
                    &symbols,
                    StateId(target.into()),
                ),
                Action::Reduce(_) => {
                    self.arm(Knowledge { lookahead: Some(terminals), ..known.clone() }, "")
                }
                Action::Split => self
                    .lines
                    .line("return engine.take_split(cursor, lookahead.terminal, token, span);"),
                _ => self.lines.line("return lr::Ok(false);"),
            }
            if count > 1 {
                self.lines.close("}");
            }
        }
        if count > 1 {
            self.lines.close("}");
        }
    }

    fn shift(&mut self, mut known: Knowledge, terminals: &[SymbolId], target: StateId) {
        let (emitter, grammar) = (self.emitter, self.emitter.grammar);
        known.stack.push(States::from([target]));
        let is_plain = |token: SymbolId| {
            emitter.table.accessing_symbol(target) == Some(token)
                && grammar.reclassifications.iter().all(|it| it.to != token)
        };
        match *terminals {
            [token] if is_plain(token) => {
                self.lines.line(format!("engine.shift_state(cursor, {target}, span)?;"));
                if emitter.stacks.field(token).is_some() {
                    self.lines.line(format!(
                        "let {}(value) = token else {{ lr::out_of_step() }};",
                        emitter.variant(token)
                    ));
                    known.local = Some((token, "value".to_owned()));
                }
            }
            _ => self.lines.line(format!("engine.shift(cursor, {target}, token, span)?;")),
        }
        self.arm(known, "break;");
    }

    /// Makes the reductions that are certain, and leaves the stacks whole. `settle` is the statement
    /// that goes on to further reductions that need no lookahead.
    fn arm(&mut self, mut known: Knowledge, settle: &str) {
        let may_change: bool =
            self.emitter.clears_lookahead() || !self.emitter.grammar.reclassifications.is_empty();
        let mut must_recheck: bool = false;
        for _ in 0..MAX_FUSED {
            let Some(rule) = self.certain_rule(&known).filter(|_| !must_recheck) else { break };
            self.reduce(&mut known, rule);
            must_recheck = may_change && known.lookahead.is_some();
        }
        let tops: States = known.stack.last().cloned().unwrap_or_default();
        let goto: Option<SymbolId> = known.pending_goto.take();
        match (goto, tops.first()) {
            (None, _) => {}
            (Some(_), Some(only)) if tops.len() == 1 => {
                self.lines.line(format!("cursor.top = {only};"))
            }
            (Some(lhs), _) => self.lines.line(format!(
                "cursor.top = engine.goto(*cursor, {});",
                self.emitter.constant(lhs)
            )),
        }
        let is_open = |state: &StateId| {
            known.lookahead.is_some() || self.tables.eager_rule(state.0 as u16).is_some()
        };
        let open: States = tops.into_iter().filter(is_open).collect();
        if let Some(lhs) = goto.filter(|_| {
            known.may_branch && !must_recheck && (1..=MAX_BRANCHES).contains(&open.len())
        }) {
            return self.branch(known, lhs, &open, settle);
        }
        self.store(&mut known);
        if must_recheck {
            self.lines.line("engine.recheck(*cursor, lookahead, lr::Some(&token))?;");
        } else if known.lookahead.is_none() {
            self.lines.line(if open.is_empty() { "return lr::Ok(true);" } else { settle });
            self.settling.extend(open);
        }
    }

    /// Goes on separately in each of `targets`, which a GOTO on `lhs` may have led to.
    fn branch(&mut self, mut known: Knowledge, lhs: SymbolId, targets: &States, settle: &str) {
        if known.lookahead.is_some() {
            self.store(&mut known);
        }
        self.lines.open("match cursor.top {");
        for &target in targets {
            let mut known = Knowledge { may_branch: false, ..known.clone() };
            known.stack.pop();
            let leads_here =
                |state: &StateId| self.emitter.table.rows[*state].state.goto(lhs) == Some(target);
            known.stack.last_mut().into_iter().for_each(|under| under.retain(leads_here));
            known.stack.push(States::from([target]));
            self.lines.open(format!("{target} => {{"));
            if known.lookahead.is_some() {
                self.row(&known)
            } else {
                self.arm(known, settle)
            }
            self.lines.close("}");
        }
        self.lines.open("_ => {");
        self.store(&mut known);
        self.lines.line(if known.lookahead.is_some() {
            "lr::out_of_step();"
        } else {
            "return lr::Ok(true);"
        });
        self.lines.close("}");
        self.lines.close("}");
    }

    /// The rule that is reduced next, whichever of the possible states and lookaheads it is.
    fn certain_rule(&self, known: &Knowledge) -> Option<RuleId> {
        let mut rules =
            known.stack.last()?.iter().flat_map(|state| -> Vec<Option<runtime::RuleId>> {
                let rule = |&terminal: &u16| {
                    if let Action::Reduce(rule) = self.tables.action(state.0 as u16, terminal) {
                        Some(rule)
                    } else {
                        None
                    }
                };
                known
                    .lookahead
                    .as_ref()
                    .map_or(vec![self.tables.eager_rule(state.0 as u16)], |all| {
                        all.iter().map(rule).collect()
                    })
            });
        let first: runtime::RuleId = rules.next()??;
        let rule = RuleId(first.into());
        // An empty rule pushes the top state, which must have been looked up for that.
        let is_ready: bool =
            known.pending_goto.is_none() || !self.emitter.grammar.rules[rule].rhs.is_empty();
        (is_ready && rules.all(|it| it == Some(first))).then_some(rule)
    }

    fn reduce(&mut self, known: &mut Knowledge, id: RuleId) {
        let rule: &Rule = &self.emitter.grammar.rules[id];
        self.lines.line(comment(&self.emitter.grammar.rule_text(id)));
        self.reduce_values(known, id);
        if rule.rhs.len() != 1 {
            self.lines.line(format!("engine.reduce_states(cursor, {})?;", rule.rhs.len()));
        }
        for _ in &rule.rhs {
            let popped: States = known.stack.pop().unwrap_or_default();
            if known.stack.is_empty() {
                known.stack.push(
                    popped.iter().flat_map(|&state| &self.predecessors[state]).copied().collect(),
                );
            }
        }
        let goto = |&state: &StateId| self.emitter.table.rows[state].state.goto(rule.lhs);
        known.stack.push(known.stack.last().into_iter().flatten().filter_map(goto).collect());
        known.pending_goto = Some(rule.lhs);
    }

    fn reduce_values(&mut self, known: &mut Knowledge, id: RuleId) {
        let (emitter, rule) = (self.emitter, &self.emitter.grammar.rules[id]);
        if emitter.is_free(rule) {
            // The local is the top of its stack still, as no value lies above it.
            return;
        }
        let is_last = |symbol: SymbolId| {
            rule.rhs.iter().rev().find_map(|&it| emitter.stacks.field(it))
                == emitter.stacks.field(symbol)
        };
        if !known.local.as_ref().is_some_and(|(symbol, _)| is_last(*symbol)) {
            self.store(known);
            return self.lines.line(match emitter.is_simple(&rule.recipe) {
                true => format!("engine.semantics.reduce_{id}();"),
                false => format!("engine.semantics.reduce_{id}(&engine.spans, &mut engine.control).map_err(|abort| lr::Halt::Aborted(abort, {id}))?;"),
            });
        }
        let mut values: Vec<String> = vec![String::new(); rule.rhs.len()];
        for (position, &symbol) in rule.rhs.iter().enumerate().rev() {
            let Some(field) = emitter.stacks.field(symbol) else { continue };
            values[position] = known.local.take().map(|(_, name)| name).unwrap_or_else(|| {
                self.lines.line(format!(
                    "let v{} = lr::pop(&mut engine.semantics.{field});",
                    position + 1
                ));
                format!("v{}", position + 1)
            });
        }
        let cover = |count: usize, above: usize| format!("engine.spans.cover({count}, {above})");
        let mut evaluation = Evaluation {
            emitter,
            rule,
            values: &values,
            cover: &cover,
            receiver: "engine.semantics",
            control: "&mut engine.control",
            failure: &format!(".map_err(|abort| lr::Halt::Aborted(abort, {id}))?"),
            statements: Vec::new(),
        };
        let value: String = evaluation.value();
        evaluation.statements.iter().for_each(|statement| self.lines.line(statement));
        if emitter.stacks.field(rule.lhs).is_some() {
            self.lines.line(format!("let value = {value};"));
            known.local = Some((rule.lhs, "value".to_owned()));
        }
    }

    /// Puts the value that is in a local on its stack.
    fn store(&mut self, known: &mut Knowledge) {
        if let Some((symbol, name)) = known.local.take() {
            let field: &str = self.emitter.stacks.field(symbol).unwrap_or_default();
            self.lines.line(format!("engine.semantics.{field}.push({name});"));
        }
    }
}
