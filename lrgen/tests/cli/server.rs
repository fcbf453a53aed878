//! The language server, from a small client.

use crate::client::Client;
use crate::user_crate::Crate;
use crate::{root, run, scratch, write};
use pretty_assertions::assert_eq;
use serde_json::{Value, json};
use std::io::Write;
use std::process::Command;

const SUMS: &str = "%token <u8> N r\"[0-9]\"\r\n%type <u8> sum\r\n%%\r\ntop : /* 😀 */ sum { f($sum, @sum, $1) } ;\r\n/// Adds up.\r\nsum : sum '+' N | N ;\r\n";

#[test]
fn names_under_crlf_and_beyond_the_bmp() {
    let mut client = Client::open("/a.y", SUMS);
    assert_eq!(
        client.at("definition", 3, 15)[0]["range"]["start"],
        json!({ "line": 5, "character": 0 })
    );
    assert_eq!(
        client.at("references", 5, 0)[1]["range"]["start"],
        json!({ "line": 3, "character": 15 })
    );
    let hover = client.at("hover", 3, 36)["contents"]["value"].as_str().unwrap().to_owned();
    for part in [
        "$1 is sum",
        "%type <u8> sum",
        "Adds up.",
        "FIRST:\n```yacc\nN\n",
        "example:\n```yacc\nN\n",
    ] {
        assert!(hover.contains(part), "{hover}");
    }
    let labels = |list: Value, key: &str| {
        Vec::from_iter(
            list.as_array().unwrap().iter().map(|it| it[key].as_str().unwrap().to_owned()),
        )
    };
    assert_eq!(labels(client.at("documentSymbol", 0, 0), "name"), ["N", "top", "sum"]);
    assert_eq!(labels(client.at("completion", 5, 7), "label"), ["N", "sum", "top"]);
    assert_eq!(labels(client.at("completion", 3, 24), "label"), ["sum"]);
    assert_eq!(
        client.at("semanticTokens/full", 0, 0)["data"].as_array().unwrap()[..10],
        [0, 0, 6, 0, 0, 0, 7, 4, 5, 0]
    );
    let edit = client.at("rename", 5, 1);
    client.apply(&edit);
    assert_eq!(client.text(), SUMS.replace("sum", "total").replace(" {", "  {"));
}

#[test]
fn quick_fixes_apply_the_hints() {
    for (text, word, added) in [
        ("%token N\n%%\ne : e '+' e | N ;", "two derivations", "%left '+'"),
        ("%token NUMBER\n%%\ne : NUMBR ;", "undefined", "e : NUMBER"),
        ("%token <u8> N\n%%\ne : '(' N ')' { $2 } ;", "has no type", "%type <u8> e"),
        (
            "%token <u8> N\n%type <u8> s\n%%\ns : t { $1 + 1 } ;\nt : N ;",
            "has no type",
            "%type <u8> t",
        ),
    ] {
        let mut client = Client::open("/a.y", text);
        let start = client.diagnostic(word)["range"]["start"].clone();
        let fixes = client.at(
            "codeAction",
            start["line"].as_u64().unwrap() as u32,
            start["character"].as_u64().unwrap() as u32,
        );
        client.apply(&fixes[0]["edit"]);
        assert!(client.text().contains(added), "{text}");
    }
}

