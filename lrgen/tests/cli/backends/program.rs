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

fn main() {
    run();
    println!("{:?}", COUNTS.get());
    assert!(COUNTS.get().iter().all(|&count| count > 0));
}
