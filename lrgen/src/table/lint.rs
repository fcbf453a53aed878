//! Warnings about declarations and rules that have no effect on the table, or a bad one.

use super::packed::Packed;
use super::{Cell, EntryId, Table};
use crate::automaton::{StateId, predecessors};
use crate::diagnostic::{Concern, Diagnostic, Diagnostics, Severity};
use crate::grammar::{Grammar, Level, Remedy, SymbolId};
use crate::lists::{CollectVec, SortedMap, SortedSet};
use crate::source::Span;
use crate::text::enumeration;
use lrgen_runtime::__private::never_ends;

/// The most stacks on which entries are tried out. The driver has a guard of its own.
const MAX_TRIALS: usize = 50_000;

impl Table {
    pub fn lint(&self, grammar: &Grammar, diagnostics: &mut Diagnostics) {
        let mut warn =
            |diagnostic: Diagnostic| diagnostics.push(diagnostic.concerning(Concern::Parser));
        for fault in &self.faults {
            warn(fault.clone());
        }
        self.idle_precedence(grammar, &mut warn);
        self.unreduced_rules(grammar, &mut warn);
        self.idle_bindings(grammar, &mut warn);
        self.idle_entries(grammar, &mut warn);
        idle_annotations(grammar, &mut warn);
        self.endless_entries(grammar, &mut warn);
    }

    fn idle_precedence(&self, grammar: &Grammar, warn: &mut dyn FnMut(Diagnostic)) {
        let mut is_used = vec![false; grammar.terminal_count];
        for resolution in &self.resolutions {
            is_used[resolution.terminal] = true;
            if let Some(it) = grammar.rules[resolution.rule].precedence {
                is_used[it] = true;
            }
        }
        for Level { members, .. } in &grammar.levels {
            let idle = members.iter().copied().filter(|&it| !is_used[it]).collect_vec();
            let names = idle.iter().map(|&it| format!("`{}`", grammar.name(it))).collect_vec();
            let spans =
                idle.iter().filter_map(|&it| grammar.symbols[it].precedence).map(|it| it.span);
            if !idle.is_empty() {
                let warning = Diagnostic::new(
                    Severity::Warning,
                    format!("the precedence of {} settles no conflict", enumeration(&names)),
                );
                warn(spans.take(20).fold(warning, |warning, span| warning.label(span, "")));
            }
        }
    }

    fn unreduced_rules(&self, grammar: &Grammar, warn: &mut dyn FnMut(Diagnostic)) {
        let mut is_reduced = vec![false; grammar.rules.len()];
        for reduction in self.rows.iter().flat_map(|row| &row.state.reductions) {
            is_reduced[reduction.rule] |= !reduction.lookahead.is_empty();
        }
        for choice in &self.bindings {
            is_reduced[choice.rules[0]] = true;
        }
        if grammar.settings.is_glr {
            for &rule in self.conflicts.iter().flat_map(|conflict| &conflict.rules) {
                is_reduced[rule] = true;
            }
        }
        for (id, rule) in grammar
            .useful_rules()
            .filter(|(id, rule)| !is_reduced[*id] && rule.lhs != grammar.accept_symbol())
        {
            let warning = Diagnostic::warning(
                rule.span,
                format!("the rule `{}` can never be reduced", grammar.rule_text(id)),
            );
            warn(warning.note("wherever it could be, another action wins"));
        }
    }

    fn idle_bindings(&self, grammar: &Grammar, warn: &mut dyn FnMut(Diagnostic)) {
        for &(token, block) in grammar.bindings.iter().filter(|it| !self.binds(grammar, it.0)) {
            let message =
                format!("the binding powers of `{}` settle no conflict", grammar.name(token));
            warn(Diagnostic::warning(grammar.actions[block].code.span, message));
        }
    }

