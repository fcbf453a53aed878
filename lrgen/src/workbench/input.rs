//! Input for a grammar that is not compiled: text for its patterns to lex, or terminals word by word.
//!
//! Tokens are made as they are asked for, so that a large input takes no memory beyond its text.

use crate::grammar::{Grammar, Lexer, SymbolId};
use crate::lexer::Lexicon;
use crate::text::one_line;
use lrgen_runtime::__private::{Lexed, TerminalId, place_of};
use lrgen_runtime::LexError;
use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

pub struct Input {
    /// What is shown of the input. Under `api.input bytes`, each byte beyond ASCII is a `?` here.
    pub text: String,
    /// How many bytes of the file come before the text: those of a byte-order mark.
    pub offset: usize,
    reading: Reading,
}

/// A terminal, or text that is none.
pub type Token = (Result<SymbolId, LexError>, Range<usize>);

enum Reading {
    Patterns {
        lexicon: Arc<Lexicon>,
        /// The input, if it is not `text`.
        bytes: Option<Vec<u8>>,
    },
    Words {
        meanings: HashMap<String, SymbolId>,
        /// The words that hold a space, longest first.
        phrases: Vec<String>,
    },
}

impl Input {
    /// Without patterns in the grammar, `text` is read as words.
    pub fn lex(grammar: &Grammar, text: String) -> Self {
        match &grammar.lexer {
            Lexer::Generated(lexicon) => Self::with_patterns(lexicon, text, None),
            _ => Self::words(grammar, text),
        }
    }

    pub fn lex_bytes(lexicon: &Arc<Lexicon>, bytes: Vec<u8>) -> Self {
        let text = bytes.iter().map(|&byte| if byte.is_ascii() { char::from(byte) } else { '?' });
        Self::with_patterns(lexicon, text.collect(), Some(bytes))
    }

    fn with_patterns(lexicon: &Arc<Lexicon>, text: String, bytes: Option<Vec<u8>>) -> Self {
        Self { text, offset: 0, reading: Reading::Patterns { lexicon: Arc::clone(lexicon), bytes } }
    }

    /// A word is a token's name, or else its alias or literal, with or without quotes.
    pub fn words(grammar: &Grammar, text: String) -> Self {
        let all = || grammar.terminals().skip(1).filter(|&it| grammar.symbols[it].is_token);
        let mut meanings: HashMap<String, SymbolId> =
            all().map(|token| (grammar.name(token).to_owned(), token)).collect();
        for token in all() {
            for word in grammar.symbols[token].literal.iter().chain(&grammar.symbols[token].alias) {
                for spelling in [word.clone(), format!("\"{word}\""), format!("'{word}'")] {
                    meanings.entry(spelling).or_insert(token);
                }
            }
        }
        let mut phrases: Vec<String> =
            meanings.keys().filter(|it| it.contains(' ')).cloned().collect();
        phrases.sort_by_key(|word| std::cmp::Reverse(word.len()));
        Self { text, offset: 0, reading: Reading::Words { meanings, phrases } }
    }

    /// Whether the text is a list of terminals, and not source text.
    pub fn is_words(&self) -> bool {
        matches!(self.reading, Reading::Words { .. })
    }

    pub fn lexicon(&self) -> Option<&Lexicon> {
        match &self.reading {
            Reading::Patterns { lexicon, .. } => Some(lexicon),
            Reading::Words { .. } => None,
        }
    }

    /// The input as it is, at the offsets of `text`.
    pub fn bytes(&self) -> &[u8] {
        match &self.reading {
            Reading::Patterns { bytes: Some(bytes), .. } => bytes,
            _ => self.text.as_bytes(),
        }
    }

    /// An error has the span at which it is reported.
    pub fn tokens(&self) -> impl Iterator<Item = Token> {
        self.as_lexed().map(|(token, span)| match &token {
            Err(error) => {
                let place = place_of(error, span.into());
                (token, place.range())
            }
            Ok(_) => (token, span),
        })
    }

    /// What a generated parser gets: an error has the span that the lexer has passed over.
    pub fn as_lexed(&self) -> Box<dyn Iterator<Item = Token> + '_> {
        let (text, mut offset) = (self.text.as_str(), 0);
        match &self.reading {
            Reading::Patterns { lexicon, bytes: Some(bytes) } => {
                Box::new(lexicon.tokens(&bytes[..]).filter_map(token))
            }
            Reading::Patterns { lexicon, .. } => Box::new(lexicon.tokens(text).filter_map(token)),
            Reading::Words { meanings, phrases } => Box::new(std::iter::from_fn(move || {
                next_word(meanings, phrases, text, &mut offset)
            })),
        }
    }

    /// The terminals and their spans, without what is no token.
    pub fn terminals(&self) -> impl Iterator<Item = (SymbolId, Range<usize>)> {
        self.tokens().filter_map(|(token, span)| Some((token.ok()?, span)))
    }
}

fn token(lexed: Lexed<TerminalId>) -> Option<Token> {
    match lexed {
        Lexed::Token(terminal, span) => Some((Ok(SymbolId(terminal.into())), span.range())),
        Lexed::Invalid(error, span) => Some((Err(error), span.range())),
        Lexed::End => None,
    }
}

fn next_word(
    meanings: &HashMap<String, SymbolId>,
    phrases: &[String],
    text: &str,
    offset: &mut usize,
) -> Option<Token> {
    let rest = text[*offset..].trim_start();
    let mut word = rest.split_whitespace().next()?;
    if !meanings.contains_key(word) {
        let ends_word = |after: &str| after.is_empty() || after.starts_with(char::is_whitespace);
        let phrase =
            phrases.iter().find(|it| rest.strip_prefix(it.as_str()).is_some_and(ends_word));
        word = phrase.map_or(word, String::as_str);
    }
    let start = text.len() - rest.len();
    *offset = start + word.len();
    // Examples end in `$end`, and may be pasted as they are.
    if word == "$end" && text[*offset..].trim_start().is_empty() {
        return None;
    }
    let unknown = || LexError::new(format!("`{}` is not a token of this grammar", one_line(word)));
    Some((meanings.get(word).copied().ok_or_else(unknown), start..*offset))
}