#[test]
fn names_and_errors_follow_included_files() {
    let folder = scratch("lsp-include").canonicalize().unwrap();
    let (root_text, part_text) = (
        "%token N\n%include \"sub/b.y\"\n%%\ns : t | #[cfg(feature = \"x\")] t t ;",
        "%%\n\nt : N oops ;",
    );
    let (root, part) = (write(&folder, "a.y", root_text), write(&folder, "sub/b.y", part_text));
    let (root_uri, part_uri) = (format!("file://{root}"), format!("file://{part}"));
    let mut client = Client::open(&root, root_text);
    let published = client.wait_for(|it| it["params"]["uri"] == part_uri);
    assert_eq!(
        published["params"]["diagnostics"][0]["range"]["start"],
        json!({ "line": 2, "character": 6 })
    );
    let definition = &client.at("definition", 3, 4)[0];
    assert_eq!(
        (&definition["uri"], &definition["range"]["start"]["line"]),
        (&json!(part_uri), &json!(2))
    );
    assert_eq!(client.at("definition", 1, 12)[0]["uri"], part_uri);
    let changes = &client.at("rename", 3, 4)["changes"];
    assert_eq!([&root_uri, &part_uri].map(|it| changes[it].as_array().unwrap().len()), [3, 1]);

    // By itself, the included file is still read as part of its grammar.
    let mut client = Client::open(&part, part_text);
    assert_eq!(
        client.diagnostic("undefined")["range"]["start"],
        json!({ "line": 2, "character": 6 })
    );
    assert_eq!(client.at("definition", 2, 4)[0]["uri"], root_uri);
}

/// The text after the name at the first `marker` has become `name`, or `None` if that is refused.
fn renamed(path: &str, text: &str, marker: &str, name: &str) -> Option<String> {
    let mut client = Client::open(path, text);
    let position = json!({ "line": 0, "character": text.find(marker).unwrap() });
    let params =
        json!({ "textDocument": { "uri": client.uri }, "position": position, "newName": name });
    let answer = client.ask("textDocument/rename", params);
    let mut text = text.to_owned();
    for edit in answer["result"]["changes"][&client.uri].as_array()?.iter().rev() {
        let [start, end] =
            ["start", "end"].map(|it| edit["range"][it]["character"].as_u64().unwrap() as usize);
        text.replace_range(start..end, name);
    }
    Some(text)
}

#[test]
fn a_rename_reaches_every_use_or_is_refused() {
    for (text, old) in [
        (
            "%token <u8> N %type <Vec<X>> l(X) %% s : l(N) {} ; l(X) : X <X>(X) { vec![$1, $2] } ;",
            "X",
        ),
        ("%token N %type <u8> l(N) %% s : l(N) {} ; l(X) : X { 1 } ;", "N"),
        ("%token N %destructor { free($$); } N s %printer { } N %% s : N ;", "N"),
        ("%token A %% s : A | #[cfg(feature = \"x\")] U ; #[cfg(feature = \"x\")] U : A A ;", "U"),
    ] {
        assert_eq!(renamed("/a.y", text, old, "Item"), Some(text.replace(old, "Item")));
    }
    for (text, name) in [
        ("%% s : X | #[cfg(feature = \"x\")] u ; X : 'a' ; #[cfg(feature = \"x\")] u : 'b' ;", "u"),
        ("%% s : X('a', 'b') separated('a', ',') ; X(A, B) : A B ;", "separated"),
        ("%token <u8> N %% s : N[X] { f($X, $source) } ;", "source"),
        ("%token X %% s : X { f( ; t : X X ;", "Item"),
        ("%type <Vec<X>> a(X) b(X) %% s : a('a') b('b') ; a(X) : X ; b(X) : X ;", "Item"),
    ] {
        assert_eq!(renamed("/a.y", text, "X", name), None, "{text}");
    }
}

#[test]
fn a_rename_respects_the_files_on_disk() {
    let folder = scratch("lsp-disk").canonicalize().unwrap();
    let text = "%include \"t.y\" %% s : NUM ;";
    let (root, part) = (write(&folder, "a.y", text), write(&folder, "t.y", "%token NUM"));
    let mut client = Client::open(&root, text);
    assert_eq!(client.at("definition", 0, 23)[0]["range"]["start"]["line"], 0);
    write(&folder, "t.y", "// A new line.\n%token NUM");
    let changes = &client.at("rename", 0, 23)["changes"];
    assert_eq!(
        changes[format!("file://{part}")][0]["range"]["start"],
        json!({ "line": 1, "character": 7 })
    );

    write(&folder, "b.y", "%include \"t.y\" %% other : NUM NUM ;");
    assert_eq!(renamed(&root, text, "NUM", "INT"), None);
    assert!(renamed(&root, text, "s :", "top").is_some());
}

