//! Crates of a user's, outside the workspace, built by cargo.

use crate::{Outcome, read, root, run, scratch, write};
use std::path::{Path, PathBuf};
use std::process::Command;

pub struct Crate(pub PathBuf);

impl Crate {
    pub fn new(name: &str, edition: &str) -> Self {
        let (folder, root) = (scratch(name), root().display());
        let manifest = format!(
            "[package]\nname = \"{name}\"\nedition = \"{edition}\"\n[workspace]\n\
             [dependencies]\nlrgen-runtime = {{ path = '{root}/lrgen-runtime' }}\n\
             logos = {{ version = \"0.16\", default-features = false, features = [\"export_derive\"] }}\n\
             [build-dependencies]\nlrgen = {{ path = '{root}/lrgen' }}\nanyhow = \"1\"\n"
        );
        write(&folder, "Cargo.toml", manifest);
        write(&folder, "Cargo.lock", read("Cargo.lock"));
        Self(folder)
    }

    /// Turns on features of the runtime.
    pub fn with_features(self, features: &[&str]) -> Self {
        let manifest = read(self.0.join("Cargo.toml"));
        write(
            &self.0,
            "Cargo.toml",
            manifest
                .replace("/lrgen-runtime'", &format!("/lrgen-runtime', features = {features:?}")),
        );
        self
    }

    pub fn with_grammars(self, grammars: &[(&str, &str)]) -> Self {
        let calls: String = grammars
            .iter()
            .map(|(name, _)| format!("lrgen::build(\"src/{name}.y\")?;\n"))
            .collect();
        write(
            &self.0,
            "build.rs",
            format!("fn main() -> anyhow::Result<()> {{\n{calls}Ok(())\n}}\n"),
        );
        grammars.iter().for_each(|(name, text)| _ = write(&self.0, &format!("src/{name}.y"), text));
        self
    }

    /// Writes `src/NAME.rs` for `grammar`, with an `%expect` for its conflicts. Returns `false` if it is
    /// refused all the same, or `is_wanted` does not hold of what `lrgen check` counts.
    pub fn generate_expecting(
        &self,
        name: &str,
        grammar: &str,
        is_wanted: impl Fn(&serde_json::Value) -> bool,
    ) -> bool {
        let counts = crate::piped(&["check", "-", "--no-explain"], grammar).json();
        if counts["states"].is_null() || !is_wanted(&counts) {
            return false;
        }
        let head =
            format!("%expect {}\n%expect-rr {}\n", counts["shift_reduce"], counts["reduce_reduce"]);
        let path = write(&self.0, &format!("src/{name}.y"), head + grammar);
        crate::lrgen(&["generate", &path, "-o", &path.replace(".y", ".rs")]).status == 0
    }

    pub fn command(&self, program: &str) -> Command {
        let target = Path::new(env!("CARGO_TARGET_TMPDIR")).join("user-target");
        let mut command = Command::new(program);
        command
            .current_dir(&self.0)
            .env("CARGO_TARGET_DIR", target)
            .env("CARGO_TERM_COLOR", "never");
        command
    }

    pub fn run(&self, program: &str, arguments: &[&str]) -> Outcome {
        run(self.command(program).args(arguments), "")
    }

    pub fn cargo(&self, arguments: &[&str]) -> Outcome {
        self.run(env!("CARGO"), arguments)
    }
}

#[test]
#[ignore = "runs cargo"]
fn generated_code_is_no_std_safe_and_pedantic() {
    let converted = crate::lrgen(&["convert", "grammars/dialect/c-actions.y"]).stdout;
    let (calc, names) = (read("example-calc/src/calc.y"), read("tests/grammars/names.y"));
    let tables = format!("%define parse.backend tables\n{calc}");
    for edition in ["2021", "2024"] {
        let user = Crate::new(&format!("pedantic{edition}"), edition);
        let user = user.with_grammars(&[
            ("calc", &calc),
            ("tables", &tables),
            ("names", &names),
            ("from-c", &converted),
        ]);
        let library = "//! A library.\n#![no_std]\n#![forbid(unsafe_code)]\n#![warn(missing_docs, unused)]\n\
            lrgen_runtime::include_parser!(#[doc = \"Public.\"] pub calc);\nlrgen_runtime::include_parser!(tables);\n\
            lrgen_runtime::include_parser!(#[doc = \"Public.\"] pub names);\nlrgen_runtime::include_parser!(from_c, \"from-c.rs\");\n";
        write(&user.0, "src/lib.rs", library);
        user.cargo(&["clippy", "--", "-D", "warnings", "-D", "clippy::pedantic"]).succeeded();
    }
}

