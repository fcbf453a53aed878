//! A mode's automaton as functions, each of which takes an offset and returns the longest match.
//!
//! A state that only one arm leads to stands in that arm. Any other is a function, and the states of a
//! circle share one with a loop. So no function calls itself, however long a token is.

use super::plan::{ByteRange, Node, Plan, Step};
use crate::emit::items;
use crate::emit::lines::{Lines, code_span};
use crate::graph::components;
use crate::lexer::StateIndex;
use crate::lists::CollectVec;
use codegen::Function;
use lrgen_runtime::__private::lex::LexemeId;

/// How many `match`es may stand inside one another.
const MAX_NESTING: usize = 3;
/// A run is read a word at a time if it has at most this many ranges, or stops at so few bytes. Each
/// costs four instructions for each word.
const MAX_WORD_TESTS: usize = 5;

/// The names that the code uses.
pub struct Vocabulary<'a> {
    pub lexeme: &'a dyn Fn(LexemeId) -> String,
    /// That of the function for a state.
    pub function: &'a dyn Fn(StateIndex) -> String,
    /// The table of the keywords, and the bytes that those start with.
    pub keywords: &'a str,
    pub initials: &'a [u8],
}

/// What stands around one arm of the `match` on the first byte.
#[derive(Default)]
pub struct Wrapping {
    /// ` if …`
    pub guard: String,
    /// What follows the arm's expression.
    pub suffix: String,
}

/// The arms for the first byte that `wrapping` gives a [`Wrapping`] for.
pub fn first_arms(
    plan: &Plan,
    vocabulary: &Vocabulary,
    wrapping: &dyn Fn(&[ByteRange]) -> Option<Wrapping>,
) -> Lines {
    let (mut writer, mut lines) = (writer(plan, vocabulary), Lines::default());
    for arm in &plan.nodes[0].arms {
        if let Some(wrapping) = wrapping(&arm.0) {
            lines.append(writer.arm(0, arm, 0, &wrapping));
        }
    }
    lines
}

/// The body of the function for the start, and the functions that it calls.
pub fn write(plan: &Plan, vocabulary: &Vocabulary) -> (Lines, Lines) {
    let mut writer = writer(plan, vocabulary);
    let (start, mut functions) = (writer.choice(0, 0, "", ""), Lines::default());
    let mut done = 0;
    while let Some(&callee) = writer.called.get(done) {
        done += 1;
        functions.paragraph(writer.function(callee));
    }
    (start, functions)
}

fn writer<'a>(plan: &'a Plan, vocabulary: &'a Vocabulary) -> Writer<'a> {
    let nodes = &plan.nodes;
    let targets = |node: &Node| node.arms.iter().filter_map(|arm| arm.1.target()).collect();
    let successors = nodes.iter().map(targets).collect_vec();
    let (circles, mut entrances) = (components(&successors), vec![0; nodes.len()]);
    let mut is_in_circle = vec![false; nodes.len()];
    for (state, targets) in successors.iter().enumerate() {
        for &target in targets {
            entrances[target] += 1;
            is_in_circle[state] |= circles[target] == circles[state];
        }
    }
    Writer { nodes, vocabulary, circles, is_in_circle, entrances, called: Vec::new() }
}

struct Writer<'a> {
    nodes: &'a [Node],
    vocabulary: &'a Vocabulary<'a>,
    /// For each state, one state of its circle, whether that has others, and how many arms lead to it.
    circles: Vec<StateIndex>,
    is_in_circle: Vec<bool>,
    entrances: Vec<usize>,
    called: Vec<Callee>,
}

/// What a function is written for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Callee {
    State(StateIndex),
    /// The circle with this first state.
    Circle(StateIndex),
}

