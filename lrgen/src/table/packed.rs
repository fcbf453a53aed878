//! The table in the runtime's format. `emit` prints this, and `lrgen parse` runs it.

use super::comb::{self, Comb};
use super::{Cell, Row, Table};
use crate::automaton::StateId;
use crate::diagnostic::{Diagnostic, Severity};
use crate::grammar::{Algorithm, DefaultReductions, Grammar, Remedy, RuleId, SymbolId};
use lrgen_runtime::__private as runtime;
use runtime::{Insertion, PackedAction, Tables};

/// The owner of what [`Tables`] borrows.
pub struct Packed {
    pub states: Vec<runtime::State>,
    pub cells: Vec<runtime::Cell>,
    /// `None` where no row has a cell.
    pub gotos: Vec<Option<runtime::StateId>>,
    pub rules: Vec<runtime::Rule>,
    pub terminals: Vec<Terminal>,
    pub fallbacks: Vec<(runtime::TerminalId, runtime::TerminalId)>,
    pub entries: Vec<(String, runtime::Remedy)>,
    pub phrases: Vec<Phrase>,
    pub anchors: Vec<(runtime::NonterminalId, Vec<runtime::StateId>)>,
    pub choices: Vec<Choice>,
    pub preferences: Vec<runtime::Preference>,
    pub nonterminals: Vec<String>,
    /// The fields that borrow nothing.
    pub options: Tables<'static>,
}

pub struct Terminal {
    pub name: String,
    pub shown: String,
    pub insertion: Insertion,
}

pub struct Choice {
    pub state: runtime::StateId,
    pub terminal: runtime::TerminalId,
    pub actions: Vec<PackedAction>,
}

pub struct Phrase {
    pub shown: String,
    pub first: Vec<runtime::TerminalId>,
    pub states: Vec<runtime::StateId>,
}