#[test]
#[ignore = "runs cargo"]
fn rustc_and_clippy_point_into_the_grammar() {
    let grammar = |action: &str| {
        format!("%token <u8> N r\"[0-9]\"\n%type <u8> e\n%%\ne: N {{\n    {action}\n}};\n")
    };
    let user = Crate::new("pointing", "2024")
        .with_grammars(&[("g", &grammar("let unused = 1; $1 as u8"))]);
    write(
        &user.0,
        "src/main.rs",
        "lrgen_runtime::include_parser!(g);\nfn main() { g::parse(\"1\").unwrap(); }",
    );
    let said = user.cargo(&["clippy"]).succeeded().stderr;
    assert!(
        said.contains("unused variable: `unused`")
            && said.contains("unnecessary_cast")
            && said.contains("// g.y:5"),
        "{said}"
    );

    for action in
        ["$1.no_such_method()".to_owned(), format!("let _ = \"{}\" + $1; $1", "x".repeat(200))]
    {
        write(&user.0, "src/g.y", grammar(&action));
        let failed = user.cargo(&["check"]);
        assert!(failed.status != 0 && failed.stderr.contains("g.y:5"), "{}", failed.stderr);
    }
    let shown =
        user.run(env!("CARGO_BIN_EXE_lrgen"), &["inspect", "-p", "pointing"]).succeeded().stdout;
    assert!(shown.contains("// Generated by lrgen") && shown.contains("xxxxx"));
}

#[test]
#[ignore = "runs cargo"]
fn the_build_script_reruns_warns_and_fails_well() {
    let user = Crate::new("script", "2024")
        .with_grammars(&[("g", "%% s: 'a';\nidle: \"\\ncargo::error=injected\";")]);
    write(&user.0, "src/main.rs", "lrgen_runtime::include_parser!(g);\nfn main() {}");
    let said = user.cargo(&["check"]).succeeded().stderr;
    assert!(
        said.contains("warning: script@0.0.0: `idle` is unreachable")
            && said.contains("src/g.y:2:1"),
        "{said}"
    );

    let reruns = || user.cargo(&["check", "--verbose"]).stderr.contains("/build-script-build`");
    write(&user.0, "src/other.txt", "");
    assert!(!reruns());
    write(&user.0, "src/g.y", "%% s: 'b';");
    assert!(reruns());

    write(&user.0, "src/g.y", "%% s: t;");
    let returned = user.cargo(&["check"]).stderr;
    write(&user.0, "build.rs", "fn main() { lrgen::build(\"src/g.y\").unwrap() }");
    for said in [returned, user.cargo(&["check"]).stderr] {
        assert!(said.contains("\n  error: undefined symbol `t`\n   --> src/g.y:1:7\n"), "{said}");
    }
}

#[test]
#[ignore = "runs cargo"]
fn a_build_script_can_fail_without_a_backtrace() {
    let user = Crate::new("exiting", "2024").with_grammars(&[("g", "%% s: t;")]);
    write(&user.0, "src/main.rs", "fn main() {}");
    write(&user.0, "build.rs", "fn main() { lrgen::build_or_exit(\"src/g.y\") }");
    let failed = user.run("env", &["RUST_BACKTRACE=1", env!("CARGO"), "check"]);
    assert!(
        failed.status != 0 && failed.stderr.contains("error: undefined symbol `t`"),
        "{failed:?}"
    );
    assert!(!failed.stderr.contains("acktrace:"), "{failed:?}");
}

#[test]
#[ignore = "runs cargo"]
fn a_file_in_a_folder_of_the_users_is_watched_and_not_shared() {
    let user = Crate::new("own-folder", "2024")
        .with_grammars(&[("g", "%% s: 'a';"), ("other/g", "%% s: 'b';")]);
    let build = |folder: &str, grammar: &str| {
        format!("lrgen::Builder::new().out_dir({folder:?}).build_or_exit({grammar:?});")
    };
    write(&user.0, "src/main.rs", "#[path = \"gen/g.rs\"] mod g;\nfn main() {}");
    write(&user.0, "build.rs", format!("fn main() {{ {} }}", build("src/gen", "src/g.y")));
    let reruns =
        || user.cargo(&["check", "--verbose"]).succeeded().stderr.contains("/build-script-build`");
    assert!(reruns() && !reruns());
    std::fs::remove_dir_all(user.0.join("src/gen")).unwrap();
    assert!(reruns() && !reruns());

    write(
        &user.0,
        "build.rs",
        format!(
            "fn main() {{ {} {} }}",
            build("src/new", "src/g.y"),
            build("./src/../src/new", "src/other/g.y")
        ),
    );
    assert!(user.cargo(&["check"]).stderr.contains("it holds the parser for `src/g.y` already"));
}

