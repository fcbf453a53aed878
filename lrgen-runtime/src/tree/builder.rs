//! The `Semantics` that builds a tree in place of running actions.

use super::green::{Form, Green, NO_LOOKAHEAD, TAINTED, clamp};
use super::lexing::{Lexeme, LexerState};
use super::list::List;
use super::recall::recall;
use super::syntax::{Role, Syntax};
use crate::driver::control::{Abort, Control};
use crate::driver::semantics::{Semantics, Step};
use crate::erased::Past;
use crate::tables::{END, ERROR, Rule, RuleId, StateId, SymbolId, Tables, TerminalId};
use crate::text::span::{Span, Spans};
use alloc::collections::BTreeMap;
use alloc::vec::{Drain, Vec};
use core::convert::Infallible;

pub struct Builder {
    syntax: &'static Syntax,
    /// The subtree of each symbol on the parser's stack. That of an open list is a stand-in.
    stack: Vec<Green>,
    /// The lists that may get more items, each with its place in `stack`, lowest first.
    open: Vec<(usize, List)>,
    /// Empty lists, kept for their memory.
    spare: Vec<List>,
    /// The end of the text that is in subtrees.
    position: usize,
    /// The state on top of the stack.
    top: StateId,
    /// The lexer's state at `position`.
    pub lexer_state: LexerState,
    /// The token on which reductions are being made.
    pub lookahead: Option<Lexeme>,
    pub is_recovering: bool,
    /// What recovery has popped, last first, and what it has skipped, by where that ends. Both go
    /// into the tree before the next token.
    popped: Vec<Green>,
    skipped: BTreeMap<usize, Skipped>,
    /// Where each made-up token stands in the tree, and where it does to a repair. Skipped text may lie between.
    gaps: BTreeMap<usize, usize>,
}

enum Skipped {
    /// One token, or text that is no token, which starts here.
    Text(usize),
    /// Tokens that follow directly on what was skipped before them.
    Run(Green),
}

impl Builder {
    pub fn new(syntax: &'static Syntax) -> Self {
        Self {
            syntax,
            stack: Vec::new(),
            open: Vec::new(),
            spare: Vec::new(),
            position: 0,
            top: 0,
            lexer_state: 0,
            lookahead: None,
            is_recovering: false,
            popped: Vec::new(),
            skipped: BTreeMap::new(),
            gaps: BTreeMap::new(),
        }
    }

    /// Whether the tree has all that the lexer has given, and nothing waits to go into it.
    pub fn is_at(&self, offset: usize, lexer_state: LexerState) -> bool {
        self.position == offset && self.lexer_state == lexer_state && self.popped.is_empty()
    }

    /// The last `count` tokens in the subtrees. `below` has the states under the top one.
    pub fn recall(&self, below: &[StateId], count: usize) -> Option<Past> {
        let subtrees = self.stack.iter().enumerate().rev().flat_map(|(place, green)| {
            let list = self.open.binary_search_by_key(&place, |it| it.0).ok();
            let pieces = list.into_iter().flat_map(|it| self.open[it].1.pieces());
            pieces.chain(Some(green).filter(|_| list.is_none())).map(move |it| (place, it))
        });
        let end = self.position - self.popped.iter().map(|it| it.length).sum::<usize>();
        Some(recall(self.syntax.tables, below, subtrees, &self.gaps, end, count))
    }

    /// Takes a subtree of the old tree.
    pub fn adopt(&mut self, subtree: Green) {
        self.position += subtree.length;
        self.lexer_state = subtree.lexer_states[1];
        self.push(subtree);
    }

    /// Takes a run of dropped tokens that ends at `end`.
    pub fn skip_run(&mut self, run: Green, end: usize) {
        self.skipped.insert(end, Skipped::Run(run));
    }

    #[inline(always)]
    fn push(&mut self, green: Green) {
        match (green.form, self.open.last_mut()) {
            (Form::Tail(_), Some((place, list))) if *place + 1 == self.stack.len() => {
                list.append(green)
            }
            (Form::Head(_), _) => {
                let mut list = self.spare.pop().unwrap_or_default();
                list.append(green);
                self.open.push((self.stack.len(), list));
                self.stack.push(Green::leaf(Form::Hidden, END, 0, 0));
            }
            _ => self.stack.push(green),
        }
    }

