//! The deterministic automaton of a lexer's patterns, for checking them before logos sees them.
//!
//! It reads *letters*: sets of characters that no pattern tells apart. logos works on bytes, where
//! one `\w` takes hundreds of states, and so would an automaton from `regex-automata`. On letters a
//! build script finds in a moment what would keep rustc busy for minutes.

use crate::interner::Interner;
use regex_syntax::hir::{Class, Hir, HirKind};
use std::collections::{BTreeSet, HashMap, HashSet};

/// An index into the patterns. Of two matches of one length, the lower wins.
pub type PatternIndex = usize;
type Letter = usize;
type NodeIndex = usize;
/// A set of characters, as ranges that include both ends.
type Ranges = Vec<(u32, u32)>;

/// About how many edges of ranges beyond ASCII make one state of an automaton on UTF-8: `\w` has
/// 1,540 and takes 310.
const EDGES_PER_BYTE_STATE: usize = 5;

pub struct Automaton {
    alphabet: Alphabet,
    /// In the order of a breadth-first search, so the first is the start.
    pub states: Vec<State>,
    /// About how many states logos needs for it.
    pub size: usize,
}

pub struct State {
    /// The patterns that match the text so far, in order.
    pub matches: Vec<PatternIndex>,
    /// For each letter.
    targets: Vec<Option<usize>>,
    /// The state and the letter by which a shortest text gets here.
    source: Option<(usize, Letter)>,
}

impl Automaton {
    /// `None` if its size would pass `limit`.
    pub fn new(patterns: &[&Hir], limit: usize) -> Option<Self> {
        let mut nfa = Nfa::default();
        let mut starts = Vec::new();
        for (index, pattern) in patterns.iter().enumerate() {
            let end = nfa.add(Node::Match(index));
            starts.push(nfa.compile(pattern, end));
        }
        let mut automaton =
            Self { alphabet: Alphabet::new(&nfa.classes), states: Vec::new(), size: 0 };
        // The subset construction. A subset is known by its nodes before the closure.
        let mut subsets = vec![(starts.clone(), None)];
        let mut numbers = HashMap::from([(starts, 0)]);
        let mut wide_rows = HashSet::new();
        while let Some((kernel, source)) =
            subsets.get_mut(automaton.states.len()).map(std::mem::take)
        {
            let (matches, successors) = nfa.step(kernel, &automaton.alphabet);
            let mut targets = Vec::with_capacity(successors.len());
            for (letter, successor) in successors.iter().enumerate() {
                targets.push(if successor.is_empty() {
                    None
                } else if letter > 0 && *successor == successors[letter - 1] {
                    targets[letter - 1]
                } else {
                    Some(*numbers.entry(successor.clone()).or_insert_with(|| {
                        subsets.push((successor.clone(), Some((automaton.states.len(), letter))));
                        subsets.len() - 1
                    }))
                });
            }
            // States that agree on all characters beyond ASCII share the states for their bytes.
            let wide: Vec<_> = automaton.alphabet.wide.iter().map(|&it| targets[it]).collect();
            if wide_rows.insert(wide) {
                automaton.size += automaton.alphabet.byte_states(&targets);
            }
            automaton.size += 1;
            automaton.states.push(State { matches, targets, source });
            if automaton.size + (subsets.len() - automaton.states.len()) > limit {
                return None;
            }
        }
        Some(automaton)
    }

    /// A shortest text that leads to `state`.
    pub fn text(&self, mut state: usize) -> String {
        let mut characters = Vec::new();
        while let Some((previous, letter)) = self.states[state].source {
            characters.push(self.alphabet.examples[letter]);
            state = previous;
        }
        characters.into_iter().rev().collect()
    }

    pub fn next(&self, state: usize, character: char) -> Option<usize> {
        self.states[state].targets[self.alphabet.letter(character)]
    }

    /// Where each letter leads from `state`.
    pub fn targets(&self, state: usize) -> impl Iterator<Item = Option<usize>> {
        self.states[state].targets.iter().copied()
    }

