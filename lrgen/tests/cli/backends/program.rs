// The start of the program that `backends.rs` builds. The parsers and `run` follow it.
#![allow(warnings)]
use std::cell::{Cell, RefCell};

thread_local! {
    static LOG: RefCell<Vec<String>> = RefCell::default();
    /// How many inputs were accepted, rejected, failed in an action, and too deep.
    static COUNTS: Cell<[usize; 4]> = Cell::default();
}

pub fn note(event: String) {
    LOG.with_borrow_mut(|log| log.push(event));
}

#[derive(Debug)]
pub struct Value(String);

impl Value {
    pub fn new(mut text: String) -> Self {
        note(text.clone());
        text.truncate(12);
        Self(text)
    }
}

impl Drop for Value {
    fn drop(&mut self) {
        note(format!("drop {}", self.0));
    }
}

pub enum Token {
    A(Value),
    B(Value),
    C,
    D,
    E,
    Unknown,
}

/// Notes when each token is read. 6 is a lexical error.
fn tokens(input: &[u8]) -> impl Iterator<Item = (Result<Token, ()>, std::ops::Range<usize>)> {
    input.iter().enumerate().map(|(index, kind)| {
        note(format!("read {index}"));
        let token = match kind {
            0 => Ok(Token::A(Value(format!("a{index}")))),
            1 => Ok(Token::B(Value(format!("b{index}")))),
            2 => Ok(Token::C),
            3 => Ok(Token::D),
            4 => Ok(Token::E),
            5 => Ok(Token::Unknown),
            _ => Err(()),
        };
        (token, 2 * index..2 * index + 1)
    })
}

/// The same tokens for a generated lexer, with all that it skips between them.
fn text(input: &[u8]) -> String {
    let token = |(index, kind): (usize, &u8)| {
        let gap = [" ", "\n  ", " #c\n", "  "][index % 4];
        let errors = ["b!", "?", "<", "<c>"];
        match kind {
            0 => format!("a{index}{gap}"),
            1 => format!("b{index}{gap}"),
            2..=5 => format!("{}{gap}", ["c", "d", "e", "cd"][usize::from(kind - 2)]),
            _ => format!("{}{gap}", errors[(index + input.len()) % 4]),
        }
    };
    input.iter().enumerate().map(token).collect()
}

/// Adds to what [`observe`] has seen of `parse` what recovery makes of the same text.
fn with_recovery(
    mut seen: (String, Vec<String>, bool),
    recover: impl FnOnce() -> lrgen_runtime::Parsed<Value>,
) -> (String, Vec<String>, bool) {
    let parsed = recover();
    seen.1.extend(parsed.errors.iter().map(|it| format!("{it} {:?} {:?}", it.span(), it.edits())));
    seen.1.push(format!("{:?}", parsed.value));
    drop(parsed);
    LOG.take();
    seen
}

/// The result, all that happened on the way, and whether the input is worth making longer.
fn observe(result: Result<Value, lrgen_runtime::Error>) -> (String, Vec<String>, bool) {
    use lrgen_runtime::ErrorKind;
    let (text, kind, goes_on) = match result {
        Ok(value) => (value.0.clone(), 0, true),
        Err(error) => (
            format!("{error} {:?} {:?} {:?}", error.kind(), error.span(), error.expected()),
            match error.kind() {
                ErrorKind::Action => 2,
                ErrorKind::TooDeep => 3,
                _ => 1,
            },
            error.is_incomplete(),
        ),
    };
    let (mut log, mut counts) = (LOG.take(), COUNTS.get());
    counts[kind] += 1;
    COUNTS.set(counts);
    if kind == 2 {
        // After a failed action, what is left is dropped in no promised order.
        let last = log.iter().rposition(|event| !event.starts_with("drop")).unwrap_or(0);
        log[last..].sort();
    }
    (text, log, goes_on)
}

/// Tries every next token after some viable prefixes, up to 40 tokens long.
fn explore(number: usize, parsers: [&dyn Fn(&[u8]) -> (String, Vec<String>, bool); 2]) {
    let mut prefixes: Vec<Vec<u8>> = vec![Vec::new()];
    for length in 0..40 {
        let mut longer = Vec::new();
        for input in prefixes.iter().flat_map(|it| (0..7).map(|kind| [&it[..], &[kind]].concat())) {
            let by_tables = parsers[0](&input);
            assert_eq!(by_tables, parsers[1](&input), "grammar {number} on {input:?}");
            longer.extend(by_tables.2.then_some(input));
        }
        let step = longer.len().div_ceil(if length < 4 { 60 } else { 10 }).max(1);
        prefixes = longer.into_iter().skip(length % step).step_by(step).collect();
    }
}

macro_rules! agree {
    ($number:expr, $($parser:ident),*) => {
        explore($number, [$(&|input| observe($parser::try_parse_tokens(tokens(input)))),*])
    };
}

macro_rules! agree_on_text {
    ($number:expr, $($parser:ident),*) => {
        explore($number, [$(&|input| {
            let text = text(input);
            let seen = observe($parser::parse(&text));
            // Without optimisation a repair is slow, so only a sample of the texts is given to it.
            let is_sampled = text.bytes().map(usize::from).sum::<usize>() % 29 == 0;
            if is_sampled { with_recovery(seen, || $parser::parse_recovering(&text)) } else { seen }
        }),*])
    };
}

fn main() {
    run();
    println!("{:?}", COUNTS.get());
    assert!(COUNTS.get().iter().all(|&count| count > 0));
}