#[test]
fn nothing_ends_the_server() {
    let mut client = Client::open("/a.y", "%token A\n%%\ns : t ( ;\nt : A missing ;");
    client.diagnostic("undefined symbol `missing`");
    assert_eq!(client.at("definition", 3, 4)[0]["range"]["start"]["line"], 0);
    client.send("{ not json");
    client
        .server
        .stdin
        .as_ref()
        .unwrap()
        .write_all(b"\xFF\r\nContent-Length: 99999999999999\r\n\r\n")
        .unwrap();
    assert_eq!(client.ask("no/such", Value::Null)["error"]["code"], -32601);
    assert_eq!(client.ask("textDocument/hover", json!(7))["error"]["code"], -32602);
    // Each start of a grammar is a half-written one.
    for (end, _) in SUMS.char_indices() {
        client.change(vec![json!({ "text": SUMS[..end] })]);
        for method in [
            "hover",
            "completion",
            "semanticTokens/full",
            "documentSymbol",
            "formatting",
            "codeAction",
        ] {
            let position = json!({ "line": SUMS[..end].matches('\n').count(), "character": 900 });
            let params = json!({ "textDocument": { "uri": client.uri }, "position": position, "range": { "start": position, "end": position } });
            assert_eq!(
                client.ask(&format!("textDocument/{method}"), params)["error"],
                Value::Null,
                "{method} {end}"
            );
        }
    }
    client.ask("shutdown", Value::Null);
    client.send(r#"{ "method": "exit" }"#);
    assert!(client.server.wait().unwrap().success());
}

#[test]
#[ignore = "runs cargo"]
fn rustc_errors_have_their_place_in_the_grammar() {
    let user = Crate::new("check-cargo", "2024");
    let text = "%token <u8> N r\"[0-9]\"\n%type <u8> sum\n%%\nsum : N { $1 } | sum '+' N { $1 + $3.lenght() } ;\n";
    let path = write(&user.0, "src/a.y", text);
    write(&user.0, "build.rs", "fn main() { lrgen::build_or_exit(\"src/a.y\") }");
    write(&user.0, "src/main.rs", "lrgen_runtime::include_parser!(a);\nfn main() {}");
    let result = user.run(env!("CARGO_BIN_EXE_lrgen"), &["check", "--cargo"]);
    assert!(result.status == 1 && result.stderr.contains("--> src/a.y:4:38"), "{}", result.stderr);
    assert_eq!(result.json()["rustc"][0]["column"], 38);

    let mut client = Client::start(&mut user.command(env!("CARGO_BIN_EXE_lrgen")), &path, text);
    client.send(&json!({ "method": "textDocument/didSave", "params": { "textDocument": { "uri": client.uri } } }).to_string());
    assert_eq!(
        client.diagnostic("lenght")["range"]["start"],
        json!({ "line": 3, "character": 37 })
    );

    write(&user.0, "src/a.y", text.replace("$3.lenght()", ""));
    assert_eq!(
        user.run(env!("CARGO_BIN_EXE_lrgen"), &["check", "--cargo"]).json()["rustc"][0]["line"],
        4
    );
}

#[test]
#[ignore = "needs npm"]
fn the_extension_highlights_and_packages() {
    let folder = scratch("vscode");
    for entry in std::fs::read_dir(root().join("editors/vscode"))
        .unwrap()
        .flatten()
        .filter(|it| it.path().is_file())
    {
        std::fs::copy(entry.path(), folder.join(entry.file_name())).unwrap();
    }
    for arguments in [["run", "package"], ["run", "test"]] {
        run(Command::new("npm").args(arguments).current_dir(&folder), "").succeeded();
    }
    assert!(folder.join("lrgen-0.1.0.vsix").exists());
}
