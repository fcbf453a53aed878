//! The table in the runtime's format. `emit` prints this, and `lrgen parse` runs it.

use super::comb::Comb;
use super::phrases::{Phrase, phrases};
use super::sparse::{self, SparseRow};
use super::{Conflict, Table};
use crate::automaton::StateId;
use crate::diagnostic::{Diagnostic, Severity};
use crate::grammar::{
    Algorithm, Class, DefaultReductions, Grammar, Lexer, Maker, Remedy, Rule, SymbolId,
};
use crate::lists::{CollectVec, List};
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
    pub rights: Vec<runtime::SymbolId>,
    pub placeholders: Vec<runtime::NonterminalId>,
    pub unchained: Vec<(runtime::StateId, runtime::TerminalId)>,
    pub fallbacks: Vec<(runtime::TerminalId, runtime::TerminalId)>,
    pub entries: Vec<(String, runtime::Remedy)>,
    pub phrases: Vec<Phrase>,
    pub anchors: Vec<(runtime::NonterminalId, Vec<runtime::StateId>)>,
    pub covers: Vec<(runtime::RuleId, u8)>,
    pub classes: Vec<(String, Vec<runtime::TerminalId>)>,
    pub parts: Vec<(runtime::Part, String)>,
    pub brackets: Vec<(runtime::TerminalId, runtime::TerminalId)>,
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

impl Packed {
    /// `defaults` overrides the grammar's choice of default reductions.
    pub fn new(
        grammar: &Grammar,
        table: &Table,
        defaults: Option<DefaultReductions>,
    ) -> Result<Self, Diagnostic> {
        Self::with_splits(grammar, table, defaults, &[])
    }

    fn with_splits(
        grammar: &Grammar,
        table: &Table,
        defaults: Option<DefaultReductions>,
        splits: &[Conflict],
    ) -> Result<Self, Diagnostic> {
        check_limits(grammar, table)?;
        let defaults = defaults.unwrap_or_else(|| sparse::default_reductions(grammar));
        let mut rows =
            table.rows.iter().map(|row| SparseRow::new(grammar, row, defaults)).collect_vec();
        let is_glr = grammar.settings.is_glr;
        let choices = if is_glr { choices(grammar, table) } else { Vec::new() };
        for choice in &choices {
            rows[usize::from(choice.state)].set(choice.terminal, runtime::SPLIT);
        }
        for split in splits {
            rows[split.state].set(split.terminal.0 as u16, runtime::SPLIT);
        }
        let actions = Comb::new(&rows.iter().map(|row| row.cells.as_slice()).collect_vec());
        let goto_rows = table.rows.iter().map(|row| sparse::gotos(grammar, row)).collect_vec();
        let gotos = Comb::new(&goto_rows.iter().map(Vec::as_slice).collect_vec());

        let rule = |rule: &Rule| runtime::rule(rule.lhs.0 as u16, rule.rhs.len() as u16);
        let anchor = |&symbol: &SymbolId| {
            (
                symbol.0 as u16,
                table.states_with_goto(symbol).iter().map(|it| it.0 as u16).collect_vec(),
            )
        };
        let named = grammar.nonterminals().filter(|_| is_glr);
        let parts = grammar.parts();
        Ok(Self {
            states: states(grammar, table, &rows, &actions, &gotos),
            cells: actions.slots.iter().map(|slot| slot.unwrap_or(runtime::VACANT)).collect_vec(),
            gotos: gotos.slots.iter().map(|slot| slot.map(|cell| cell as u16)).collect_vec(),
            rules: grammar.rules.iter().map(rule).collect_vec(),
            terminals: grammar.terminals().map(|it| terminal(grammar, it)).collect_vec(),
            rights: rights(grammar),
            placeholders: grammar.made_up_nonterminals().iter().map(|it| it.0 as u16).collect_vec(),
            unchained: unchained(table),
            fallbacks: grammar
                .fallbacks
                .iter()
                .map(|(from, to)| (from.0 as u16, to.0 as u16))
                .collect_vec(),
            entries: grammar
                .entries
                .iter()
                .map(|it| (it.message.clone(), remedy(it.remedy)))
                .collect_vec(),
            phrases: phrases(grammar, table),
            anchors: grammar.panic.iter().map(anchor).collect_vec(),
            covers: grammar
                .rules
                .iter()
                .filter_map(|it| it.cover)
                .map(|it| (it.rule.0 as u16, it.lag as u8))
                .collect_vec(),
            classes: grammar
                .classes
                .iter()
                .filter(|it| it.members.len() > 1)
                .map(class)
                .collect_vec(),
            parts: parts
                .parts
                .into_iter()
                .zip(grammar.terminals().map(|it| spelling(grammar, it)))
                .collect_vec(),
            brackets: parts
                .brackets
                .iter()
                .map(|(opener, closer)| (opener.0 as u16, closer.0 as u16))
                .collect_vec(),
            choices,
            preferences: preferences(grammar),
            nonterminals: named.map(|it| grammar.name(it).to_owned()).collect_vec(),
            options: options(grammar),
        })
    }