    pub fn stays_beyond_ascii(&self, state: usize) -> bool {
        self.alphabet.wide.iter().all(|&letter| self.states[state].targets[letter] == Some(state))
    }

    /// The pattern that wins in each state that `starts` lead to, the nearest first.
    pub fn winners_from(
        &self,
        starts: impl IntoIterator<Item = usize>,
    ) -> impl Iterator<Item = PatternIndex> {
        let mut reached = Interner::default();
        for start in starts {
            reached.intern(&start);
        }
        let visit = move |index: usize| {
            let state = &self.states[*reached.get(index)?];
            for target in state.targets.iter().flatten() {
                reached.intern(target);
            }
            Some(state.matches.first().copied())
        };
        (0..).map_while(visit).flatten()
    }

    /// The pattern that wins if `text` comes in `state` and ends the token.
    pub fn winner(&self, mut state: usize, text: &str) -> Option<PatternIndex> {
        for character in text.chars() {
            state = self.next(state, character)?;
        }
        self.states[state].matches.first().copied()
    }
}

/// Thompson's automaton.
#[derive(Default)]
struct Nfa {
    nodes: Vec<Node>,
    classes: Interner<Ranges>,
    /// For each node, the last closure that has reached it.
    visits: Vec<usize>,
    closures: usize,
}

enum Node {
    Read { class: usize, next: NodeIndex },
    Split(Vec<NodeIndex>),
    Match(PatternIndex),
}

impl Nfa {
    fn add(&mut self, node: Node) -> NodeIndex {
        self.nodes.push(node);
        self.visits.push(0);
        self.nodes.len() - 1
    }

    fn read(&mut self, ranges: Ranges, next: NodeIndex) -> NodeIndex {
        let class = self.classes.intern(&ranges);
        self.add(Node::Read { class, next })
    }

    /// The node from which a match of `pattern` leads to `next`. The parser of patterns limits
    /// their nesting, and so this recursion.
    fn compile(&mut self, pattern: &Hir, next: NodeIndex) -> NodeIndex {
        match pattern.kind() {
            HirKind::Empty | HirKind::Look(_) => next,
            HirKind::Literal(literal) => {
                let text = String::from_utf8_lossy(&literal.0);
                text.chars()
                    .rev()
                    .fold(next, |next, it| self.read(vec![(it.into(), it.into())], next))
            }
            HirKind::Class(Class::Unicode(class)) => self
                .read(class.iter().map(|it| (it.start().into(), it.end().into())).collect(), next),
            HirKind::Class(Class::Bytes(class)) => self
                .read(class.iter().map(|it| (it.start().into(), it.end().into())).collect(), next),
            HirKind::Capture(capture) => self.compile(&capture.sub, next),
            HirKind::Concat(parts) => {
                parts.iter().rev().fold(next, |next, it| self.compile(it, next))
            }
            HirKind::Alternation(choices) => {
                let starts = choices.iter().map(|it| self.compile(it, next)).collect();
                self.add(Node::Split(starts))
            }
            HirKind::Repetition(repetition) => {
                let mut start = next;
                let mut required = repetition.min;
                if let Some(max) = repetition.max {
                    for _ in repetition.min..max {
                        let once = self.compile(&repetition.sub, start);
                        start = self.add(Node::Split(vec![once, next]));
                    }
                } else {
                    let again = self.add(Node::Split(Vec::new()));
                    let once = self.compile(&repetition.sub, again);
                    self.nodes[again] = Node::Split(vec![once, next]);
                    start = if required > 0 { once } else { again };
                    required = required.saturating_sub(1);
                }
                (0..required).fold(start, |next, _| self.compile(&repetition.sub, next))
            }
        }
    }