impl Packed {
    /// `defaults` overrides the grammar's choice of default reductions.
    pub fn new(
        grammar: &Grammar,
        table: &Table,
        defaults: Option<DefaultReductions>,
    ) -> Result<Self, Diagnostic> {
        check_limits(grammar, table)?;
        let settings = &grammar.settings;
        // Bison's choice, on which the behaviour of `error` rules depends.
        let usual = if settings.algorithm == Algorithm::Canonical && grammar.has_error_rules() {
            DefaultReductions::None
        } else {
            DefaultReductions::Most
        };
        let defaults: DefaultReductions = defaults.or(settings.default_reductions).unwrap_or(usual);

        let (mut rows, default_actions): (Vec<Vec<comb::Cell>>, Vec<PackedAction>) =
            table.state_ids().map(|state| action_row(grammar, table, state, defaults)).unzip();
        let choices: Vec<Choice> =
            if settings.is_glr { choices(grammar, table) } else { Vec::new() };
        for choice in &choices {
            let (row, split) = (
                &mut rows[usize::from(choice.state)],
                runtime::cell(choice.terminal, runtime::SPLIT),
            );
            match row.binary_search_by_key(&(split >> 16), |cell| cell >> 16) {
                Ok(index) => row[index] = split,
                Err(index) => row.insert(index, split),
            }
        }
        let actions = Comb::new(&rows);
        let column = |symbol: SymbolId| (symbol.index() - grammar.terminal_count) as u16;
        let goto_row = |row: &Row| -> Vec<comb::Cell> {
            row.state
                .gotos(grammar)
                .iter()
                .map(|it| runtime::cell(column(it.symbol), it.target.0 as u16))
                .collect()
        };
        let gotos = Comb::new(&table.rows.iter().map(goto_row).collect::<Vec<_>>());

        let state = |state: StateId| {
            let default: PackedAction = default_actions[state];
            let is_eager: bool =
                matches!(runtime::Action::unpack(default), runtime::Action::Reduce(_));
            let empty: u32 = if is_eager { runtime::NO_ROW } else { actions.slots.len() as u32 };
            let symbol: SymbolId = table.accessing_symbol(state).unwrap_or(SymbolId::END);
            let row: u32 = actions.offsets[state].map_or(empty, |offset| offset as u32);
            runtime::state(
                symbol.0 as u16,
                row,
                default,
                gotos.offsets[state].map_or(0, |it| it as i32 - grammar.terminal_count as i32),
            )
        };
        let with_goto = |symbol: SymbolId| -> Vec<u16> {
            table
                .state_ids()
                .filter(|&it| table.rows[it].state.goto(symbol).is_some())
                .map(|it| it.0 as u16)
                .collect()
        };
        let phrase = |symbol: SymbolId| {
            let first = grammar.sets.first[symbol]
                .members()
                .into_iter()
                .filter(|&it| it != SymbolId::ERROR.index());
            let shown: String = crate::text::one_line(grammar.symbols[symbol].alias.as_ref()?);
            Some(Phrase {
                shown,
                first: first.map(|it| it as u16).collect(),
                states: with_goto(symbol),
            })
        };
        let mut phrases: Vec<Phrase> = grammar.useful_nonterminals().filter_map(phrase).collect();
        phrases.sort_by_key(|phrase| std::cmp::Reverse(phrase.first.len()));
        Ok(Self {
            states: table.state_ids().map(state).collect(),
            cells: actions.slots.iter().map(|slot| slot.unwrap_or(runtime::VACANT)).collect(),
            gotos: gotos.slots.iter().map(|slot| slot.map(|cell| cell as u16)).collect(),
            rules: grammar
                .rules
                .iter()
                .map(|rule| runtime::rule(rule.lhs.0 as u16, rule.rhs.len() as u16))
                .collect(),
            terminals: grammar.terminals().map(|it| terminal(grammar, it)).collect(),
            fallbacks: grammar
                .fallbacks
                .iter()
                .map(|(keyword, identifier)| (keyword.0 as u16, identifier.0 as u16))
                .collect(),
            entries: grammar
                .entries
                .iter()
                .map(|entry| (entry.message.clone(), remedy(entry.remedy)))
                .collect(),
            phrases,
            anchors: grammar
                .panic
                .iter()
                .map(|&symbol| (symbol.0 as u16, with_goto(symbol)))
                .collect(),
            preferences: preferences(grammar),
            nonterminals: grammar
                .nonterminals()
                .filter(|_| settings.is_glr)
                .map(|it| grammar.name(it).to_owned())
                .collect(),
            choices,
            options: Tables {
                max_forest: settings.max_forest.unwrap_or(Tables::EMPTY.max_forest),
                max_depth: settings.max_depth.unwrap_or(Tables::EMPTY.max_depth),
                max_errors: settings.max_errors.unwrap_or(Tables::EMPTY.max_errors),
                error_rules: grammar.has_error_rules(),
                repair: !settings.has_no_repair,
                ..Tables::EMPTY
            },
        })
    }

    /// Lends the tables to `run`.
    pub fn with_tables<T>(&self, run: impl FnOnce(&Tables) -> T) -> T {
        run(&self.views().tables())
    }

    pub fn views(&self) -> Views<'_> {
        Views {
            packed: self,
            choices: self
                .choices
                .iter()
                .map(|Choice { state, terminal, actions }| runtime::Choice {
                    state: *state,
                    terminal: *terminal,
                    actions,
                })
                .collect(),
            nonterminals: self.nonterminals.iter().map(String::as_str).collect(),
            gotos: self.gotos.iter().map(|target| target.unwrap_or(0)).collect(),
            terminals: self
                .terminals
                .iter()
                .map(|it| runtime::terminal(&it.name, &it.shown, it.insertion))
                .collect(),
            entries: self
                .entries
                .iter()
                .map(|(message, remedy)| runtime::Entry { message, remedy: *remedy })
                .collect(),
            phrases: self
                .phrases
                .iter()
                .map(|Phrase { shown, first, states }| runtime::Phrase { shown, first, states })
                .collect(),
            anchors: self
                .anchors
                .iter()
                .map(|(nonterminal, states)| runtime::Anchor { nonterminal: *nonterminal, states })
                .collect(),
        }
    }
}

