//! What users stored with lrgen 0.1.0 still works: each parser in `released/` as it was generated
//! then, and each grammar there as it is built now. Those files never change.

#[path = "released/signs.rs"]
mod signs;

use logos::Logos;
use signs::Sign;

#[derive(Logos)]
#[logos(skip " +")]
pub enum Word<'input> {
    #[regex("[A-Za-z]+")]
    Name(&'input str),
    #[token("let")]
    Let,
    #[token(";")]
    Semicolon,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
}

macro_rules! suite {
    ($name:ident, $($folder:tt)*) => {
        mod $name {
            mod direct { include!(concat!($($folder)*, "/released/direct.rs")); }
            mod tables { include!(concat!($($folder)*, "/released/tables.rs")); }
            mod glr { include!(concat!($($folder)*, "/released/glr.rs")); }
            mod tree { include!(concat!($($folder)*, "/released/tree.rs")); }
            // It has an action that is only `YYERROR`, and a stored parser cannot be mended.
            #[allow(clippy::diverging_sub_expression)]
            mod callbacks { include!(concat!($($folder)*, "/released/callbacks.rs")); }
            mod unshared { include!(concat!($($folder)*, "/released/unshared.rs")); }

            #[test]
            fn direct_code_and_entries() {
                let mut log = Vec::new();
                assert_eq!(direct::parse("1 'a' ((- 3 !))", &mut log), Ok(vec![1, 97, 7]));
                assert_eq!(log, ["3 at 10..11"]);
                assert_eq!(direct::parse("-3 (-4 5)", &mut log), Ok(vec![7, 11]));
                for (input, message) in
                    [("- 11", "- 11"), ("-9", "nine"), (")", "expected an item, found ')'")]
                {
                    assert_eq!(direct::parse(input, &mut log).unwrap_err().to_string(), message);
                }
                let parsed = direct::parse_recovering("- ! (2", &mut log);
                let messages: Vec<_> = parsed.errors.iter().map(ToString::to_string).collect();
                assert_eq!(messages, ["missing number", "missing ')'"]);
                assert_eq!(parsed.value, Some(vec![10, 2]));
            }

            #[test]
            fn tables_and_recovery() {
                assert_eq!(tables::parse("let let; T;").unwrap(), ["let", "type T"]);
                assert_eq!(tables::name::parse("x").unwrap(), "x");
                let parsed = tables::parse_recovering("let ; ( a )");
                assert_eq!(parsed.value.unwrap(), ["?".to_owned(), parsed.errors[1].to_string()]);
            }

            #[test]
            fn glr_and_the_push_parser() {
                let mut parser = glr::Parser::new();
                for token in [glr::Token::NUM(1), glr::Token::Plus].into_iter().cycle().take(7) {
                    parser.feed(token, 0..1).unwrap();
                }
                // The third Catalan number.
                assert_eq!(parser.finish(), Ok(5));
            }

            #[test]
            fn trees() {
                let mut document = tree::Document::new("[a, b]");
                document.edit(1..1, "c, ").unwrap();
                let words = document.tree().root().children();
                assert_eq!(words.filter(|node| node.kind() == tree::Kind::WORD).count(), 3);
            }

            crate::signs::callbacks_tests!();

            #[test]
            fn glr_with_a_value_that_cannot_be_cloned() {
                assert_eq!(unshared::parse("1++").unwrap(), 1);
                assert_eq!(unshared::parse("1+-").unwrap(), 2);
                let error = unshared::parse("256").unwrap_err().to_string();
                assert!(error.starts_with("invalid NUM"), "{error}");
                let error = unshared::parse("1*").unwrap_err().to_string();
                assert!(error.contains("Clone"), "{error}");
            }
        }
    };
}

suite!(checked_in, env!("CARGO_MANIFEST_DIR"));
suite!(built_now, env!("OUT_DIR"));
