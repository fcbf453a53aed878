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

/// The body of the function for the start, and the functions that it calls.
pub fn write(plan: &Plan, vocabulary: &Vocabulary) -> (Lines, Lines) {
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
    let mut writer =
        Writer { nodes, vocabulary, circles, is_in_circle, entrances, called: Vec::new() };
    let (start, mut functions) = (writer.choice(0, 0, "", ""), Lines::default());
    let mut done = 0;
    while let Some(&state) = writer.called.get(done) {
        done += 1;
        functions.paragraph(writer.function(state));
    }
    (start, functions)
}

struct Writer<'a> {
    nodes: &'a [Node],
    vocabulary: &'a Vocabulary<'a>,
    /// For each state, one state of its circle, whether that has others, and how many arms lead to it.
    circles: Vec<StateIndex>,
    is_in_circle: Vec<bool>,
    entrances: Vec<usize>,
    /// The states that need a function.
    called: Vec<StateIndex>,
}

impl Writer<'_> {
    fn function(&mut self, state: StateIndex) -> Lines {
        let node = &self.nodes[state];
        let mut signature = Function::new((self.vocabulary.function)(state));
        let example = code_span(&node.example.escape_ascii().to_string().replace("\\\"", "\""));
        signature.doc(format!("After {example}.")).attr("inline").arg("text", "&[u8]").ret("Match");
        if self.is_in_circle[state] {
            signature.arg("mut at", "usize").arg("mut state", "u16");
            return items::function(&signature, self.circle(state));
        }
        signature.arg(if node.run.is_empty() { "at" } else { "mut at" }, "usize");
        let mut body = run(&node.run);
        body.append(self.choice(state, 0, "", ""));
        items::function(&signature, body)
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
        for (ranges, step) in &node.arms {
            let (mut start, mut end) =
                (format!("Some({}) => ", pattern(ranges)), self.fallback(node, *step, &here));
            let starts_keyword = |&byte: &u8| ranges.iter().any(|it| (it.0..=it.1).contains(&byte));
            if state == 0 && self.vocabulary.initials.iter().any(starts_keyword) {
                start += &format!("{}.look_up(text, at, ", self.vocabulary.keywords);
                end += ")";
            }
            match *step {
                Step::To(target) if self.stands_in_arm(target, offset) => {
                    lines.append(self.choice(target, offset + 1, &start, &(end + ",")));
                }
                _ => lines.line(format!("{start}{}{end},", self.going_on(*step, offset))),
            }
        }
        lines.line(format!("_ => {otherwise},"));
        lines.close(format!("}}{after}"));
        lines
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
    fn going_on(&mut self, step: Step, offset: usize) -> String {
        let Some(target) = step.target() else { return "undecided()".to_owned() };
        let (node, next) = (&self.nodes[target], after(step, offset));
        if let Some(lexeme) = node.winner.filter(|_| node.arms.is_empty() && node.run.is_empty()) {
            return format!("complete({}, {next})", (self.vocabulary.lexeme)(lexeme));
        }
        if let Some((lexeme, rest)) = self.rest_of_literal(target) {
            let lexeme = (self.vocabulary.lexeme)(lexeme);
            return format!("spelt({lexeme}, text, {next}, b\"{}\")", rest.escape_ascii());
        }
        let owner = if self.is_in_circle[target] { self.first_of_circle(target) } else { target };
        if !self.called.contains(&owner) {
            self.called.push(owner);
        }
        let state = if self.is_in_circle[target] { format!(", {target}") } else { String::new() };
        format!("{}(text, {next}{state})", (self.vocabulary.function)(owner))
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
                        self.going_on(*step, 0),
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
        let pair = |&(first, last): &ByteRange| format!("({}, {})", literal(first), literal(last));
        format!("at = after_run(text, at, [{}]);", ranges.iter().map(pair).collect_vec().join(", "))
    } else {
        format!("while let Some({}) = text.get(at) {{ at += 1; }}", pattern(ranges))
    })
}

/// `b'a'`
pub fn literal(byte: u8) -> String {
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
