//! The table format: the one contract between the generator and the driver.
//!
//! Symbols are numbered from 0: [`END`], [`ERROR`], the other terminals, and then the nonterminals.
//!
//! ACTION and GOTO are packed by row displacement: each state's row is laid over one shared array
//! at an offset where it meets no other row's cells. An ACTION cell records its terminal, which
//! tells it from a cell of another row; a miss takes the state's default. GOTO needs no such check,
//! as the driver asks only for cells that exist.

/// The version of this format and of the rest of the hidden module.
pub const FORMAT_VERSION: u32 = 1;

/// Stops the compilation of a parser that was generated for a format this runtime does not know.
pub const fn check_format(version: u32) {
    assert!(
        version == FORMAT_VERSION,
        "this parser was generated for another version of lrgen-runtime: \
         update lrgen and lrgen-runtime together"
    );
}

pub type StateId = u16;
pub type RuleId = u16;
pub type EntryId = u16;
pub type TerminalId = u16;
pub type NonterminalId = u16;
pub type SymbolId = u16;
/// An [`Action`] in 16 bits.
pub type PackedAction = u16;
/// A terminal in the high half, and its [`PackedAction`] in the low half.
pub type Cell = u32;

/// The end of the input, `$end`.
pub const END: TerminalId = 0;
/// yacc's `error` token.
pub const ERROR: TerminalId = 1;
/// A token that the grammar does not know. No row has a cell for it.
pub const UNDEFINED: TerminalId = 0xFFFE;

const FIRST_REDUCE: PackedAction = 0x8000;
const FIRST_ENTRY: PackedAction = 0xF000;
pub const SPLIT: PackedAction = 0xFFFD;
pub const ACCEPT: PackedAction = 0xFFFE;
pub const REJECT: PackedAction = 0xFFFF;
/// A cell that belongs to no row.
pub const VACANT: Cell = 0xFFFF_FFFF;
/// The row of a state that takes its default action without reading a token.
pub const NO_ROW: u32 = 0x7FFF_FFFF;

pub const MAX_STATES: usize = FIRST_REDUCE as usize;
pub const MAX_RULES: usize = (FIRST_ENTRY - FIRST_REDUCE) as usize;
pub const MAX_ENTRIES: usize = (SPLIT - FIRST_ENTRY) as usize;

#[must_use]
pub const fn shift(state: StateId) -> PackedAction {
    state
}

#[must_use]
pub const fn reduce(rule: RuleId) -> PackedAction {
    FIRST_REDUCE + rule
}

#[must_use]
pub const fn entry(entry: EntryId) -> PackedAction {
    FIRST_ENTRY + entry
}

#[must_use]
pub const fn cell(terminal: TerminalId, action: PackedAction) -> Cell {
    (terminal as Cell) << 16 | action as Cell
}

#[must_use]
pub const fn state(symbol: SymbolId, row: u32, default: PackedAction, gotos: i32) -> State {
    State { row, gotos, default, symbol }
}

#[must_use]
pub const fn rule(lhs: NonterminalId, length: u16) -> Rule {
    Rule { lhs, length }
}

/// What one cell of ACTION tells the parser to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Shift(StateId),
    Reduce(RuleId),
    /// A syntax error that a phrase-level entry deals with.
    Entry(EntryId),
    /// Several actions, which [`Tables::choices`] lists. Only a GLR parser has such cells.
    Split,
    Accept,
    Reject,
}

impl Action {
    #[inline(always)]
    #[must_use]
    pub const fn unpack(packed: PackedAction) -> Self {
        if packed < FIRST_REDUCE {
            Self::Shift(packed)
        } else if packed < FIRST_ENTRY {
            Self::Reduce(packed - FIRST_REDUCE)
        } else if packed == ACCEPT {
            Self::Accept
        } else if packed == SPLIT {
            Self::Split
        } else if packed == REJECT {
            Self::Reject
        } else {
            Self::Entry(packed - FIRST_ENTRY)
        }
    }

    /// Whether the parser goes on with the lookahead, given that no reduction is left to make.
    #[inline]
    #[must_use]
    pub const fn goes_on(self) -> bool {
        matches!(self, Self::Shift(_) | Self::Accept)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct State {
    /// Where the state's row starts in [`Tables::cells`], or [`NO_ROW`].
    pub row: u32,
    /// What to add to a nonterminal for its index in [`Tables::gotos`].
    pub gotos: i32,
    /// The action for terminals that the row lacks.
    pub default: PackedAction,
    /// The symbol by which the state is entered.
    pub symbol: SymbolId,
}

#[derive(Clone, Copy, Debug)]
pub struct Rule {
    pub lhs: NonterminalId,
    pub length: u16,
}

#[derive(Clone, Copy, Debug)]
pub struct Terminal<'a> {
    /// As the grammar spells it.
    pub name: &'a str,
    /// As messages show it.
    pub shown: &'a str,
    pub making: Making,
}

#[must_use]
pub const fn terminal<'a>(name: &'a str, shown: &'a str, making: Making) -> Terminal<'a> {
    Terminal { name, shown, making }
}

/// Whether recovery can make a terminal up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Making {
    /// Yes, and it is always spelled the same, as `';'` is.
    Literal,
    /// Yes, though it stands for text that recovery cannot know.
    Placeholder,
    /// No: it has a value and no `%placeholder`.
    Never,
}

/// A phrase-level error entry.
#[derive(Clone, Copy, Debug)]
pub struct Entry<'a> {
    pub message: &'a str,
    pub remedy: Remedy,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Remedy {
    Insert(TerminalId),
    Skip,
    MessageOnly,
}

