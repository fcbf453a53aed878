//! The lexer that some released grammars name with `%lexer`. Its error can be shown and kept.

use std::fmt;

#[derive(Debug, logos::Logos)]
#[logos(skip " +", error = Unknown)]
pub enum Sign<'input> {
    #[regex("[A-Za-z]+")]
    Name(&'input str),
    #[token("let")]
    Let,
    #[token(",")]
    Comma,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    /// No grammar names it.
    #[token("!")]
    Bang,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Unknown;

impl fmt::Display for Unknown {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("no such sign")
    }
}

impl std::error::Error for Unknown {}

/// The tests of a module `callbacks`, which each format has.
macro_rules! callbacks_tests {
    () => {
        #[test]
        fn the_users_lexer_and_entries_that_insert_nothing() {
            assert_eq!(callbacks::parse("a, (let, b)").unwrap(), "aLETB");
            assert_eq!(callbacks::parse("a ?").unwrap_err().to_string(), "no such sign");
            assert_eq!(callbacks::parse("a!").unwrap_err().span(), 1..2);
            assert_eq!(callbacks::parse("a, ()").unwrap_err().span(), 3..5);
            let parsed = callbacks::parse_recovering(") a, , b");
            let messages: Vec<_> = parsed.errors.iter().map(ToString::to_string).collect();
            assert_eq!(messages, ["stray ')'", "no item"]);
            assert_eq!(parsed.value.unwrap(), "ab");
            // So deep that the stacks must grow, for which direct code pauses.
            let deep = format!("{}a{}", "b, (".repeat(3000), ")".repeat(3000));
            assert_eq!(callbacks::parse(&deep).unwrap(), format!("b{}A", "B".repeat(2999)));

            let mut document = callbacks::Document::new("a, ?");
            assert_eq!(document.errors()[0].to_string(), "no such sign");
            document.edit(3..4, "(b)").unwrap();
            let nodes = document.tree().root().descendants();
            assert_eq!(nodes.filter(|it| it.kind() == callbacks::Kind::item).count(), 3);
        }

        #[test]
        fn entry_points_for_tokens() {
            use $crate::Sign;
            let tokens = || callbacks::tokenize("a, b");
            assert_eq!(callbacks::try_parse_tokens(tokens()).unwrap(), "ab");
            let plain = tokens().map(|(token, span)| (token.unwrap(), span));
            assert_eq!(callbacks::parse_tokens(plain).unwrap(), "ab");
            let failing = <Sign as logos::Logos>::lexer("a ?").spanned();
            assert_eq!(callbacks::try_parse_tokens(failing).unwrap_err().span(), 2..3);

            let mut parser = callbacks::Parser::new();
            assert!(!parser.is_complete() && !parser.accepts(&Sign::Comma));
            parser.feed(Sign::Name("a"), 0..1).unwrap();
            assert!(parser.is_complete() && parser.accepts(&Sign::Comma));
            assert_eq!(parser.expected(), ["Comma", "$end"]);
            assert_eq!(parser.finish().unwrap(), "a");
        }
    };
}
pub(crate) use callbacks_tests;
