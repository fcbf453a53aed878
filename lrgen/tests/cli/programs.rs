//! Each grammar in `programs/` is built with the program of its name, which must run without a warning.

use crate::user_crate::Crate;
use crate::{files, lrgen, piped, read, write};

#[test]
#[ignore = "runs cargo"]
fn each_program_builds_and_runs() {
    let (user, mut names) = (Crate::new("programs", "2024"), Vec::new());
    for path in files("lrgen/tests/cli/programs", ".y") {
        let name = path.rsplit('/').next().unwrap().trim_end_matches(".y").to_owned();
        write(
            &user.0,
            &format!("src/bin/{name}/g.rs"),
            lrgen(&["generate", &path]).succeeded().stdout,
        );
        write(&user.0, &format!("src/bin/{name}/main.rs"), read(path.replace(".y", ".txt")));
        names.push(name);
    }
    assert_eq!(user.cargo(&["build", "--quiet", "--keep-going"]).succeeded().stderr, "");
    for name in names {
        user.cargo(&["run", "--quiet", "--bin", &name]).succeeded();
    }
}

#[test]
#[ignore = "runs cargo"]
fn without_the_feature_logos_a_parser_has_all_its_entry_points() {
    let grammar = "%token <u8> N r\"[0-9]+\"\n%skip r\"/\\*\" until(\"*/\")\n%define api.prefix-parser\n\
                   %type <u8> s\n%%\ns : N ;";
    let user = Crate::new("no-logos", "2024").with_grammars(&[("g", grammar)]);
    let manifest = read(user.0.join("Cargo.toml"));
    let lines = manifest.lines().filter(|line| !line.starts_with("logos"));
    let manifest = Vec::from_iter(lines)
        .join("\n")
        .replace("/lrgen-runtime'", "/lrgen-runtime', default-features = false");
    write(&user.0, "Cargo.toml", manifest);
    let main = "lrgen_runtime::include_parser!(g);\nfn main() {
        assert_eq!(g::parse(\"/**/1\").unwrap() + g::parse_prefix(\"2+\").unwrap().0, 3);
        assert_eq!((g::parse_recovering(\"4!\").value, g::tokenize(\"5/**/6\").count()), (Some(4), 2));\n}";
    write(&user.0, "src/main.rs", main);
    assert_eq!(user.cargo(&["run", "--quiet"]).succeeded().stderr, "");
    assert!(!user.cargo(&["tree"]).succeeded().stdout.contains(" logos v"));
}

#[test]
fn a_grammar_in_c_may_use_the_names_of_lrgens_variables() {
    for variable in [
        "api.input {FILE*}",
        "lex.start {x y}",
        "lr.lookahead many",
        "api.token.filter {f}",
        "api.inputs 1",
    ] {
        let grammar =
            format!("%define {variable}\n%union {{ int n; }}\n%%\ns : 'a' {{ puts(\"a\"); }} ;");
        piped(&["table", "-"], grammar).succeeded();
    }
}

/// Bison reads two rules in each of these.
#[test]
fn a_backslash_continues_a_comment_in_c() {
    for action in ["// c \\\n } \n", "// c \\ \r\n } \\\n } \n", "/\\\n* } *\\\n/"] {
        for head in ["", "%union { int n; }\n"] {
            let grammar = format!("{head}%%\ns: 'a' {{ {action} }} | 'b';");
            assert_eq!(
                piped(&["check", "-"], &grammar).succeeded().json()["rules"],
                2,
                "{grammar}"
            );
        }
    }
}
