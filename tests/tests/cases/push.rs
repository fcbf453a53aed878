use crate::parsers::calc::{self, Parser, Token};
use pretty_assertions::assert_eq;

#[test]
fn tokens_one_at_a_time() {
    let mut parser = Parser::new();
    assert_eq!(parser.expected(), ["NUM", "'-'", "'('"]);
    parser.feed(Token::LParen, 0..1).unwrap();
    parser.feed(Token::NUM(2.0), 1..2).unwrap();
    assert_eq!(parser.expected(), ["'+'", "'-'", "'*'", "'/'", "')'"]);
    assert!(
        parser.accepts(&Token::RParen) && !parser.accepts(&Token::LParen) && !parser.is_complete()
    );
    parser.feed(Token::RParen, 2..3).unwrap();
    assert!(parser.is_complete());
    assert_eq!(parser.finish(), Ok(2.0));
}

#[test]
fn a_wrong_token_changes_nothing() {
    let mut parser = Parser::new();
    for (token, span) in calc::tokenize("1 + 2") {
        parser.feed(token.unwrap(), span).unwrap();
    }
    let error = parser.feed(Token::RParen, 6..7).unwrap_err();
    assert_eq!((error.span(), error.is_incomplete()), (6..7, false));
    // Had `)` made the parser reduce the sum, this would be 9.
    parser.feed(Token::Star, 6..7).unwrap();
    parser.feed(Token::NUM(3.0), 8..9).unwrap();
    assert_eq!(parser.finish(), Ok(7.0));
}

#[test]
fn incomplete_is_not_wrong() {
    for (input, is_incomplete) in
        [("(1 +", true), ("", true), ("(1 + )", false), ("1 ?", false), ("1 / 0", false)]
    {
        assert_eq!(calc::parse(input).unwrap_err().is_incomplete(), is_incomplete, "{input}");
    }
    assert!(Parser::new().finish().unwrap_err().is_incomplete());
}

#[test]
fn a_failed_action_stops_the_parser() {
    let mut parser = Parser::new();
    let results: Vec<_> =
        calc::tokenize("1 / 0 +").map(|(token, span)| parser.feed(token.unwrap(), span)).collect();
    let errors: Vec<_> = results.into_iter().filter_map(Result::err).collect();
    assert_eq!(
        super::messages(&errors),
        ["division by zero", "the parser has stopped at an earlier error"]
    );
    assert!(parser.expected().is_empty() && !parser.is_complete() && parser.finish().is_err());
}