    /// Pops `count` subtrees, and yields them lowest first.
    #[inline(always)]
    fn pop(&mut self, count: usize) -> Drain<'_, Green> {
        let base = self.stack.len() - count;
        while let Some((place, mut list)) = self.open.pop_if(|(place, _)| *place >= base) {
            self.stack[place] = list.finish().unwrap_or_else(|| crate::values::out_of_step());
            self.spare.push(list);
        }
        self.stack.drain(base..)
    }

    /// The root. `is_accepted` if the stack holds the start symbol; if not, the parser has given up,
    /// and all that is left of the text is an error.
    pub fn finish(mut self, length: usize, is_accepted: bool) -> Green {
        let mut children: Vec<Green> = self.pop(self.stack.len()).collect();
        // The root stands for the start symbol's own node.
        for child in children.iter_mut().filter(|child| is_accepted && child.form == Form::Node) {
            child.form = Form::Hidden;
        }
        children.extend(self.thrown_away(length));
        let rest = length - self.position;
        children.push(if is_accepted || rest == 0 {
            Green::leaf(Form::Hidden, END, rest, rest)
        } else {
            Green::leaf(Form::Token, ERROR, 0, rest)
        });
        Green::branch(Form::Node, self.syntax.start, children.into_iter())
    }

    /// The error node for what recovery has thrown away before `offset`.
    fn thrown_away(&mut self, offset: usize) -> Option<Green> {
        let mut parts: Vec<Green> = self.popped.drain(..).rev().collect();
        while let Some(first) = self.skipped.first_entry().filter(|it| *it.key() <= offset) {
            let (end, skipped) = first.remove_entry();
            parts.push(match skipped {
                Skipped::Text(start) => {
                    Green::leaf(Form::Token, ERROR, start - self.position, end - self.position)
                }
                Skipped::Run(run) => run,
            });
            self.position = end;
        }
        if matches!(parts.as_slice(), [only] if only.symbol == ERROR) {
            return parts.pop();
        }
        if parts.is_empty() {
            return None;
        }
        let mut node = Green::branch(Form::Node, ERROR, parts.into_iter());
        node.state = TAINTED;
        Some(node)
    }

    /// Pushes `leaf`, behind `thrown_away` if there is any.
    #[inline(always)]
    fn push_leaf(&mut self, thrown_away: Option<Green>, leaf: Green) {
        match thrown_away {
            Some(thrown_away) => self.stack.push(Green::branch(
                Form::Hidden,
                leaf.symbol,
                [thrown_away, leaf].into_iter(),
            )),
            None => self.stack.push(leaf),
        }
    }
}

impl Semantics for Builder {
    type Token = Lexeme;
    type Error = Infallible;
    const SPANS: bool = false;
    const MAY_REJECT: bool = false;
    const OBSERVES: bool = true;

    fn tables(&self) -> &'static Tables<'static> {
        self.syntax.tables
    }

    fn terminal(&mut self, token: &Lexeme) -> TerminalId {
        token.terminal
    }

    fn observe(&mut self, _: &[StateId], top: StateId, _: Step) {
        self.top = top;
    }

    #[inline(always)]
    fn shift(&mut self, token: Lexeme, target: StateId) {
        let thrown_away = if self.popped.is_empty() && self.skipped.is_empty() {
            None
        } else {
            self.thrown_away(token.span.start)
        };
        let symbol = self.syntax.tables.states[target as usize].symbol;
        let mut leaf = Green::leaf(
            Form::Token,
            symbol,
            token.span.start - self.position,
            token.span.end - self.position,
        );
        leaf.state = if self.is_recovering { TAINTED } else { self.top };
        leaf.next = token.terminal;
        leaf.lexer_states = [core::mem::replace(&mut self.lexer_state, token.state), token.state];
        leaf.ahead = clamp(token.reach - token.span.end);
        (self.position, self.lookahead) = (token.span.end, None);
        self.push_leaf(thrown_away, leaf);
    }

    fn reduce(
        &mut self,
        rule: RuleId,
        _: &Spans,
        _: &mut Control,
    ) -> Result<Option<Rule>, Abort<Infallible>> {
        let Rule { lhs, length } = self.syntax.tables.rules[rule as usize];
        let (form, count) = match self.syntax.roles[rule as usize] {
            Role::Node => (Form::Node, length.into()),
            Role::Hidden => (Form::Hidden, length.into()),
            Role::First => (Form::Head(0), length.into()),
            Role::Append => (Form::Tail(0), usize::from(length) - 1),
        };
        let mut node = Green::branch(form, lhs, self.pop(count));
        if self.is_recovering {
            node.state = TAINTED;
        } else if count == 0 {
            (node.state, node.lexer_states) = (self.top, [self.lexer_state; 2]);
        }
        node.next = self.lookahead.map_or(NO_LOOKAHEAD, |token| token.terminal);
        node.ahead =
            node.ahead.max(self.lookahead.map_or(0, |token| clamp(token.reach - self.position)));
        self.push(node);
        Ok(None)
    }

    fn note_gap(&mut self, offset: usize) {
        self.gaps.insert(self.position, offset);
    }

    fn make_up(&mut self, symbol: SymbolId) {
        let thrown_away = self.thrown_away(self.position);
        self.push_leaf(
            thrown_away,
            Green::leaf(if symbol == END { Form::Hidden } else { Form::MadeUp }, symbol, 0, 0),
        );
    }

    fn discard(&mut self, _: SymbolId) {
        let top = self.pop(1).next();
        self.popped.extend(top.filter(|green| green.length > 0));
    }

    fn skip(&mut self, span: Span) {
        // A token of `%layout`, and the error for an open mode, have no text.
        if span.start < span.end {
            self.skipped.insert(span.end, Skipped::Text(span.start));
        }
    }
}
