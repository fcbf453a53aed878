//! The language server with editors as they are: their spellings, their abilities, and Neovim itself.

use crate::client::Client;
use crate::{command, lrgen, root, run, scratch, write};
use pretty_assertions::assert_eq;
use serde_json::{Value, json};
use std::process::Command;

#[test]
fn positions_in_a_closed_file_do_not_count_its_byte_order_mark() {
    let folder = scratch("lsp-mark").canonicalize().unwrap();
    let text = "%include \"t.y\"\n%% e : NUM ;";
    let path = write(&folder, "a.y", text);
    let part = write(&folder, "t.y", "\u{FEFF}%token NUM r\"[0-9]+\"\n");
    let range =
        json!({ "start": { "line": 0, "character": 7 }, "end": { "line": 0, "character": 10 } });
    let mut client = Client::open(&path, text);
    assert_eq!(client.at("rename", 1, 8)["changes"][format!("file://{part}")][0]["range"], range);
    assert_eq!(client.at("definition", 1, 8)[0]["range"], range);
    // A client that sends the mark counts it.
    let mut client = Client::open(&part, "\u{FEFF}%token NUM r\"[0-9]+\"\n");
    assert_eq!(client.at("prepareRename", 0, 9)["start"]["character"], 8);
}

#[test]
fn a_uri_is_taken_as_the_client_spells_it() {
    let top = scratch("lsp-uri").canonicalize().unwrap();
    for (name, spelt) in [("[a]^|", "[a]^|"), ("é b", "é b"), ("é c", "%c3%A9%20c"), ("5%", "5%")]
    {
        let text = "%include \"t.y\"\n%% e : NUM oops ;";
        write(&top.join(name), "t.y", "\n%token NUM");
        let mut client = Client::open(&format!("{}/{spelt}/a.y", top.display()), text);
        let published = client.wait_for(|it| it["method"] == "textDocument/publishDiagnostics");
        assert_eq!(published["params"]["uri"], client.uri);
        assert_eq!(client.at("definition", 1, 8)[0]["range"]["start"]["line"], 1, "{name}");
    }
}

#[test]
fn the_server_keeps_to_the_protocol() {
    let mut client = Client::spawn(&mut command(), "/a.y");
    for method in ["textDocument/hover", "shutdown"] {
        assert_eq!(client.ask(method, json!({}))["error"]["code"], -32002);
    }
    let formats =
        json!({ "textDocument": { "hover": { "contentFormat": ["plaintext", "markdown"] } } });
    client.initialize(formats, "%token NUMBER\n%%\ne : NUMBR ;");
    assert_eq!(
        client.at("hover", 0, 8)["contents"],
        json!({ "kind": "plaintext", "value": "%token NUMBER\n" })
    );

    let range = client.diagnostic("undefined")["range"].clone();
    for (only, count) in
        [(json!(["refactor", "source"]), 0), (json!(["quickfix"]), 1), (Value::Null, 1)]
    {
        let params = json!({ "textDocument": { "uri": client.uri }, "range": range, "context": { "only": only } });
        let actions = client.ask("textDocument/codeAction", params);
        assert_eq!(actions["result"].as_array().unwrap().len(), count, "{only}");
    }
    client.tell("textDocument/didOpen", json!({ "textDocument": {} }));
    let logged = client.wait_for(|it| it["method"] == "window/logMessage");
    assert!(logged["params"]["message"].as_str().unwrap().contains("didOpen"));
}

#[test]
fn a_closed_file_is_followed_on_disk() {
    let folder = scratch("lsp-watch").canonicalize().unwrap();
    let text = "%include \"t.inc\"\n%% e : NUM ;";
    let path = write(&folder, "a.y", text);
    let part = write(&folder, "t.inc", "%token NUM");
    let mut client = Client::spawn(&mut command(), &path);
    client.initialize(
        json!({ "workspace": { "didChangeWatchedFiles": { "dynamicRegistration": true } } }),
        text,
    );
    for pattern in ["**/*.y", "**/*.inc"] {
        let request = client.wait_for(|it| it["method"] == "client/registerCapability");
        let options = &request["params"]["registrations"][0]["registerOptions"];
        assert_eq!(options["watchers"][0]["globPattern"], pattern);
    }
    write(&folder, "t.inc", "%token INT");
    let change = json!({ "uri": format!("file://{part}"), "type": 2 });
    client.tell("workspace/didChangeWatchedFiles", json!({ "changes": [change] }));
    client.diagnostic("undefined symbol `NUM`");

    // An answer is right even if nobody has told the server.
    write(&folder, "t.inc", "\n\n%token NUM");
    assert_eq!(client.at("definition", 1, 8)[0]["range"]["start"]["line"], 2);
}

