/* A function makes the tokens. Their variants have several fields, and its errors can be had back. */
%lexer Word
%define api.token.source {words}
%define api.token.error {Problem}
%token <(String, usize)> Name field(text length)
%token <(u8, u8)> Pair field(0 1)
%token <bool> Mark field(is_loud)
%type <Vec<String>> all
%type <String> one
%%
all : one* ;
one : Name  { format!("{:?}", $1) }
    | Pair  { format!("{:?}", $1) }
    | Mark  { $1.to_string() }
    ;
%%
pub enum Word {
    Name { text: String, length: usize },
    Pair(u8, u8),
    Mark { is_loud: bool, ignored: char },
}

#[derive(Debug, PartialEq)]
pub struct Problem(pub usize);

impl std::fmt::Display for Problem {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "problem at {}", self.0)
    }
}

impl std::error::Error for Problem {}

fn words(input: &str) -> impl Iterator<Item = (Result<Word, Problem>, std::ops::Range<usize>)> {
    input.char_indices().map(|(at, character)| {
        let word = match character {
            'a'..='z' => Ok(Word::Name { text: character.into(), length: 1 }),
            ':' => Ok(Word::Pair(1, 2)),
            '!' => Ok(Word::Mark { is_loud: true, ignored: character }),
            _ => Err(Problem(at)),
        };
        (word, at..at + character.len_utf8())
    })
}