impl Writer<'_> {
    fn function(&mut self, callee: Callee) -> Lines {
        let (Callee::State(state) | Callee::Circle(state)) = callee;
        let node = &self.nodes[state];
        let mut signature = Function::new(self.name(callee));
        let example = code_span(&node.example.escape_ascii().to_string().replace("\\\"", "\""));
        signature.doc(format!("After {example}.")).arg("text", "&[u8]").ret("Match");
        if let Callee::Circle(_) = callee {
            signature.attr("inline(never)").arg("mut at", "usize").arg("mut state", "u16");
            return items::function(&signature, self.circle(state));
        }
        signature.attr("inline").arg(if node.run.is_empty() { "at" } else { "mut at" }, "usize");
        let mut body = run(&node.run);
        body.append(self.choice(state, 0, "", ""));
        items::function(&signature, body)
    }

    fn name(&self, callee: Callee) -> String {
        match callee {
            Callee::State(state) => (self.vocabulary.function)(state),
            Callee::Circle(first) => (self.vocabulary.function)(first) + "_loop",
        }
    }

    /// The `match` on the byte that `state` reads, `offset` bytes after `at`, between `before` and `after`.
    fn choice(&mut self, state: StateIndex, offset: usize, before: &str, after: &str) -> Lines {
        let (node, here) = (&self.nodes[state], position(offset));
        let otherwise = self.giving_up(node, &here);
        if node.arms.is_empty() {
            return Lines::of(format!("{before}{otherwise}{after}"));
        }
        let mut lines = Lines::default();
        lines.open(format!("{before}match text.get({here}) {{"));
        for arm in &node.arms {
            lines.append(self.arm(state, arm, offset, &Wrapping::default()));
        }
        lines.line(format!("_ => {otherwise},"));
        lines.close(format!("}}{after}"));
        lines
    }

    fn arm(
        &mut self,
        state: StateIndex,
        (ranges, step): &(Vec<ByteRange>, Step),
        offset: usize,
        wrapping: &Wrapping,
    ) -> Lines {
        let mut start = format!("Some({}){} => ", pattern(ranges), wrapping.guard);
        let mut end = self.fallback(&self.nodes[state], *step, &position(offset));
        let starts_keyword = |&byte: &u8| ranges.iter().any(|it| (it.0..=it.1).contains(&byte));
        if state == 0 && self.vocabulary.initials.iter().any(starts_keyword) {
            start += &format!("{}.look_up(text, at, ", self.vocabulary.keywords);
            end += ")";
        }
        end = format!("{end}{},", wrapping.suffix);
        match *step {
            Step::To(target) if self.stands_in_arm(target, offset) => {
                self.choice(target, offset + 1, &start, &end)
            }
            _ => Lines::of(format!("{start}{}{end}", self.going_on(state, *step, offset))),
        }
    }

    fn stands_in_arm(&self, state: StateIndex, offset: usize) -> bool {
        let node = &self.nodes[state];
        let is_loop = self.is_in_circle[state] || !node.run.is_empty();
        let is_simple = node.arms.is_empty() || self.rest_of_literal(state).is_some();
        self.entrances[state] == 1 && offset + 1 < MAX_NESTING && !is_loop && !is_simple
    }

    /// The answer of `node` if it cannot go on at `here`.
    fn giving_up(&self, node: &Node, here: &str) -> String {
        match node.winner {
            Some(lexeme) => format!("ended({}, {here})", (self.vocabulary.lexeme)(lexeme)),
            None => format!("stuck({here})"),
        }
    }

    /// What follows the answer after `step`, so that the match of `node` counts if that has none.
    fn fallback(&self, node: &Node, step: Step, here: &str) -> String {
        let may_fail = step.target().is_some_and(|target| self.nodes[target].winner.is_none());
        match node.winner.filter(|_| may_fail) {
            Some(lexeme) => format!(".or({}, {here})", (self.vocabulary.lexeme)(lexeme)),
            None => String::new(),
        }
    }

    /// The expression for the answer after `step`, which reads the byte `offset` after `at`.
    fn going_on(&mut self, from: StateIndex, step: Step, offset: usize) -> String {
        let Some(target) = step.target() else { return "undecided()".to_owned() };
        let (node, next) = (&self.nodes[target], after(step, offset));
        if let Some(lexeme) = node.winner.filter(|_| node.arms.is_empty() && node.run.is_empty()) {
            return format!("complete({}, {next})", (self.vocabulary.lexeme)(lexeme));
        }
        if let Some((lexeme, rest)) = self.rest_of_literal(target) {
            let lexeme = (self.vocabulary.lexeme)(lexeme);
            return format!("spelt({lexeme}, text, {next}, b\"{}\")", rest.escape_ascii());
        }
        // Most strings end after their first run, and so never get to the loop for their escapes.
        let is_first_run = self.circles[from] != self.circles[target] && !node.run.is_empty();
        let (callee, state) = if self.is_in_circle[target] && !is_first_run {
            (Callee::Circle(self.first_of_circle(target)), format!(", {target}"))
        } else {
            (Callee::State(target), String::new())
        };
        if !self.called.contains(&callee) {
            self.called.push(callee);
        }
        format!("{}(text, {next}{state})", self.name(callee))
    }

    /// If one text leads from `state` to one match and nothing else can come, its lexeme and that text.
    fn rest_of_literal(&self, mut state: StateIndex) -> Option<(LexemeId, Vec<u8>)> {
        let mut rest = Vec::new();
        while self.nodes[state].run.is_empty() && !self.is_in_circle[state] {
            match (self.nodes[state].winner, &self.nodes[state].arms[..]) {
                (Some(lexeme), []) if !rest.is_empty() => return Some((lexeme, rest)),
                (None, [(ranges, Step::To(next))])
                    if ranges.len() == 1 && ranges[0].0 == ranges[0].1 =>
                {
                    rest.push(ranges[0].0);
                    state = *next;
                }
                _ => break,
            }
        }
        None
    }

    fn first_of_circle(&self, state: StateIndex) -> StateIndex {
        self.circles.iter().position(|&circle| circle == self.circles[state]).unwrap_or(state)
    }

    /// The loop over the states of the circle of `first`.
    fn circle(&mut self, first: StateIndex) -> Lines {
        let (nodes, circle) = (self.nodes, self.circles[first]);
        let members =
            (first..nodes.len()).filter(|&state| self.circles[state] == circle).collect_vec();
        let accepting = members.iter().filter(|&&state| nodes[state].winner.is_some()).count();
        let may_fall_back = (1..members.len()).contains(&accepting);
        let mut lines = Lines::default();
        if may_fall_back {
            lines.line("let mut best = (NO_MATCH, at);");
        }
        lines.open(if may_fall_back { "let found = loop {" } else { "loop {" });
        lines.open("(state, at) = match state {");
        for (index, &state) in members.iter().enumerate() {
            let node = &nodes[state];
            let label = if index + 1 == members.len() { "_".to_owned() } else { state.to_string() };
            let (mut steps, mut arms) = (run(&node.run), Lines::default());
            if let Some(lexeme) = node.winner.filter(|_| may_fall_back) {
                steps.line(format!("best = ({}, at);", (self.vocabulary.lexeme)(lexeme)));
            }
            for (ranges, step) in &node.arms {
                let outcome = match step.target().filter(|&it| self.circles[it] == circle) {
                    Some(target) => format!("({target}, {})", after(*step, 0)),
                    None => format!(
                        "break {}{}",
                        self.going_on(state, *step, 0),
                        self.fallback(node, *step, "at")
                    ),
                };
                arms.line(format!("Some({}) => {outcome},", pattern(ranges)));
            }
            arms.line(format!("_ => break {},", self.giving_up(node, "at")));
            if steps.is_empty() {
                lines.open(format!("{label} => match text.get(at) {{ // State {state}"));
                lines.append(arms);
                lines.close("},");
            } else {
                steps.block("match text.get(at) {", arms);
                lines.block(format!("{label} => {{ // State {state}"), steps);
            }
        }
        lines.close("};");
        lines.close(if may_fall_back { "};" } else { "}" });
        if may_fall_back {
            lines.line("found.or(best.0, best.1)");
        }
        lines
    }
}