#[test]
#[ignore = "runs cargo"]
fn tokens_with_parameters_get_their_values_and_logos_keeps_its_features() {
    let generic = "%generics {'arena, T: core::str::FromStr<Err: core::fmt::Display>}\n%token <T> N r\"[0-9]+\"\n\
        %token <Option<&'arena str>> O r\"o\" { None }\n%token <&'input str> W r\"(\\(?&mut)\"\n%skip r\" \"\n\
        %type <(T, &'input str)> s\n%%\ns : N O W { ($1, $3) } ;";
    let user = Crate::new("parameters", "2024").with_grammars(&[("g", generic)]);
    let main = r#"lrgen_runtime::include_parser!(g);
        fn main() {
            assert_eq!(g::parse::<i32>("12 o (&mut").unwrap(), (12, "(&mut"));
            let error = g::parse::<u8>(" 300 o &mut").unwrap_err();
            assert_eq!((error.span(), error.kind()), (1..4, lrgen_runtime::ErrorKind::Lexical));
            assert_eq!(unsafe { logos::Source::slice_unchecked("ab", 1..2) }, "b");
        }"#;
    write(&user.0, "src/main.rs", main);
    assert_eq!(user.cargo(&["run", "-q"]).succeeded().stderr, "");
}

#[test]
#[ignore = "runs cargo"]
fn a_missing_feature_and_a_lexer_with_state_are_refused_with_the_reason() {
    let grammar = "%lexer crate::Token\n%define api.tree\n%token A\n%% s: A;";
    let user = Crate::new("refused", "2024")
        .with_grammars(&[("g", grammar), ("h", "%glr-parser %% s: 'a';")]);
    let program = "#[derive(logos::Logos)] #[logos(extras = u8)] enum Token { #[token(\"a\")] A }\nfn main() {}\n";
    write(&user.0, "src/main.rs", format!("{program}lrgen_runtime::include_parser!(g);"));
    assert!(user.cargo(&["check"]).stderr.contains("`%define api.tree` needs the feature `tree`"));
    assert!(
        user.cargo(&["check", "--features", "lrgen-runtime/tree"])
            .stderr
            .contains("needs a lexer without state")
    );
    write(&user.0, "src/main.rs", format!("{program}lrgen_runtime::include_parser!(h);"));
    assert!(user.cargo(&["check"]).stderr.contains("`%glr-parser` needs the feature `glr`"));
}

#[test]
#[ignore = "runs cargo"]
fn the_command_lexes_as_the_generated_lexer_does() {
    let grammar = r#"%token IF "if" DOTS "..." SELECT "ab" NAME r"[a-fi]+" FLOAT r"[0-9]+\.[0-9]+(e[0-9]+)?"
        %token HEX r"[0-9a-f]+" QUOTED r"'[^'\n]*'" GREEK r"\p{Greek}+" OTHER r"[^ \n]"
        %ignore-case SELECT
        %skip r"[ \n]+" r"--[^\n]*"
        %%
        s : %empty | s IF | s DOTS | s SELECT | s NAME | s FLOAT | s HEX | s QUOTED | s GREEK | s OTHER ;"#;
    let pieces = ["if", "a", "b", "B", "e", "1", ".", "..", "'", "-", "λ", "é", " ", "\n"];
    let mut random = fastrand::Rng::with_seed(1);
    let text: String = (0..3000).map(|_| random.choice(pieces).unwrap()).collect();
    let user = Crate::new("lexing", "2024").with_grammars(&[("words", grammar)]);
    let input = write(&user.0, "src/input.txt", text);
    let main = r#"lrgen_runtime::include_parser!(words);
        fn main() { words::tokenize(include_str!("input.txt")).for_each(|it| println!("{:?}", it.0.unwrap())) }"#;
    write(&user.0, "src/main.rs", main);
    let generated = user.cargo(&["run", "-q"]).succeeded().stdout;

    let trace = crate::piped(&["parse", "-", &input, "--trace"], grammar).succeeded().rows();
    let shifts = trace.iter().filter(|row| row["action"].starts_with('s'));
    let shifted: Vec<_> = shifts.map(|row| row["input"].split(' ').next().unwrap()).collect();
    assert!(shifted.len() > 1000);
    assert_eq!(shifted, generated.lines().collect::<Vec<_>>());
}
