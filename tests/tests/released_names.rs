//! Each name that the runtime's `__private` keeps for released formats is named by a parser in
//! `released/`. To change or remove it then breaks a test.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

/// No release writes these. They serve the generator and the command.
const NEVER_WRITTEN: &str = "
    Action Address Advanced END ERROR EntryId Err Forest Graph Index MAIN MAX_ENTRIES MAX_IMPLIED MAX_RULES
    MAX_STATES NonterminalId Scanner Shape expected_terminals first_token interpret never_ends place_of printable_bytes render
    too_many_readings unexpected_in";

/// These belong to the format that is not yet released. Its release adds parsers that name them.
const UNRELEASED: &str = "
    Captures Edge Extras Found FunctionReader Iterable Keyword Keywords Lexer NONE NO_MATCH Patterns SKIPPED Same
    Skips Table UNREAD blanks finish_list pause_on start_list value implied put_all_away
    Text after_character after_run complete edge ended lex_plain lex_scanned lexeme plain_tokens public
    public_methods scanned_tokens spelt stuck undecided with_logos";

/// Parsers name these only through `tokens_of!`.
const BEHIND_MACROS: &str = "LexerOf lexing";

#[test]
fn each_export_is_named_by_a_stored_parser() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut named = BTreeSet::new();
    for parser in parsers(&root.join("released")) {
        named.extend(names_in_parser(&code(&parser)));
    }
    let exports = exports(&root.join("../lrgen-runtime/src"));
    let unnamed: BTreeSet<&str> = exports.difference(&named).map(String::as_str).collect();
    let listed =
        BTreeSet::from_iter([NEVER_WRITTEN, UNRELEASED, BEHIND_MACROS].into_iter().flat_map(words));
    let missing = Vec::from_iter(unnamed.difference(&listed));
    assert!(missing.is_empty(), "store a parser that names these, or list them: {missing:?}");
    let needless = Vec::from_iter(listed.difference(&unnamed));
    assert!(needless.is_empty(), "these are named or no longer exported: {needless:?}");
}

fn parsers(folder: &Path) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            found.extend(parsers(&path));
        } else if path.extension().is_some_and(|it| it == "rs") {
            found.push(path);
        }
    }
    found
}

/// The text of a file without its line comments, in which a name is no use.
fn code(file: &Path) -> String {
    let text = std::fs::read_to_string(file).unwrap();
    text.lines().flat_map(|line| [line.split("//").next().unwrap(), "\n"]).collect()
}

fn words(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    text.split(|it: char| !it.is_alphanumeric() && it != '_').filter(|it| !it.is_empty())
}

/// What follows `lr::`, and each word of the modules that import from `__private`.
fn names_in_parser(code: &str) -> Vec<String> {
    let (mut names, mut imports) = (Vec::new(), false);
    for line in code.lines() {
        let is_import = line.trim_start().starts_with("use ");
        let is_inner = line.starts_with(' ');
        imports =
            line != "}" && (imports || (is_inner && is_import && line.contains("__private::")));
        if imports || (is_import && line.contains("lr::")) {
            names.extend(words(line));
        } else {
            names.extend(line.split("lr::").skip(1).filter_map(|it| words(it).next()));
        }
    }
    names.into_iter().map(str::to_owned).collect()
}

/// The names in `__private` and in the modules inside it.
fn exports(source: &Path) -> BTreeSet<String> {
    let root = code(&source.join("lib.rs"));
    let (_, module) = root.split_once("pub mod __private {").unwrap();
    let (module, _) = module.split_once("\n}").unwrap();
    let mut names = BTreeSet::from_iter(module.lines().filter_map(|it| declared(it.trim_start())));
    for import in module.split("pub use ").skip(1).map(|it| it.split(';').next().unwrap()) {
        if let Some(path) = import.strip_suffix("::*") {
            let path = source.join(path.trim_start_matches("crate::").replace("::", "/"));
            let file = if path.is_dir() { path.join("mod.rs") } else { path.with_extension("rs") };
            names.extend(code(&file).lines().filter_map(declared));
        } else {
            let last_words = import.split(',').filter_map(|it| words(it).next_back());
            names.extend(last_words.filter(|&it| it != "_").map(str::to_owned));
        }
    }
    names
}

/// The name of the public item that `line` starts.
fn declared(line: &str) -> Option<String> {
    const KEYWORDS: [&str; 8] = ["const", "enum", "fn", "mod", "static", "struct", "trait", "type"];
    let item = line.strip_prefix("pub ").filter(|it| !it.starts_with("use "))?;
    words(item).find(|it| !KEYWORDS.contains(it)).map(str::to_owned)
}
