//! Shorthand against its expansion by hand, compiled, for the values. `src/tests/shorthand.rs` compares
//! the languages of many more grammars.

use crate::random_shorthand::pair;
use crate::user_crate::Crate;
use crate::{seeded, write};

const GRAMMARS: usize = 100;

const PROGRAM: &str = r#"#![allow(warnings)]
/// Tries each next token after the prefixes that may go on, and returns how many sentences it met.
fn agree(number: usize, parsers: [fn(&str) -> Result<String, lrgen_runtime::Error>; 2]) -> usize {
    let (mut prefixes, mut sentences) = (vec![String::new()], 0);
    for _ in 0..9 {
        let mut longer = Vec::new();
        for text in prefixes.iter().take(300) {
            let [short, by_hand] = parsers.map(|parse| parse(text).map_err(|it| (it.span(), it.is_incomplete())));
            assert_eq!(short, by_hand, "grammar {number} on {text:?}");
            sentences += usize::from(short.is_ok());
            if short.map_or_else(|it| it.1, |_| true) {
                longer.extend(['a', 'b', 'c'].map(|it| format!("{text}{it}")));
            }
        }
        prefixes = longer;
    }
    sentences
}
"#;

#[test]
#[ignore = "runs cargo"]
fn shorthand_gives_the_values_of_its_expansion_by_hand() {
    let (user, mut random) = (Crate::new("shorthand", "2024"), seeded());
    let (mut modules, mut calls) = (String::new(), Vec::new());
    while calls.len() < GRAMMARS {
        let (number, [short, by_hand]) = (calls.len(), pair(&mut random));
        // Between two reductions the earlier rule wins, and the two grammars order theirs differently.
        let is_usable = |counts: &serde_json::Value| {
            counts["reduce_reduce"] == 0 && counts["states"].as_u64() < Some(120)
        };
        let head = "%define parse.backend tables\n%define parse.max-depth 200\n";
        if user.generate_expecting(&format!("hand{number}"), &format!("{head}{by_hand}"), is_usable)
        {
            assert!(
                user.generate_expecting(
                    &format!("short{number}"),
                    &format!("{head}{short}"),
                    is_usable
                ),
                "{short}"
            );
            modules += &format!("mod short{number};\nmod hand{number};\n");
            calls.push(format!(
                "agree({number}, [|it| short{number}::parse(it), |it| hand{number}::parse(it)])"
            ));
        }
    }
    let main = format!(
        "fn main() {{ let sentences = {}; assert!(sentences > 1000, \"{{sentences}}\"); }}",
        calls.join("\n + ")
    );
    write(&user.0, "src/main.rs", format!("{PROGRAM}{modules}{main}"));
    user.cargo(&["run", "--quiet"]).succeeded();
}