    /// Has direct code pause where `%binding` decides, as it does where a GLR parser splits.
    pub fn for_direct_code(grammar: &Grammar, table: &Table) -> Result<Self, Diagnostic> {
        Self::with_splits(grammar, table, None, &table.bindings)
    }

    /// Lends the tables to `run`.
    pub fn with_tables<T>(&self, run: impl FnOnce(&Tables) -> T) -> T {
        run(&self.views().tables())
    }

    pub fn views(&self) -> Views<'_> {
        Views {
            packed: self,
            classes: self
                .classes
                .iter()
                .map(|(shown, members)| runtime::Class { shown, members })
                .collect_vec(),
            parts: self.parts.iter().map(|(part, text)| (*part, text.as_str())).collect_vec(),
            choices: self
                .choices
                .iter()
                .map(|Choice { state, terminal, actions }| runtime::Choice {
                    state: *state,
                    terminal: *terminal,
                    actions,
                })
                .collect_vec(),
            nonterminals: self.nonterminals.iter().map(String::as_str).collect_vec(),
            gotos: self.gotos.iter().map(|target| target.unwrap_or(0)).collect_vec(),
            terminals: self
                .terminals
                .iter()
                .map(|it| runtime::terminal(&it.name, &it.shown, it.insertion))
                .collect_vec(),
            entries: self
                .entries
                .iter()
                .map(|(message, remedy)| runtime::Entry { message, remedy: *remedy })
                .collect_vec(),
            phrases: self
                .phrases
                .iter()
                .map(|Phrase { shown, first, states }| runtime::Phrase { shown, first, states })
                .collect_vec(),
            anchors: self
                .anchors
                .iter()
                .map(|(nonterminal, states)| runtime::Anchor { nonterminal: *nonterminal, states })
                .collect_vec(),
        }
    }
}