/// A nonterminal with a display name, which stands for its first tokens in messages.
#[derive(Clone, Copy, Debug)]
pub struct Phrase<'a> {
    pub shown: &'a str,
    pub first: &'a [TerminalId],
    /// The states that have a GOTO on it, in order.
    pub states: &'a [StateId],
}

/// A nonterminal named by `%panic`.
#[derive(Clone, Copy, Debug)]
pub struct Anchor<'a> {
    pub nonterminal: NonterminalId,
    /// The states that have a GOTO on it, in order.
    pub states: &'a [StateId],
}

/// The actions of a cell that has several, in the order in which a conflict is shown.
#[derive(Clone, Copy, Debug)]
pub struct Choice<'a> {
    pub state: StateId,
    pub terminal: TerminalId,
    pub actions: &'a [PackedAction],
}

/// A rule's `%dprec`, and a number for its `%merge` function. Either is 0 if it has none.
#[derive(Clone, Copy, Debug)]
pub struct Preference {
    pub rule: RuleId,
    pub dprec: u64,
    pub merger: u16,
}

/// Everything the driver knows of a grammar. Generated code ends its literal with
/// `..Tables::EMPTY`, so that fields can be added.
#[derive(Clone, Copy, Debug)]
pub struct Tables<'a> {
    pub states: &'a [State],
    pub cells: &'a [Cell],
    pub gotos: &'a [StateId],
    pub rules: &'a [Rule],
    pub terminals: &'a [Terminal<'a>],
    /// Each `%fallback` keyword, with the terminal it falls back to.
    pub fallbacks: &'a [(TerminalId, TerminalId)],
    pub entries: &'a [Entry<'a>],
    /// Those with the most first tokens come first.
    pub phrases: &'a [Phrase<'a>],
    pub anchors: &'a [Anchor<'a>],
    /// In the order of their states, and then of their terminals.
    pub choices: &'a [Choice<'a>],
    /// In the order of their rules.
    pub preferences: &'a [Preference],
    /// Their names, which only a GLR parser needs.
    pub nonterminals: &'a [&'a str],
    /// The most parts of a GLR parser's forest.
    pub max_forest: usize,
    /// The most symbols that the stack may hold.
    pub max_depth: usize,
    /// The most errors that one parse reports.
    pub max_errors: usize,
    /// Whether a rule holds the `error` token.
    pub error_rules: bool,
    /// Whether recovery may search for a repair.
    pub repair: bool,
    /// Whether the parser makes no values, so that a repair can insert any token.
    pub has_no_values: bool,
    /// Keeps `..Tables::EMPTY` from being needless.
    pub reserved: (),
}

impl Tables<'_> {
    pub const EMPTY: Self = Self {
        states: &[],
        cells: &[],
        gotos: &[],
        rules: &[],
        terminals: &[],
        fallbacks: &[],
        entries: &[],
        phrases: &[],
        anchors: &[],
        choices: &[],
        preferences: &[],
        nonterminals: &[],
        max_forest: 20_000_000,
        has_no_values: false,
        max_depth: 10_000_000,
        max_errors: 100,
        error_rules: false,
        repair: true,
        reserved: (),
    };

    #[inline(always)]
    #[must_use]
    pub fn action(&self, state: StateId, terminal: TerminalId) -> Action {
        let state: &State = &self.states[state as usize];
        let index: usize = state.row as usize + terminal as usize;
        let cell: Cell = if index < self.cells.len() { self.cells[index] } else { VACANT };
        let hit: bool = cell >> 16 == terminal as Cell;
        Action::unpack(if hit { cell as PackedAction } else { state.default })
    }

    /// All the actions of a cell. It is never [`Action::Split`].
    pub fn actions(&self, state: StateId, terminal: TerminalId) -> impl Iterator<Item = Action> {
        let single: Option<Action> =
            Some(self.action(state, terminal)).filter(|&it| it != Action::Split);
        let index = || {
            self.choices.binary_search_by_key(&(state, terminal), |it| (it.state, it.terminal)).ok()
        };
        let several: &[PackedAction] =
            single.map_or_else(index, |_| None).map_or(&[], |index| self.choices[index].actions);
        single.into_iter().chain(several.iter().copied().map(Action::unpack))
    }

    /// The action that a parser which cannot split takes.
    #[inline]
    #[must_use]
    pub fn first_action(&self, state: StateId, terminal: TerminalId) -> Action {
        match self.action(state, terminal) {
            Action::Split => self.actions(state, terminal).next().unwrap_or(Action::Reject),
            action => action,
        }
    }

    #[must_use]
    pub fn symbol_name(&self, symbol: SymbolId) -> &str {
        let nonterminal = || self.nonterminals[symbol as usize - self.terminals.len()];
        self.terminals.get(symbol as usize).map_or_else(nonterminal, |terminal| terminal.name)
    }

    /// The rule by which `state` reduces whatever comes next, if it does.
    #[inline(always)]
    #[must_use]
    pub fn eager_rule(&self, state: StateId) -> Option<RuleId> {
        let state: &State = &self.states[state as usize];
        if state.row == NO_ROW { Some(state.default - FIRST_REDUCE) } else { None }
    }

    #[inline(always)]
    #[must_use]
    pub fn goto(&self, state: StateId, nonterminal: NonterminalId) -> StateId {
        self.gotos[(self.states[state as usize].gotos + nonterminal as i32) as usize]
    }

    #[must_use]
    pub fn shift_target(&self, state: StateId, terminal: TerminalId) -> Option<StateId> {
        match self.action(state, terminal) {
            Action::Shift(target) => Some(target),
            _ => None,
        }
    }

    /// The terminals that input can hold, with `$end` last.
    pub fn input_terminals(&self) -> impl Iterator<Item = TerminalId> + use<> {
        (ERROR + 1..self.terminals.len() as TerminalId).chain([END])
    }
}
