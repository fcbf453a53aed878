//! The commands that run cargo, and the features that a command is given.

use crate::client::Client;
use crate::user_crate::Crate;
use crate::{piped, read, write};
use pretty_assertions::assert_eq;
use serde_json::json;

const LRGEN: &str = env!("CARGO_BIN_EXE_lrgen");

#[test]
fn a_feature_that_the_grammar_does_not_name_gets_a_warning() {
    let grammar = "%%\ns : 'a' | #[cfg(feature = \"with-goto\")] 'b' ;";
    for command in ["check", "table", "sets", "generate"] {
        let said = piped(&[command, "-", "-F", "with-got"], grammar).succeeded().stderr;
        assert!(
            said.contains("`with-got`") && said.contains("did you mean `with-goto`?"),
            "{said}"
        );
        assert_eq!(piped(&[command, "-", "-F", "WITH_GOTO"], grammar).succeeded().stderr, "");
    }
}

#[test]
#[ignore = "runs cargo"]
fn cargo_checks_every_target_with_the_features_of_the_package() {
    let user = Crate::new("check-targets", "2024");
    let manifest = "[features]\ndefault = [\"base\"]\nbase = [\"words\"]\nwords = []\nextra = []\n\
        [[example]]\nname = \"b\"\nrequired-features = [\"extra\"]\n";
    write(&user.0, "Cargo.toml", read(user.0.join("Cargo.toml")) + manifest);
    let build = "fn main() { _ = [\"examples/a.y\", \"examples/b.y\"].map(lrgen::build_or_exit); }";
    write(&user.0, "build.rs", build);
    write(&user.0, "src/lib.rs", "");
    let grammar = |value: &str| {
        format!(
            "#[cfg(feature = \"words\")] %token W r\"w\"\n%type <u8> s\n%%\n\
             s : W {{ {value} }} | #[cfg(feature = \"extra\")] \"more\" {{ 2 }} ;"
        )
    };
    for name in ["a", "b"] {
        let program = format!("lrgen_runtime::include_parser!({name});\nfn main() {{}}");
        write(&user.0, &format!("examples/{name}.rs"), program);
        write(&user.0, &format!("examples/{name}.y"), grammar("1"));
    }
    let lrgen = |arguments: &str| user.run(LRGEN, &Vec::from_iter(arguments.split(' ')));
    assert_eq!(lrgen("check examples/a.y --cargo").succeeded().stderr, "");
    assert!(lrgen("check examples/b.y --cargo").stderr.contains("its actions are not checked"));
    assert_eq!(lrgen("check examples/b.y --cargo -F extra").succeeded().stderr, "");
    assert!(!lrgen("inspect").succeeded().stdout.contains("\"more\""));
    assert!(lrgen("inspect -F extra").succeeded().stdout.contains("\"more\""));
    for command in ["inspect -F extar", "check examples/a.y --cargo -F extar"] {
        let refused = lrgen(command);
        assert!(
            refused.status == 2 && refused.stderr.contains("did you mean `extra`?"),
            "{refused:?}"
        );
    }

    // An editor does not send the byte-order mark of the file that rustc's error is about.
    let text = grammar("\"one\"").replace("#[cfg(feature = \"words\")] ", "");
    let path = write(&user.0, "examples/a.y", format!("\u{FEFF}{text}"));
    let result = lrgen("check examples/a.y --cargo").json();
    assert_eq!((&result["accepted"], &result["rustc"][0]["line"]), (&json!(false), &json!(4)));
    let mut client = Client::start(&mut user.command(LRGEN), &path, &text);
    client.tell("textDocument/didSave", json!({ "textDocument": { "uri": client.uri } }));
    assert_eq!(
        client.diagnostic("mismatched")["range"]["start"],
        json!({ "line": 3, "character": 8 })
    );
}