fn position(offset: usize) -> String {
    if offset == 0 { "at".to_owned() } else { format!("at + {offset}") }
}

/// The position after `step`, which reads the byte `offset` after `at`.
fn after(step: Step, offset: usize) -> String {
    match step {
        Step::OverCharacter(_) => format!("after_character(text, {})", position(offset)),
        _ => position(offset + 1),
    }
}

/// The statement that moves `at` over the bytes of `ranges`, if there are any.
fn run(ranges: &[ByteRange]) -> Lines {
    let Some(&(_, highest)) = ranges.last() else { return Lines::default() };
    let is_inside = |byte: &u8| ranges.iter().any(|it| (it.0..=it.1).contains(byte));
    let limit = (0..0x80).find(is_inside).unwrap_or(0x80);
    let stops = (limit..=u8::MAX).filter(|it| !is_inside(it)).map(literal).collect_vec();
    Lines::of(if stops.len() < MAX_WORD_TESTS {
        format!("at = find_stop(text, at, {}, [{}]);", literal(limit), stops.join(", "))
    } else if ranges.len() <= MAX_WORD_TESTS && highest.is_ascii() {
        let capitals =
            |&(first, last): &ByteRange| (first.to_ascii_uppercase(), last.to_ascii_uppercase());
        let is_caseless = |range: &&ByteRange| {
            range.0.is_ascii_lowercase()
                && range.1.is_ascii_lowercase()
                && ranges.contains(&capitals(range))
        };
        let letters = ranges.iter().filter(is_caseless).copied().collect_vec();
        let mut others = ranges.to_vec();
        others.retain(|range| letters.iter().all(|it| it != range && capitals(it) != *range));
        let list = |ranges: &[ByteRange]| {
            let pair =
                |&(first, last): &ByteRange| format!("({}, {})", literal(first), literal(last));
            ranges.iter().map(pair).collect_vec().join(", ")
        };
        format!("at = after_run(text, at, [{}], [{}]);", list(&letters), list(&others))
    } else {
        format!("while let Some({}) = text.get(at) {{ at += 1; }}", pattern(ranges))
    })
}

/// `b'a'`
fn literal(byte: u8) -> String {
    match byte {
        b'"' => "b'\"'".to_owned(),
        b'\t' | b'\n' | b'\r' | b' '..=b'~' => format!("b'{}'", byte.escape_ascii()),
        _ => format!("{byte:#04X}"),
    }
}

fn pattern(ranges: &[ByteRange]) -> String {
    let range = |&(first, last): &ByteRange| match last - first {
        0 => literal(first),
        1 => format!("{} | {}", literal(first), literal(last)),
        _ => format!("{}..={}", literal(first), literal(last)),
    };
    ranges.iter().map(range).collect_vec().join(" | ")
}
