//! The terminals that a parser could go on with, and the errors that list them.

use super::probe::Probe;
use super::stack::{Head, StateStack};
use crate::tables::{Action, END, Part, StateId, Tables, Terminal, TerminalId, UNDEFINED};
use crate::text::error::{ErrorKind, Fault};
use crate::text::lex_error::{LexError, Reason, place_of};
use crate::text::render::{joined, quote};
use crate::text::span::Span;
use alloc::borrow::ToOwned;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

/// The most alternatives that a message lists, so that it fits a line. `Error::expected` has them
/// all.
const MAX_LISTED: usize = 10;

pub(crate) const EQUAL_POWERS: &str =
    "this operator and the one before it bind equally tightly, so one of them needs parentheses";

/// What can be read of a parser without its values: its tables and its stack of states.
#[derive(Clone, Copy)]
pub(crate) struct StackView<'a> {
    pub tables: &'a Tables<'a>,
    /// The terminals for good, as errors outlive the parser. An interpreter has none.
    pub names: &'static [Terminal<'static>],
    pub stack: &'a StateStack,
    pub head: Head,
    /// The stacks that stand on this one, while a GLR parser is split.
    #[cfg(feature = "glr")]
    pub graph: Option<&'a core::cell::RefCell<super::graph::Graph>>,
}

/// A terminal that the parser can go on with.
#[derive(Clone, Copy)]
struct Expectation {
    terminal: TerminalId,
    /// A state that shifts it.
    state: StateId,
}

/// The most stacks of a split GLR parser that recovery looks at.
#[cfg(feature = "glr")]
const MAX_STACKS: usize = 32;

impl<'a> StackView<'a> {
    /// For a stack that is not split.
    pub fn of(
        tables: &'a Tables<'a>,
        names: &'static [Terminal<'static>],
        stack: &'a StateStack,
        head: Head,
    ) -> Self {
        Self {
            tables,
            names,
            stack,
            head,
            #[cfg(feature = "glr")]
            graph: None,
        }
    }

    /// The states under the top one.
    pub fn below(self) -> &'a [StateId] {
        self.stack.below(self.head)
    }

    /// The whole stack.
    #[inline(never)]
    pub fn states(self) -> Vec<StateId> {
        let mut states = self.below().to_vec();
        states.push(self.head.top);
        states
    }

    /// The head that the stack has once it is cut to `depth`.
    pub fn head_at(self, depth: usize) -> Head {
        if depth == self.head.depth {
            self.head
        } else {
            Head { top: self.stack.get(depth), depth }
        }
    }

    pub fn is_split(self) -> bool {
        #[cfg(feature = "glr")]
        return self.graph.is_some();
        #[cfg(not(feature = "glr"))]
        false
    }

    pub fn probe(self, scratch: &'a mut Vec<StateId>) -> Probe<'a> {
        Probe::new(self.tables, self.stack, self.head, scratch)
    }

    /// The error for a token that the parser cannot take. `text` is the token's, if known.
    pub fn unexpected(self, found: TerminalId, span: Span, text: Option<&str>) -> Fault {
        let expected = self.expectations();
        let (message, is_own) = match self.entry_message(found) {
            Some(message) => (message.to_owned(), false),
            None if self.is_chained(found) => {
                let shown = self.tables.terminals[found as usize].shown;
                (
                    format!(
                        "{shown} cannot be chained, so it or the operator before it needs parentheses"
                    ),
                    false,
                )
            }
            None => (expected_found(self.tables, &expected, found, text), true),
        };
        let terminal = self.tables.terminals.get(found as usize);
        let hides_text = terminal.is_some() && self.tables.literal(found).is_none();
        let mut fault = self.fault(ErrorKind::Syntax, message, span, &expected);
        fault.at_end = found == END;
        fault.found = self.names.get(found as usize).map(|it| it.name);
        fault.found_end = (is_own && hides_text).then_some(fault.message.len());
        fault
    }

    /// Some of the stacks of a split GLR parser, each whole.
    pub fn split_stacks(self) -> Option<Vec<Vec<StateId>>> {
        #[cfg(feature = "glr")]
        if let Some(graph) = self.graph {
            return Some(graph.borrow().stacks(&|depth| self.stack.get(depth), MAX_STACKS));
        }
        None
    }

    pub fn lexical(self, error: &LexError, span: Span) -> Fault {
        let (mut message, expected) = (error.to_string(), self.expectations());
        if error.reason() == Reason::Unknown && !expected.is_empty() {
            message = message + "; expected " + &listed(self.tables, &expected);
        }
        let mut fault = self.fault(ErrorKind::Lexical, message, place_of(error, span), &expected);
        fault.lexer_error = error.cause();
        fault
    }

    fn fault(
        self,
        kind: ErrorKind,
        message: String,
        span: Span,
        expected: &[Expectation],
    ) -> Fault {
        let mut fault = Fault::new(kind, message, span);
        for &Expectation { terminal, .. } in expected {
            fault.expected_terminals.push(terminal);
            if let Some(terminal) = self.names.get(terminal as usize) {
                fault.expected.push(terminal.name);
            }
        }
        fault
    }

    /// If the parser can go on with `terminal`, a state that shifts it.
    pub fn shifter(self, terminal: TerminalId) -> Option<StateId> {
        #[cfg(feature = "glr")]
        if let Some(graph) = self.graph {
            let base = |depth| self.stack.get(depth);
            return graph.borrow_mut().shifter(self.tables, &base, terminal);
        }
        self.probe(&mut Vec::new()).shifter(terminal)
    }

    #[inline(never)]
    fn expectations(self) -> Vec<Expectation> {
        let mut expected = Vec::new();
        for terminal in self.tables.input_terminals() {
            if let Some(state) = self.shifter(terminal) {
                expected.push(Expectation { terminal, state });
            }
        }
        expected
    }

    pub fn expected(self) -> Vec<&'static str> {
        self.expectations()
            .iter()
            .filter_map(|it| Some(self.names.get(it.terminal as usize)?.name))
            .collect()
    }

    /// Whether the message for `found` is one to which a repair has nothing to add.
    pub fn says_all(self, found: TerminalId) -> bool {
        self.entry_message(found).is_some() || self.is_chained(found)
    }

    /// Whether it is `%nonassoc` that makes `found` wrong.
    #[inline(never)]
    fn is_chained(self, found: TerminalId) -> bool {
        !self.tables.unchained.is_empty()
            && !self.is_split()
            && self.tables.unchained.contains(&(self.cell(found).0, found))
    }

    /// The state that the reductions on `terminal` lead to, and its action.
    #[inline(never)]
    fn cell(self, terminal: TerminalId) -> (StateId, Action) {
        let mut scratch = Vec::new();
        let mut probe = self.probe(&mut scratch);
        let action = probe.advance_slowly(terminal);
        (probe.top, action)
    }

    /// The message of the entry in the cell where the parser detects that `found` is wrong.
    pub fn entry_message(self, found: TerminalId) -> Option<&'a str> {
        if self.tables.entries.is_empty() || found == UNDEFINED {
            return None;
        }
        let message = |view: StackView| match view.cell(found).1 {
            Action::Entry(entry) => Some(self.tables.entries[entry as usize].message),
            _ => None,
        };
        match self.split_stacks() {
            None => message(self),
            Some(all) => all.iter().find_map(|states| {
                let (stack, head) = StateStack::of(states);
                message(StackView::of(self.tables, self.names, &stack, head))
            }),
        }
    }
}