    /// Whether the parser ever asks for the binding powers of `token`.
    pub fn binds(&self, grammar: &Grammar, token: SymbolId) -> bool {
        self.bindings
            .iter()
            .any(|it| it.terminal == token || grammar.rules[it.rules[0]].precedence == Some(token))
    }

    fn idle_entries(&self, grammar: &Grammar, warn: &mut dyn FnMut(Diagnostic)) {
        let mut is_placed = vec![false; grammar.entries.len()];
        for &(_, entry) in self.rows.iter().flat_map(|row| &row.entries) {
            is_placed[entry] = true;
        }
        for (entry, _) in grammar.entries.iter().zip(is_placed).filter(|(entry, is_placed)| {
            !is_placed && (entry.like.is_empty() || self.faults.is_empty())
        }) {
            let warning =
                Diagnostic::warning(entry.span, format!("the entry `{}` fits no cell", entry.name));
            warn(warning.note(
                "an empty cell gets the first entry that fits; `insert` fits only where its token can be shifted, \
                 `skip` never fits `$end`, and a state that reduces has empty cells only if an `at` names it",
            ));
        }
    }

    /// Runs the driver's own test from each cell that inserts, with each state that may lie under it.
    fn endless_entries(&self, grammar: &Grammar, warn: &mut dyn FnMut(Diagnostic)) {
        let inserts = |entry: EntryId| matches!(grammar.entries[entry].remedy, Remedy::Insert(_));
        if !(0..grammar.entries.len()).map(EntryId::new).any(inserts) {
            return;
        }
        let Ok(packed) = Packed::new(grammar, self, None) else { return };
        let predecessors: Vec<Vec<StateId>> = predecessors(self.rows.iter().map(|row| &row.state));
        let mut loops: SortedMap<SymbolId, SortedSet<EntryId>> = SortedMap::default();
        let views = packed.views();
        let (tables, mut trials) = (views.tables(), 0);
        'trials: for state in self.state_ids() {
            let (cells, under) = (self.rows[state].cells(grammar), &predecessors[state]);
            for terminal in grammar.terminals() {
                let entry = match cells[terminal] {
                    Cell::Entry(entry) if inserts(entry) => entry,
                    _ => continue,
                };
                for index in 0..under.len().max(1) {
                    if trials == MAX_TRIALS {
                        break 'trials;
                    }
                    trials += 1;
                    let below = under.get(index).map(|it| it.0 as u16);
                    if never_ends(&tables, below.as_slice(), state.0 as u16, terminal.0 as u16) {
                        loops.or_default(terminal).insert(entry);
                    }
                }
            }
        }
        let mut lookaheads: SortedMap<SortedSet<EntryId>, Vec<&str>> = SortedMap::default();
        for (terminal, entries) in loops.into_entries() {
            lookaheads.or_default(entries).push(grammar.name(terminal));
        }
        for (entries, terminals) in lookaheads.into_entries() {
            let names =
                entries.iter().map(|&it| format!("`{}`", grammar.entries[it].name)).collect_vec();
            let message = format!(
                "{} would insert tokens forever before {}",
                enumeration(&names),
                enumeration(&terminals)
            );
            let spans = entries.iter().map(|&it| -> Span { grammar.entries[it].span });
            warn(
                (spans.fold(Diagnostic::new(Severity::Warning, message), |warning, span| warning.label(span, "")))
                    .note("there the parser gives the message, inserts nothing, and recovers by other means")
                    .help("put an entry first that skips this lookahead, or limit these with `on`"),
            );
        }
    }
}

fn idle_annotations(grammar: &Grammar, warn: &mut dyn FnMut(Diagnostic)) {
    let annotated = grammar
        .rules
        .iter()
        .find(|rule| rule.annotations.dprec.is_some() || rule.annotations.merge.is_some());
    if let Some(rule) = annotated.filter(|_| !grammar.settings.is_glr) {
        warn(Diagnostic::warning(
            rule.span,
            "`%dprec` and `%merge` have no effect without `%glr-parser`",
        ));
    }
}