#[test]
fn the_quick_fix_for_conflicts_makes_the_edits_of_the_command() {
    let text = "%token N\r\n%left '+'\r\n%%\r\ne : N | e '<' e | e '+' e | e '-' e | e '*' e | '-' e ;\r\n";
    let path = write(&scratch("lsp-plan"), "a.y", text);
    let planned = lrgen(&["check", &path]).json()["edits"].clone();
    let mut client = Client::open(&path, text);
    let summary = client.diagnostic("to settle by precedence");
    let fixes = client.at("codeAction", 0, 3);
    assert_eq!((&fixes[0]["diagnostics"][0], &fixes), (&summary, &client.at("codeAction", 3, 9)));
    let offset = |position: &Value| {
        let lines = text.split_inclusive('\n').take(position["line"].as_u64().unwrap() as usize);
        lines.map(str::len).sum::<usize>() + position["character"].as_u64().unwrap() as usize
    };
    let edits = fixes[0]["edit"]["changes"][&client.uri].as_array().unwrap().iter().map(|edit| {
        let [start, end] = ["start", "end"].map(|it| offset(&edit["range"][it]));
        json!({ "file": path, "start": start, "end": end, "text": edit["newText"] })
    });
    assert_eq!(edits.collect::<Value>(), planned);
}

/// What `script` writes in a Neovim that has the plugin, and has opened `grammar`.
fn in_neovim(name: &str, grammar: &str, script: &str) -> String {
    let folder = scratch(name);
    let (grammar, script) = (write(&folder, "a.y", grammar), write(&folder, "test.lua", script));
    let tools = std::path::Path::new(env!("CARGO_BIN_EXE_lrgen")).parent().unwrap().display();
    let mut neovim = Command::new("nvim");
    neovim.env("PATH", format!("{tools}:{}", std::env::var("PATH").unwrap()));
    neovim.env("XDG_CACHE_HOME", &folder).env("XDG_STATE_HOME", &folder);
    neovim
        .args(["--headless", "-n", "-i", "NONE", "-u"])
        .arg(root().join("editors/neovim/lrgen.lua"));
    neovim.args([&grammar, "-c", &format!("luafile {script}"), "-c", "qa!"]);
    let outcome = run(&mut neovim, "").succeeded();
    assert!(!outcome.stderr.contains("deprecated"), "{}", outcome.stderr);
    outcome.stdout
}

#[test]
#[ignore = "needs Neovim"]
fn neovim_shows_a_conflict_and_renames() {
    let script = r#"
        vim.wait(60000, function() return #vim.diagnostic.get(0) > 0 end)
        io.write(vim.inspect(vim.diagnostic.get(0)))
        vim.fn.search("e :")
        vim.lsp.buf.rename("sum")
        vim.wait(60000, function() return vim.fn.getline(3):find("sum") end)
        io.write(vim.fn.getline(3))"#;
    let said = in_neovim("neovim", "%token N\n%%\n/* 😀 */ e : e '+' e | N ;\n", script);
    assert!(
        said.contains("two derivations") && said.ends_with("/* 😀 */ sum : sum '+' sum | N ;"),
        "{said}"
    );
}

#[test]
#[ignore = "needs Neovim"]
fn neovim_starts_one_server_for_any_grammar_and_again_once_it_has_stopped() {
    let script = r#"
        local clients = vim.lsp.get_clients or vim.lsp.get_active_clients
        local function show()
            vim.wait(20000, function() return #vim.diagnostic.get(0) > 0 end)
            io.write(#clients(), " ", #vim.diagnostic.get(0), "\n")
        end
        show()
        vim.cmd("edit")
        show()
        vim.loop.kill(vim.api.nvim_get_proc_children(vim.fn.getpid())[1], "sigterm")
        vim.wait(20000, function() return #clients() == 0 end)
        vim.diagnostic.reset()
        vim.cmd("edit")
        show()"#;
    let grammar = "#[cfg(feature = \"x\")]\n%token X\n%%\ne : UNDEFINED ;\n";
    assert_eq!(in_neovim("neovim-again", grammar, script), "1 1\n".repeat(3));
}
