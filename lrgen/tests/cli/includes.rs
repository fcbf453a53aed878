//! `%include` and `#[cfg]`.

use crate::user_crate::Crate;
use crate::{lrgen, piped, read, scratch, write};
use pretty_assertions::assert_eq;

#[test]
fn included_files_give_the_table_of_one_file() {
    let folder = scratch("include");
    let root = write(
        &folder,
        "a.y",
        "%include \"parts/tokens.y\"\n%left '+'\n%include \"parts/expr.y\"\n%%\ntop : expr ';' ;",
    );
    write(&folder, "parts/tokens.y", "\u{FEFF}%token <u8> N r\"[0-9]\"\r\n");
    write(
        &folder,
        "parts/expr.y",
        "%include \"../parts/tokens.y\"\n%left '*'\n%%\nexpr : expr '+' expr\n| expr '*' expr | N { f($1); } ;\n%%\nfn f(_: u8) {}",
    );
    let whole = "%token <u8> N r\"[0-9]\"\n%left '+'\n%left '*'\n%%\ntop : expr ';' ;\nexpr : expr '+' expr | expr '*' expr | N ;";
    assert_eq!(lrgen(&["table", &root]).succeeded().stdout, piped(&["table", "-"], whole).stdout);
    let code = lrgen(&["generate", &root]).succeeded().stdout;
    assert!(
        code.contains("f(n); // parts/expr.y:5")
            && code.contains("fn f(_: u8) {} // parts/expr.y:7"),
        "{code}"
    );
    assert!(!code.contains(folder.to_str().unwrap()));

    let tokens = folder.join("parts/tokens.y");
    assert_eq!(lrgen(&["generate", &root, "-o", tokens.to_str().unwrap()]).status, 2);
    lrgen(&["fmt", tokens.to_str().unwrap()]).succeeded();
}

#[test]
fn errors_name_their_file_and_line() {
    let folder = scratch("include-errors");
    let root = write(&folder, "a.y", "%token <u8> N\n%include \"b.y\"\n%%\ns : t ;");
    for (included, parts) in [
        (None, &["cannot include `b.y`", "a.y:2:10"][..]),
        (Some("\n%include \"a.y\""), &["`a.y` includes itself", "b.y:2:10", "a.y -> b.y -> a.y"]),
        (Some("%include \".\""), &["it is not a file", "b.y:1:10"]),
        (
            Some("%%\n\nt : missing ;"),
            &["undefined symbol `missing`", "b.y:3:5", "3 | t : missing ;"],
        ),
        (Some("%%\nt : N { unclosed"), &["never closed", "b.y:2:7"]),
        (Some("\n\n%token <i8> N\n%%\nt : N ;"), &["b.y:3:8", "a.y:1:8"]),
        (Some(""), &["undefined symbol `t`", "a.y:4:5"]),
    ] {
        included.map(|text| write(&folder, "b.y", text));
        let outcome = lrgen(&["check", &root]);
        assert!(
            outcome.status == 1 && parts.iter().all(|it| outcome.stderr.contains(it)),
            "{}",
            outcome.stderr
        );
    }
}

const DIALECTS: &str = r#"%token N
#[cfg(feature = "with-goto")]
%token GOTO
%%
s : N
  | #[cfg(feature = "with-goto")] GOTO N
  #[cfg(all(feature = "with-goto", not(feature = "old")))]
  | label (N | #[cfg(any())] '?')
  | #[cfg(any(feature = "old", feature = "older",))] #[cfg(all())] '!'
  ;
#[cfg(all(feature = "with-goto", not(feature = "old")))]
label : ':' ;
"#;

#[test]
fn features_choose_the_rules() {
    for (features, plain) in [
        ("", "%token N %% s : N ;"),
        ("with-goto", "%token N GOTO %% s : N | GOTO N | label (N) ; label : ':' ;"),
        ("old,with-goto", "%token N GOTO %% s : N | GOTO N | '!' ;"),
        ("unknown older", "%token N %% s : N | '!' ;"),
    ] {
        let table = piped(&["table", "-", "--features", features], DIALECTS).succeeded().stdout;
        assert_eq!(table, piped(&["table", "-"], plain).stdout, "{features}");
    }
    assert_eq!(piped(&["fmt", "-"], DIALECTS).succeeded().stdout, DIALECTS);
}

#[test]
fn a_name_under_another_feature_is_reported_as_such() {
    let folder = scratch("include-features");
    write(&folder, "b.y", "%%\nextra : 'x' ;");
    let cfg = "#[cfg(feature = \"x\")]";
    for text in [
        format!("{cfg} %token A\n%%\ns : A ;"),
        format!("%%\ns : a ;\n{cfg} a : 'a' ;"),
        format!("%%\ns : a ;\na : {cfg} 'a' ;"),
        format!("%%\ns : a('a') ;\n{cfg} a(X) : X ;"),
        format!("%start a\n%%\ns : 'a' ;\n{cfg} a : s ;"),
        format!("{cfg} %token A r\"a\"\n%token B r\"b\"\n%left A\n%%\ns : s A s | B ;"),
        format!("{cfg} %include \"b.y\"\n%%\ns : extra ;"),
    ] {
        let path = write(&folder, "a.y", &text);
        let outcome = lrgen(&["check", &path]);
        assert!(
            outcome.status == 1 && outcome.stderr.contains(&format!("exists only under `{cfg}`")),
            "{}",
            outcome.stderr
        );
        lrgen(&["check", &path, "-F", "x"]).succeeded();
    }
}

#[test]
#[ignore = "runs cargo"]
fn cargo_follows_the_features_and_each_file() {
    let grammar = "%include \"more/b.y\"\n%type <u8> s\n%%\ns : t | #[cfg(feature = \"two-way\")] 'x' { 2 } ;";
    let user = Crate::new("include-cargo", "2024").with_grammars(&[("a", grammar)]);
    write(&user.0, "Cargo.toml", read(user.0.join("Cargo.toml")) + "[features]\ntwo-way = []\n");
    write(
        &user.0,
        "src/main.rs",
        "lrgen_runtime::include_parser!(a);\nfn main() { print!(\"{:?}\", [a::parse(\"t\").ok(), a::parse(\"x\").ok()]) }",
    );
    let part = |action: &str| {
        write(&user.0, "src/more/b.y", format!("%type <u8> t\n%%\nt : 't' {{ {action} }} ;"))
    };
    part("1");
    assert_eq!(user.cargo(&["run", "-q"]).succeeded().stdout, "[Some(1), None]");
    part("7");
    assert_eq!(user.cargo(&["run", "-q"]).succeeded().stdout, "[Some(7), None]");
    assert_eq!(
        user.cargo(&["run", "-q", "--features", "two-way"]).succeeded().stdout,
        "[Some(7), Some(2)]"
    );
    part("7 + seven");
    let said = user.run(env!("CARGO_BIN_EXE_lrgen"), &["check", "--cargo"]).stderr;
    assert!(said.contains("--> src/more/b.y:3:15"), "{said}");
}