fn expected_found(
    tables: &Tables,
    expected: &[Expectation],
    found: TerminalId,
    text: Option<&str>,
) -> String {
    let found = match (tables.terminals.get(found as usize), text) {
        (Some(terminal), _) => terminal.shown.to_owned(),
        (None, Some(text)) => quote(text),
        (None, None) => "a token that the grammar does not use".to_owned(),
    };
    if expected.is_empty() {
        return format!("unexpected {found}");
    }
    format!("expected {}, found {found}", listed(tables, expected))
}

#[inline(never)]
fn listed(tables: &Tables, expected: &[Expectation]) -> String {
    let mut names = alternatives(tables, expected, Order::AsDeclared);
    if names.len() > MAX_LISTED {
        names = alternatives(tables, expected, Order::ByImportance);
    }
    let first = |count: usize| joined(&mut names[..count].iter().copied(), ", ");
    match names.len() {
        count @ ..=1 => first(count),
        count @ ..=MAX_LISTED => first(count - 1) + " or " + names[count - 1],
        count => format!("{} or one of {} others", first(MAX_LISTED - 1), count - (MAX_LISTED - 1)),
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Order {
    AsDeclared,
    /// For a list that is too long to be shown whole. Closers and separators come first, and all the
    /// operators get one name.
    ByImportance,
}

/// Display names and classes, and the terminals that none of them stands for.
fn alternatives<'a>(tables: &Tables<'a>, expected: &[Expectation], order: Order) -> Vec<&'a str> {
    let shifter = |terminal: TerminalId| {
        expected.iter().find(|it| it.terminal == terminal).map(|it| it.state)
    };
    let mut covered = alloc::vec![false; tables.terminals.len()];
    for &(keyword, fallback) in tables.fallbacks {
        // A keyword that would only be taken as an identifier is no news.
        let target = |terminal| tables.shift_target(shifter(terminal)?, terminal);
        covered[keyword as usize] |= target(keyword) == target(fallback);
    }
    let mut shown = Vec::new();
    for phrase in tables.phrases {
        let starts_here = |&terminal: &TerminalId| {
            shifter(terminal).is_some_and(|state| phrase.states.binary_search(&state).is_ok())
        };
        let adds = |&terminal: &TerminalId| !covered[terminal as usize];
        if phrase.first.iter().all(starts_here) && phrase.first.iter().any(adds) {
            for &terminal in phrase.first {
                covered[terminal as usize] = true;
            }
            shown.push(phrase.shown);
        }
    }
    let rest = || expected.iter().map(|it| it.terminal).filter(|&it| !covered[it as usize]);
    let is_among_several = |is_member: &dyn Fn(TerminalId) -> bool| {
        rest().filter(|&it| is_member(it)).nth(1).is_some()
    };
    let is_operator = |terminal: TerminalId| tables.part(terminal) == Part::Operator;
    let folds_operators = order == Order::ByImportance && is_among_several(&is_operator);
    let mut first = 0;
    for terminal in rest() {
        let class = tables.classes.iter().find(|it| it.members.contains(&terminal));
        let name = match class {
            Some(class) if is_among_several(&|it| class.members.contains(&it)) => class.shown,
            _ if folds_operators && is_operator(terminal) => "an operator",
            _ => tables.terminals[terminal as usize].shown,
        };
        if shown.contains(&name) {
            continue;
        }
        let is_important = matches!(tables.part(terminal), Part::Closer | Part::Separator);
        if is_important && (order == Order::ByImportance || !tables.classes.is_empty()) {
            shown.insert(first, name);
            first += 1;
        } else {
            shown.push(name);
        }
    }
    shown
}

pub(crate) fn too_deep(tables: &Tables, span: Span) -> Fault {
    let message = format!(
        "the input is nested too deeply: the parser's depth limit is {} symbols",
        tables.max_depth
    );
    Fault::new(ErrorKind::TooDeep, message, span)
}
