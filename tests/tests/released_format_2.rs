//! What `released.rs` checks, for the parsers of format 2.

#[path = "released/signs.rs"]
mod signs;

use signs::{Sign, Unknown};

macro_rules! suite {
    ($name:ident, $($folder:tt)*) => {
        mod $name {
            mod shortcuts { include!(concat!($($folder)*, "/released/format-2/shortcuts.rs")); }
            mod scanner { include!(concat!($($folder)*, "/released/format-2/scanner.rs")); }
            mod lookahead { include!(concat!($($folder)*, "/released/format-2/lookahead.rs")); }
            mod binding { include!(concat!($($folder)*, "/released/format-2/binding.rs")); }
            // It has an action that is only `YYERROR`, and a stored parser cannot be mended.
            #[allow(clippy::diverging_sub_expression)]
            mod callbacks { include!(concat!($($folder)*, "/released/format-2/callbacks.rs")); }
            mod kept { include!(concat!($($folder)*, "/released/format-2/kept.rs")); }
            #[allow(clippy::needless_lifetimes)]
            mod generic { include!(concat!($($folder)*, "/released/format-2/generic.rs")); }
            mod tails { include!(concat!($($folder)*, "/released/format-2/tails.rs")); }
            mod spans { include!(concat!($($folder)*, "/released/format-2/spans.rs")); }
            mod wide { include!(concat!($($folder)*, "/released/format-2/wide.rs")); }

            #[test]
            fn shortcuts_and_recovery() {
                assert_eq!(shortcuts::parse("\"a\\\"\" # c\n + (\"\")").unwrap(), 7);
                let parsed = shortcuts::parse_recovering("\"\", \"a\" - \"\"");
                let messages: Vec<_> = parsed.errors.iter().map(ToString::to_string).collect();
                assert_eq!(messages, ["`+` adds", "no minus"]);
                assert_eq!(parsed.value, Some(5));
                assert_eq!(shortcuts::parse_prefix("\"\" + \"\")").unwrap(), (4, ")"));
            }

            #[test]
            fn the_scanner_and_typed_views() {
                let text = "a:\n  (\n`x y`)\n/* /* b */ */\n(`z`)";
                assert_eq!(scanner::parse(text, &mut 0).unwrap(), [3, 100]);
                let document = scanner::Document::new(text);
                let first = scanner::typed::root(&document).line().next().unwrap();
                let inner = first.body().unwrap().line().next().unwrap();
                assert_eq!(inner.text().unwrap().to_string(), "x y");
            }

            #[test]
            fn lookahead_and_binding_powers() {
                assert_eq!(lookahead::parse(b"a: b, c d:").unwrap(), [("a", 2), ("d", 0)]);
                assert_eq!(binding::parse("a+b*c+d").unwrap(), "((a+(b*c))+d)");
            }

            crate::signs::callbacks_tests!();

            #[test]
            fn the_lexers_own_errors_and_error_rules() {
                assert_eq!(kept::parse("let a b, T,").unwrap(), ["a!b", "T"]);
                assert_eq!(kept::parse("TT,").unwrap_err().to_string(), "twice");
                assert_eq!(kept::parse("let a,").unwrap_err().to_string(), "no second name");
                assert_eq!(kept::parse(",").unwrap_err().to_string(), "expected a statement or end of input, found ','");
                let failing = <crate::Sign as logos::Logos>::lexer("?").spanned();
                for error in [kept::parse("?").unwrap_err(), kept::try_parse_tokens(failing).unwrap_err()] {
                    assert_eq!(error.lexer_error().unwrap().downcast_ref(), Some(&crate::Unknown));
                }
                let parsed = kept::parse_recovering("T T, ( a )");
                assert_eq!(parsed.errors[0].to_string(), "no comma");
                assert_eq!(parsed.value.unwrap(), ["T", "T", &parsed.errors[1].to_string()]);
                assert_eq!(kept::parse_recovering("T, ) T,").value.unwrap(), ["T", "T"]);
                assert_eq!(kept::parse_recovering("let ) ) ) ) ) ) b,").value.unwrap(), ["?!b"]);
            }

            #[test]
            fn glr_with_a_generic_token() {
                let parse = |text: &str| generic::parse::<u32>(text).map_err(|it| it.to_string());
                assert_eq!([parse("7++"), parse("7+-"), parse("7*")], [Ok(7), Ok(8), Ok(8)]);
                // The third Catalan number.
                assert_eq!(parse("a+b+c+d"), Ok(5));
                assert!(parse("256*").unwrap_err().starts_with("invalid NUM '256': number too large"));
                assert!(parse("7/").unwrap_err().contains("Clone"));
            }

            #[test]
            fn tails_modes_and_variants() {
                let text = "#! 1 --[=[ ]] \n 2 ]=] (3) -- 4\n() ; 5";
                assert_eq!(tails::parse(text).unwrap(), [1, 3, 0]);
                assert_eq!(tails::tokenize(text).count(), 6);
                let document = tails::Document::new(text);
                let items: Vec<_> = tails::typed::root(&document).item().collect();
                assert!(matches!(items[0].variant(), Some(tails::typed::ItemVariant::Num { num }) if num.span() == (3..4)));
                assert_eq!(items[1].num().unwrap().to_string(), "3");
                assert_eq!(tails::typed::Item::cast(*items[2]).unwrap().to_string(), "()");
                assert!(tails::Document::new("#! 256").errors()[0].to_string().starts_with("invalid NUM"));
            }

            #[test]
            fn spans_in_direct_code() {
                assert_eq!(spans::parse("45(-1)!").unwrap(), 4 + 5 - (1 + 4) + 6);
                assert_eq!(spans::parse(&format!("#{}", "-0".repeat(12))).unwrap(), 2 + 24);
                let error = spans::parse("00-1!").unwrap_err();
                assert_eq!((error.to_string().as_str(), error.span()), ("negative", 0..5));
                assert_eq!(spans::parse_recovering("((-1)?)").value, Some(1 + 3));
                assert_eq!(spans::parse("45!").unwrap_err().span(), 2..3);
                let error = spans::parse("4x").unwrap_err().to_string();
                assert!(error.contains("unexpected character 'x'"), "{error}");
            }

            #[test]
            fn cells_as_plain_numbers() {
                assert_eq!(wide::parse("2a3A4*a5z").unwrap(), 19);
                assert_eq!(wide::parse("2aa").unwrap_err().span(), 2..3);
            }
        }
    };
}

suite!(checked_in, env!("CARGO_MANIFEST_DIR"));
suite!(built_now, env!("OUT_DIR"));