/// The arrays whose elements borrow from a [`Packed`].
pub struct Views<'a> {
    packed: &'a Packed,
    choices: Vec<runtime::Choice<'a>>,
    nonterminals: Vec<&'a str>,
    gotos: Vec<runtime::StateId>,
    terminals: Vec<runtime::Terminal<'a>>,
    entries: Vec<runtime::Entry<'a>>,
    phrases: Vec<runtime::Phrase<'a>>,
    anchors: Vec<runtime::Anchor<'a>>,
}

impl Views<'_> {
    pub fn tables(&self) -> Tables<'_> {
        let Self { packed, gotos, terminals, entries, phrases, anchors, choices, nonterminals } =
            self;
        let Packed { states, cells, rules, fallbacks, preferences, options, .. } = packed;
        Tables {
            states,
            cells,
            gotos,
            rules,
            terminals,
            fallbacks,
            entries,
            phrases,
            anchors,
            choices,
            preferences,
            nonterminals,
            ..*options
        }
    }
}

pub fn check_limits(grammar: &Grammar, table: &Table) -> Result<(), Diagnostic> {
    let sizes = [
        ("states", table.rows.len(), runtime::MAX_STATES),
        ("rules", grammar.rules.len(), runtime::MAX_RULES),
        ("error entries", grammar.entries.len(), runtime::MAX_ENTRIES),
    ];
    let Some((what, size, limit)) = sizes.into_iter().find(|(_, size, limit)| size > limit) else {
        return Ok(());
    };
    let error = Diagnostic::new(
        Severity::Error,
        format!("the parser would have {size} {what}, and the limit is {limit}"),
    );
    Err(match grammar.settings.algorithm {
        Algorithm::Canonical => error.help("`ielr` takes the same actions with far fewer states"),
        _ => error,
    })
}

/// The cells that differ from the default action, and that action.
fn action_row(
    grammar: &Grammar,
    table: &Table,
    id: StateId,
    defaults: DefaultReductions,
) -> (Vec<comb::Cell>, PackedAction) {
    let (row, state) = (&table.rows[id], &table.rows[id].state);
    let shifts = state.shifts(grammar);
    let is_consistent: bool = shifts.is_empty() && !state.accepts && state.reductions.len() == 1;
    let has_default: bool = match defaults {
        // Reducing first would take the state that shifts `error` off the stack.
        DefaultReductions::Most => state.goto(SymbolId::ERROR).is_none(),
        DefaultReductions::Consistent => is_consistent,
        DefaultReductions::None => false,
    };
    let default: Option<RuleId> =
        row.fill.or_else(|| row.commonest_reduction().filter(|_| has_default && !row.is_named));
    let reduce = |rule: RuleId| runtime::reduce(rule.0 as u16);

    if !row.entries.is_empty() {
        let pack = |cell: Cell| match cell {
            Cell::Empty | Cell::Forbidden => runtime::REJECT,
            Cell::Shift(target) => runtime::shift(target.0 as u16),
            Cell::Reduce(rule) => reduce(rule),
            Cell::Accept => runtime::ACCEPT,
            Cell::Entry(entry) => runtime::entry(entry.0 as u16),
        };
        let cells: Vec<Cell> = row.cells(grammar);
        let entry = (row.entries.iter().map(|it| it.1))
            .max_by_key(|&it| cells.iter().filter(|&&cell| cell == Cell::Entry(it)).count());
        let default: PackedAction = default
            .map(reduce)
            .or(entry.map(|it| pack(Cell::Entry(it))))
            .unwrap_or(runtime::REJECT);
        let needed = |&terminal: &SymbolId| match cells[terminal] {
            Cell::Empty => grammar.symbols[terminal].is_token,
            cell => pack(cell) != default,
        };
        return (
            grammar
                .terminals()
                .filter(needed)
                .map(|it| runtime::cell(it.0 as u16, pack(cells[it])))
                .collect(),
            default,
        );
    }

    let mut cells: Vec<comb::Cell> =
        shifts.iter().map(|it| runtime::cell(it.symbol.0 as u16, it.target.0 as u16)).collect();
    cells.extend(state.accepts.then_some(runtime::cell(runtime::END, runtime::ACCEPT)));
    for reduction in state.reductions.iter().filter(|reduction| Some(reduction.rule) != default) {
        cells.extend(
            reduction
                .lookahead
                .members()
                .into_iter()
                .map(|it| runtime::cell(it as u16, reduce(reduction.rule))),
        );
    }
    cells.extend(
        row.forbidden
            .iter()
            .filter(|_| default.is_some())
            .map(|it| runtime::cell(it.0 as u16, runtime::REJECT)),
    );
    if cells.len() > shifts.len() {
        cells.sort();
    }
    (cells, default.map_or(runtime::REJECT, reduce))
}

