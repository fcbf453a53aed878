//! What `released.rs` checks, for the parsers of format 2.

macro_rules! suite {
    ($name:ident, $($folder:tt)*) => {
        mod $name {
            mod shortcuts { include!(concat!($($folder)*, "/released/format-2/shortcuts.rs")); }
            mod scanner { include!(concat!($($folder)*, "/released/format-2/scanner.rs")); }
            mod lookahead { include!(concat!($($folder)*, "/released/format-2/lookahead.rs")); }
            mod binding { include!(concat!($($folder)*, "/released/format-2/binding.rs")); }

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
        }
    };
}

suite!(checked_in, env!("CARGO_MANIFEST_DIR"));
suite!(built_now, env!("OUT_DIR"));
