//! Every command on files that are not quite grammars.

use crate::{effort, piped, seeded, soup};

const COMMANDS: [&str; 22] = [
    "check --errors",
    "convert",
    "table",
    "table -a ll1",
    "table -a operator-precedence -f csv",
    "sets -a simple-precedence",
    "states -f mermaid",
    "states --merges",
    "states --nfa",
    "classify",
    "fmt",
    "sample -n 2",
    "rewrite",
    "states -a ll-star",
    "report -t a",
    "parse -t=",
    "parse -t a --tree",
    "parse -t a --trace",
    "parse -t a --glr --stacks",
    "parse -t= -a ll1 --derivation",
    "parse -t a -a simple-precedence",
    "parse -t a -a operator-precedence",
];

#[test]
fn no_command_panics_and_check_shows_what_generate_refuses() {
    let (mut random, mut readable, mut refused) = (seeded(), 0, 0);
    for round in 0..300 * effort() {
        let file = soup::file(&mut random);
        let shown = String::from_utf8_lossy(&file);
        let run = |command: &str| {
            let words: Vec<_> = command.split(' ').chain(["-"]).collect();
            let outcome = piped(&words, &file);
            assert!((0..=2).contains(&outcome.status), "{command}\n{shown}\n{}", outcome.stderr);
            outcome
        };
        let (generated, checked) = (run("generate"), run("check"));
        // A file that reads as C but not as Rust gets one warning in place of the syntax errors.
        if !checked.stderr.contains("are not Rust") {
            for line in generated.stderr.lines().filter_map(|it| it.strip_prefix("error: ")) {
                assert!(checked.stderr.contains(line), "{shown}\n{line}\n{}", checked.stderr);
                refused += 1;
            }
        }
        assert!(checked.status <= generated.status, "{shown}");
        let is_readable = !checked.json()["states"].is_null();
        readable += usize::from(is_readable);
        // The commands share the reader, so a file that it refuses need not meet them all.
        let step = if is_readable { 1 } else { COMMANDS.len() };
        for command in COMMANDS.iter().skip(round % step).step_by(step) {
            run(command);
        }
    }
    assert!(readable > 50 && refused > 200, "{readable} {refused}");
}