/// The conflicts, for a GLR parser. A keyword that falls back has those of its identifier.
fn choices(grammar: &Grammar, table: &Table) -> Vec<Choice> {
    let mut choices: Vec<Choice> = Vec::new();
    for conflict in
        table.conflicts.iter().filter(|it| !table.rows[it.state].forbidden.contains(&it.terminal))
    {
        let row: &Row = &table.rows[conflict.state];
        let shift: PackedAction = row
            .state
            .goto(conflict.terminal)
            .map_or(runtime::ACCEPT, |it| runtime::shift(it.0 as u16));
        let reductions = conflict.rules.iter().map(|rule| runtime::reduce(rule.0 as u16));
        let actions: Vec<PackedAction> =
            conflict.shifts.then_some(shift).into_iter().chain(reductions).collect();
        let keywords = row
            .fallen_back
            .iter()
            .filter(|&&it| grammar.symbols[it].fallback == Some(conflict.terminal));
        let choice = |terminal: &SymbolId| Choice {
            state: conflict.state.0 as u16,
            terminal: terminal.0 as u16,
            actions: actions.clone(),
        };
        choices.extend(keywords.chain([&conflict.terminal]).map(choice));
    }
    choices.sort_by_key(|choice| (choice.state, choice.terminal));
    choices
}

fn preferences(grammar: &Grammar) -> Vec<runtime::Preference> {
    let mergers: Vec<&str> = grammar
        .rules
        .iter()
        .filter_map(|rule| Some(rule.annotations.merge.as_ref()?.text.as_str()))
        .collect();
    let all = grammar.useful_rules().filter(|_| grammar.settings.is_glr).map(|(id, rule)| {
        let merger = rule
            .annotations
            .merge
            .as_ref()
            .and_then(|merge| mergers.iter().position(|&it| it == merge.text));
        runtime::Preference {
            rule: id.0 as u16,
            dprec: rule.annotations.dprec.unwrap_or(0),
            merger: merger.map_or(0, |it| it as u16 + 1),
        }
    });
    all.filter(|it| it.dprec != 0 || it.merger != 0).collect()
}

fn terminal(grammar: &Grammar, terminal: SymbolId) -> Terminal {
    let symbol = &grammar.symbols[terminal];
    let insertion: Insertion = match (&symbol.ty, &symbol.literal) {
        _ if !symbol.is_token || !grammar.can_make_up(terminal) => Insertion::Never,
        (None, Some(_)) => Insertion::Literal,
        _ => Insertion::Placeholder,
    };
    Terminal { name: symbol.name.clone(), shown: grammar.shown(terminal), insertion }
}

fn remedy(remedy: Remedy) -> runtime::Remedy {
    match remedy {
        Remedy::Insert(terminal) => runtime::Remedy::Insert(terminal.0 as u16),
        Remedy::Skip => runtime::Remedy::Skip,
        Remedy::MessageOnly => runtime::Remedy::MessageOnly,
    }
}
