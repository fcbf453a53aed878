//! The examples of the manual. Each page is followed from top to bottom in a crate of its own.
//!
//! | Block | What is done with it |
//! |---|---|
//! | any language and a path | It is written to that file. |
//! | `rust` | It is run as `src/main.rs`. |
//! | `toml` | It becomes the crate's dependencies, with this checkout for the git URL. |
//! | `console` | Each `$` command must print the lines after it. `console checkout` runs in the repository. |
//! | `sh`, `text` | Nothing: they install things, or are no code. |

use crate::user_crate::Crate;
use crate::{files, read, root, write};
use pretty_assertions::assert_eq;
use std::path::Path;

/// Builds the grammars of a page that shows no build script.
const BUILD_ALL: &str = r#"fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-changed=src");
    for entry in std::fs::read_dir("src")? {
        let path = entry?.path();
        if path.extension().is_some_and(|it| it == "y") {
            lrgen::build_or_exit(path);
        }
    }
    Ok(())
}"#;

fn pages() -> Vec<String> {
    [files("docs", ".md"), vec!["README.md".into(), "grammars/README.md".into()]].concat()
}

fn follow(page: &str) {
    let name = Path::new(page).file_stem().unwrap().to_str().unwrap().to_lowercase();
    let user = Crate::new(&format!("docs-{name}"), "2024").with_features(&["glr", "tree"]);
    write(&user.0, "build.rs", BUILD_ALL);
    write(&user.0, "src/main.rs", "fn main() {}");
    for block in read(page).split("\n```").skip(1).step_by(2) {
        let (info, body) = block.split_once('\n').unwrap();
        match info.split(' ').collect::<Vec<_>>()[..] {
            ["console"] => replay(&user, &user.0, body),
            ["console", "checkout"] => replay(&user, root(), body),
            [_, path] => _ = write(&user.0, path, format!("{body}\n")),
            ["rust"] => {
                write(&user.0, "src/main.rs", body);
                assert_eq!(user.cargo(&["run", "-q"]).succeeded().stderr, "", "{page}");
            }
            ["toml"] => {
                let local = |line: &str| {
                    let folder = root().join(line.split(' ').next().unwrap());
                    line.replace("git = \"URL\"", &format!("path = '{}'", folder.display())) + "\n"
                };
                let head = "[package]\nname = \"mine\"\nedition = \"2024\"\n[workspace]\n";
                write(
                    &user.0,
                    "Cargo.toml",
                    head.to_owned() + &body.lines().map(local).collect::<String>(),
                );
            }
            ["sh" | "text"] => {}
            _ => panic!("{page} has a block that no test runs: {info}"),
        }
    }
}

fn replay(user: &Crate, folder: &Path, session: &str) {
    for exchange in format!("\n{session}").split("\n$ ").skip(1) {
        let (command, expected) = exchange.split_once('\n').unwrap_or((exchange, ""));
        let script = format!("cd \"$1\"; tool=$2; lrgen() {{ \"$tool\" \"$@\"; }}; {command} 2>&1");
        let arguments =
            ["-c", &script, "sh", folder.to_str().unwrap(), env!("CARGO_BIN_EXE_lrgen")];
        assert_eq!(user.run("sh", &arguments).stdout.trim_end(), expected, "{command}");
    }
}

#[test]
#[ignore = "runs cargo"]
fn the_examples_work() {
    pages().iter().for_each(|page| follow(page));
}

#[test]
fn the_template_language_is_quoted_whole() {
    assert!(read("docs/lexers.md").contains(&read("grammars/template/template.y")));
}

#[test]
fn links_lead_somewhere() {
    let anchor = |heading: &str| -> String {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.chars().filter(|it| it.is_alphanumeric() || *it == '-').collect()
    };
    for page in pages() {
        for rest in read(&page).split("](").skip(1) {
            let link = rest.split(')').next().unwrap();
            let (file, fragment) = link.split_once('#').unwrap_or((link, ""));
            let page = root().join(&page);
            let target = if file.is_empty() { page } else { page.with_file_name(file) };
            assert!(target.exists(), "{link}");
            let is_there = |line: &str| line.starts_with('#') && anchor(line) == fragment;
            assert!(fragment.is_empty() || read(&target).lines().any(is_there), "{link}");
        }
    }
}