/// The arrays whose elements borrow from a [`Packed`].
pub struct Views<'a> {
    packed: &'a Packed,
    classes: Vec<runtime::Class<'a>>,
    parts: Vec<(runtime::Part, &'a str)>,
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
        let Self {
            packed,
            gotos,
            terminals,
            entries,
            phrases,
            anchors,
            choices,
            nonterminals,
            classes,
            parts,
        } = self;
        let Packed {
            states,
            cells,
            rules,
            rights,
            placeholders,
            unchained,
            fallbacks,
            preferences,
            options,
            brackets,
            covers,
            ..
        } = packed;
        Tables {
            states,
            cells,
            gotos,
            rules,
            terminals,
            rights,
            placeholders,
            unchained,
            fallbacks,
            entries,
            phrases,
            anchors,
            choices,
            preferences,
            nonterminals,
            classes,
            parts,
            brackets,
            covers,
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

/// The states, given where their rows lie.
fn states(
    grammar: &Grammar,
    table: &Table,
    rows: &[SparseRow],
    actions: &Comb,
    gotos: &Comb,
) -> Vec<runtime::State> {
    let state = |id: StateId| {
        let default = rows[id].default;
        let row = match (actions.offsets[id], runtime::Action::unpack(default)) {
            (Some(offset), _) => offset as u32,
            (None, runtime::Action::Reduce(_)) => runtime::NO_ROW,
            // The state has only errors. Every lookup past the end of the cells misses.
            (None, _) => actions.slots.len() as u32,
        };
        // The columns of GOTO start at 0, and the numbers of nonterminals after the terminals.
        let goto_offset =
            gotos.offsets[id].map_or(0, |it| it as i32 - grammar.terminal_count as i32);
        let symbol = table.accessing_symbol(id).unwrap_or(SymbolId::END);
        runtime::state(symbol.0 as u16, row, default, goto_offset)
    };
    table.state_ids().map(state).collect_vec()
}

/// None if there is no repair.
fn rights(grammar: &Grammar) -> Vec<runtime::SymbolId> {
    let mut rights = Vec::new();
    if grammar.settings.has_no_repair {
        return rights;
    }
    let mut is_useful = vec![false; grammar.rules.len()];
    for (id, _) in grammar.useful_rules() {
        is_useful[id] = true;
    }
    for (rule, is_useful) in grammar.rules.iter().zip(is_useful) {
        rights.push_all(
            rule.rhs.iter().map(|it| if is_useful { it.0 as u16 } else { runtime::UNDEFINED }),
        );
    }
    rights
}

fn unchained(table: &Table) -> Vec<(runtime::StateId, runtime::TerminalId)> {
    let mut cells = Vec::new();
    for (state, row) in (0..).zip(&table.rows) {
        cells.push_all(row.forbidden.iter().map(|terminal| (state, terminal.0 as u16)));
    }
    cells
}

fn class(class: &Class) -> (String, Vec<runtime::TerminalId>) {
    (crate::text::one_line(&class.name), class.members.iter().map(|it| it.0 as u16).collect_vec())
}

/// An alias that `%class` has made a description is no spelling.
fn literal(grammar: &Grammar, terminal: SymbolId) -> Option<&String> {
    let is_described =
        grammar.description(terminal).is_some() && !matches!(grammar.lexer, Lexer::Generated(_));
    grammar.symbols[terminal].literal.as_ref().filter(|_| !is_described)
}

fn spelling(grammar: &Grammar, terminal: SymbolId) -> String {
    let symbol = &grammar.symbols[terminal];
    match symbol.maker {
        // The edits of a repair tell these three apart by their spellings.
        Maker::Newline => "\n".to_owned(),
        Maker::Indent => "\t".to_owned(),
        Maker::Dedent => "\r".to_owned(),
        _ => literal(grammar, terminal).or(symbol.example.as_ref()).cloned().unwrap_or_default(),
    }
}

fn options(grammar: &Grammar) -> Tables<'static> {
    let settings = &grammar.settings;
    Tables {
        max_forest: settings.max_forest.unwrap_or(Tables::EMPTY.max_forest),
        max_depth: settings.max_depth.unwrap_or(Tables::EMPTY.max_depth),
        max_errors: settings.max_errors.unwrap_or(Tables::EMPTY.max_errors),
        error_rules: grammar.has_error_rules(),
        repair: !settings.has_no_repair,
        ..Tables::EMPTY
    }
}

/// The conflicts, for a GLR parser. A keyword that falls back has those of its identifier.
fn choices(grammar: &Grammar, table: &Table) -> Vec<Choice> {
    let mut choices = Vec::new();
    for conflict in
        table.conflicts.iter().filter(|it| !table.rows[it.state].forbidden.contains(&it.terminal))
    {
        let row = &table.rows[conflict.state];
        let shift = row
            .state
            .goto(conflict.terminal)
            .map_or(runtime::ACCEPT, |it| runtime::shift(it.0 as u16));
        let reductions = conflict.rules.iter().map(|rule| runtime::reduce(rule.0 as u16));
        let actions = conflict.shifts.then_some(shift).into_iter().chain(reductions).collect_vec();
        let keywords = row
            .fallen_back
            .iter()
            .filter(|&&it| grammar.symbols[it].fallback == Some(conflict.terminal));
        let choice = |terminal: &SymbolId| Choice {
            state: conflict.state.0 as u16,
            terminal: terminal.0 as u16,
            actions: actions.clone(),
        };
        choices.push_all(keywords.chain([&conflict.terminal]).map(choice));
    }
    choices.order_by(|choice| (choice.state, choice.terminal));
    choices
}

fn preferences(grammar: &Grammar) -> Vec<runtime::Preference> {
    let mergers = grammar
        .rules
        .iter()
        .filter_map(|rule| Some(rule.annotations.merge.as_ref()?.text.as_str()))
        .collect_vec();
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
    all.filter(|it| it.dprec != 0 || it.merger != 0).collect_vec()
}

fn terminal(grammar: &Grammar, terminal: SymbolId) -> Terminal {
    let symbol = &grammar.symbols[terminal];
    let insertion = match (&symbol.ty, literal(grammar, terminal)) {
        _ if !symbol.is_token || !grammar.can_make_up(terminal) => Insertion::Never,
        (None, Some(_)) => Insertion::Literal,
        _ => Insertion::Placeholder,
    };
    Terminal { name: symbol.name.clone(), shown: grammar.shown(terminal), insertion }
}

fn remedy(remedy: Remedy) -> runtime::Remedy {
    match remedy {
        Remedy::Insert(terminal) => runtime::Remedy::Insert(terminal.0 as u16),
        Remedy::Replace(terminal) => runtime::Remedy::Replace(terminal.0 as u16),
        Remedy::Skip => runtime::Remedy::Skip,
        Remedy::MessageOnly => runtime::Remedy::MessageOnly,
    }
}