    /// What matches in the closure of `pending`, and the nodes that each letter leads to from there.
    fn step(
        &mut self,
        mut pending: Vec<NodeIndex>,
        alphabet: &Alphabet,
    ) -> (Vec<PatternIndex>, Vec<Vec<NodeIndex>>) {
        self.closures += 1;
        let (mut matches, mut reads) = (Vec::new(), Vec::new());
        while let Some(node) = pending.pop() {
            if std::mem::replace(&mut self.visits[node], self.closures) == self.closures {
                continue;
            }
            match &self.nodes[node] {
                Node::Read { class, next } => reads.push((*next, *class)),
                Node::Split(choices) => pending.extend(choices),
                Node::Match(pattern) => matches.push(*pattern),
            }
        }
        matches.sort_unstable();
        reads.sort_unstable();
        let mut successors = vec![Vec::new(); alphabet.examples.len()];
        for (next, class) in reads {
            for &letter in &alphabet.letters_of[class] {
                if successors[letter].last() != Some(&next) {
                    successors[letter].push(next);
                }
            }
        }
        (matches, successors)
    }
}

struct Alphabet {
    /// Where each run of characters with one letter starts, with that letter.
    runs: Vec<(u32, Letter)>,
    /// For each class of the patterns, its letters.
    letters_of: Vec<BTreeSet<Letter>>,
    /// For each letter, a character to show. Those that are easiest to read come first, so that a
    /// breadth-first search finds texts made of them.
    examples: Vec<char>,
    /// The letters that have characters beyond ASCII.
    wide: BTreeSet<Letter>,
}

impl Alphabet {
    const ASCII_END: u32 = 0x80;
    const AFTER_SURROGATES: u32 = 0xE000;

    fn new(classes: &[Ranges]) -> Self {
        // Each ASCII character is a run of its own, so that any of them can be an example.
        let edges = classes.iter().flatten().flat_map(|&(first, last)| [first, last + 1]);
        let mut starts = crate::index::distinct(
            edges.chain(0..=Self::ASCII_END).chain([Self::AFTER_SURROGATES]),
        );
        // No text holds a surrogate, or anything beyond the last character.
        starts.retain(|&start| char::from_u32(start).is_some());
        let run_of = |character: u32| starts.partition_point(|&it| it < character);
        let mut memberships = vec![Vec::new(); starts.len()];
        for (class, ranges) in classes.iter().enumerate() {
            for &(first, last) in ranges {
                for membership in &mut memberships[run_of(first)..run_of(last + 1)] {
                    membership.push(class);
                }
            }
        }
        let example = |run: usize| char::from_u32(starts[run]).unwrap_or_default();
        let mut order: Vec<usize> = (0..starts.len()).collect();
        order.sort_by_cached_key(|&run| {
            let character = example(run);
            (
                !character.is_ascii_lowercase(),
                !character.is_ascii_alphanumeric(),
                character.is_control(),
            )
        });
        let mut alphabet = Self {
            runs: starts.iter().map(|&start| (start, 0)).collect(),
            letters_of: vec![BTreeSet::new(); classes.len()],
            examples: Vec::new(),
            wide: BTreeSet::new(),
        };
        let mut letters = HashMap::new();
        for run in order {
            let letter = *letters.entry(&memberships[run]).or_insert_with(|| {
                for &class in &memberships[run] {
                    alphabet.letters_of[class].insert(alphabet.examples.len());
                }
                alphabet.examples.push(example(run));
                alphabet.examples.len() - 1
            });
            alphabet.runs[run].1 = letter;
            if starts[run] >= Self::ASCII_END {
                alphabet.wide.insert(letter);
            }
        }
        alphabet
    }

    fn letter(&self, character: char) -> Letter {
        self.runs[self.runs.partition_point(|run| run.0 <= character.into()) - 1].1
    }

    /// About how many states it takes to follow `targets` through the bytes of wide characters.
    fn byte_states(&self, targets: &[Option<usize>]) -> usize {
        /// One for each number of bytes left to read, and four for the lead bytes that allow less.
        const FOR_ANY_CHARACTER: usize = 7;
        let wide = &self.runs[Self::ASCII_END as usize..];
        let edges = wide.windows(2).filter(|pair| targets[pair[0].1] != targets[pair[1].1]).count();
        let takes_most = wide.last().is_some_and(|run| targets[run.1].is_some());
        edges.div_ceil(EDGES_PER_BYTE_STATE) + if takes_most { FOR_ANY_CHARACTER } else { 0 }
    }
}
