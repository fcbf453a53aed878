//! What a user's build costs: its time from clean, rustc's on a generated parser, and the program's size.

use crate::corpus::{self, Grammar};
use crate::measure::{Run, Runner, Unit, compare, execute, repository, scratch, watch};
use anyhow::Result;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const LALRPOP_CALC: &str = r#"grammar;
pub Sum: f64 = { <a:Sum> "+" <b:Product> => a + b, <a:Sum> "-" <b:Product> => a - b, Product };
Product: f64 = { <a:Product> "*" <b:Atom> => a * b, <a:Product> "/" <b:Atom> => a / b, Atom };
Atom: f64 = { r"[0-9]+(\.[0-9]+)?" => <>.parse().unwrap(), "-" <Atom> => -<>, "(" <Sum> ")" };
match { r"[ \t\r\n]+" => {}, _ }
"#;

/// A crate with its dependencies downloaded. `$root` in `manifest` is the repository.
fn package(name: &str, manifest: &str, files: &[(&str, &str)]) -> Result<PathBuf> {
    let folder: PathBuf = scratch(name)?;
    let manifest: String = manifest.replace("$root", &repository().display().to_string());
    fs::create_dir_all(folder.join("src"))?;
    let head: String = format!(
        "[package]\nname = \"{name}\"\nedition = \"2024\"\n[workspace]\n[profile.dev]\nincremental = false\n"
    );
    fs::write(folder.join("Cargo.toml"), head + &manifest)?;
    files.iter().try_for_each(|(path, content)| fs::write(folder.join(path), content))?;
    execute(Command::new(env!("CARGO")).arg("fetch").current_dir(&folder))?;
    Ok(folder)
}

/// Times `cargo build` after `cargo clean` with `cleaned`.
fn builder<'a>(name: &str, folder: &'a Path, profile: &'a str, cleaned: &'a [&str]) -> Runner<'a> {
    let run = move || -> Result<Run> {
        watch(folder, &[&[env!("CARGO"), "clean", "--profile", profile], cleaned].concat())?;
        Ok((watch(folder, &[env!("CARGO"), "build", "--offline", "--profile", profile])?.0, 0))
    };
    Runner { name: name.to_owned(), run: Box::new(run) }
}

pub fn clean() -> Result<()> {
    let ours = |name: &str, options: &str| {
        let manifest = format!(
            "[dependencies]\nlrgen-runtime = {{ path = '$root/lrgen-runtime'{options} }}\n\
             [build-dependencies]\nlrgen.path = '$root/lrgen'"
        );
        let program =
            "lrgen_runtime::include_parser!(calc); fn main() { calc::parse(\"1\").unwrap(); }";
        let files = [
            ("build.rs", "fn main() { lrgen::build_or_exit(\"src/calc.y\") }"),
            ("src/calc.y", include_str!("../../example-calc/src/calc.y")),
            ("src/main.rs", program),
        ];
        package(name, &manifest, &files)
    };
    let (ours, lean) =
        (ours("calc-lrgen", "")?, ours("calc-lrgen-lean", ", default-features = false")?);
    let files = [
        ("build.rs", "fn main() { lalrpop::process_src().unwrap() }"),
        ("src/calc.lalrpop", LALRPOP_CALC),
        (
            "src/main.rs",
            "lalrpop_util::lalrpop_mod!(calc); fn main() { calc::SumParser::new().parse(\"1\").unwrap(); }",
        ),
    ];
    // Without its Unicode tables, which makes it quickest to build.
    let trimmed: PathBuf = package(
        "calc-lalrpop-trimmed",
        "[dependencies]\nlalrpop-util = { version = \"0.23\", default-features = false, features = [\"lexer\", \"std\"] }\n\
         [build-dependencies]\nlalrpop = { version = \"0.23\", default-features = false, features = [\"lexer\"] }",
        &files,
    )?;
    let usual: PathBuf = package(
        "calc-lalrpop",
        "[dependencies]\nlalrpop-util = { version = \"0.23\", features = [\"lexer\", \"unicode\"] }\n\
         [build-dependencies]\nlalrpop = \"0.23\"",
        &files,
    )?;
    let runners = [
        ("LALRPOP, default features", &usual),
        ("LALRPOP, trimmed", &trimmed),
        ("lrgen", &ours),
        ("lrgen, without logos", &lean),
    ]
    .map(|(name, folder)| builder(name, folder, "dev", &[]));
    compare("Clean debug build of a calculator", Unit::Seconds, 3, runners.into()).map(drop)
}

/// How much a parser adds to a program that reads a file.
pub fn size() -> Result<()> {
    const MODULE: &str = "#[allow(dead_code)] #[path = \"../json.rs\"] mod json;";
    const RECOVERING: &str = "{ let mut parsed = json::parse_recovering(&text); \
        parsed.errors.pop().map_or(Ok(parsed.value), Err) }";
    let program = |items: &str, call: &str| {
        format!(
            "{items} fn main() {{ let text = std::fs::read_to_string(\"a\").unwrap(); \
                 match {call} {{ Ok(value) => _ = std::hint::black_box(value), Err(error) => eprintln!(\"{{error}}\") }} }}"
        )
    };
    let programs = [
        ("none", program("", "Ok::<_, String>(&text)")),
        ("lrgen", program(MODULE, "json::parse(&text)")),
        ("lrgen-recovering", program(MODULE, RECOVERING)),
        ("serde_json", program("", "serde_json::from_str::<serde_json::Value>(&text)")),
    ];
    let manifest = "[dependencies]\nlrgen-runtime = { path = '$root/lrgen-runtime', features = [\"tree\"] }\nserde_json = \"1\"";
    let parser = include_str!(concat!(env!("OUT_DIR"), "/shipped/json.rs"));
    let folder = package("json-size", manifest, &[("src/json.rs", parser), ("src/lib.rs", "")])?;
    fs::create_dir_all(folder.join("src/bin"))?;
    for (name, code) in &programs {
        fs::write(folder.join(format!("src/bin/{name}.rs")), code)?;
    }
    watch(&folder, &[env!("CARGO"), "build", "--release"])?;
    let sizes = |name: &str| -> Result<[u64; 2]> {
        let (built, stripped) = (folder.join("target/release").join(name), folder.join("stripped"));
        execute(Command::new("strip").arg(&built).arg("-o").arg(&stripped))?;
        Ok([fs::metadata(built)?.len(), fs::metadata(stripped)?.len()])
    };
    let none = sizes("none")?;
    println!("\nWhat a JSON parser adds to a program");
    for (name, _) in &programs[1..] {
        let [built, stripped] = sizes(name)?;
        println!(
            "  {name}: {} KiB, or {} KiB without symbols",
            (built - none[0]) >> 10,
            (stripped - none[1]) >> 10
        );
    }
    Ok(())
}

/// The parsers are in crates of their own, with the lexer and the runtime built beforehand.
pub fn rustc() -> Result<()> {
    const RUNTIME: &str = "[dependencies]\nlrgen-runtime.path = '$root/lrgen-runtime'\n";
    package(
        "tokens",
        "[dependencies]\nlogos = \"0.16\"",
        &[("src/lib.rs", "pub mod lua;"), ("src/lua.rs", include_str!("lua_tokens.rs"))],
    )?;
    let lua = |name: &str, manifest: &str, code: &str, call: &str| {
        let library = format!(
            "use ::tokens; mod lua; #[inline(never)] pub fn parse(tokens: Vec<tokens::lua::Token>) -> Option<usize> {{ {call}.ok() }}"
        );
        package(
            name,
            &format!("{manifest}tokens.path = \"../tokens\""),
            &[("src/lib.rs", &library), ("src/lua.rs", code)],
        )
    };
    let code: &str = include_str!(concat!(env!("OUT_DIR"), "/default/lua.rs"));
    let ours: PathBuf = lua(
        "lua-lrgen",
        RUNTIME,
        code,
        "lua::parse_tokens(tokens.into_iter().map(|token| (token, 0..0)))",
    )?;
    let code: &str = include_str!(concat!(env!("OUT_DIR"), "/lua_driven.rs"));
    let theirs: PathBuf = lua(
        "lua-lalrpop",
        "[dependencies]\nlalrpop-util = \"0.23\"\n",
        code,
        "lua::TopParser::new().parse(tokens)",
    )?;
    let empty: PathBuf = lua("lua-empty", "[dependencies]\n", "", "Ok::<usize, ()>(tokens.len())")?;
    for profile in ["dev", "release"] {
        for folder in [&theirs, &ours, &empty] {
            watch(folder, &[env!("CARGO"), "build", "--profile", profile])?;
        }
        let runners = vec![
            builder("LALRPOP, table driven", &theirs, profile, &["-p", "lua-lalrpop"]),
            builder("lrgen", &ours, profile, &["-p", "lua-lrgen"]),
            builder("no parser", &empty, profile, &["-p", "lua-empty"]),
        ];
        compare(&format!("rustc on the Lua parser, {profile}"), Unit::Seconds, 11, runners)?;
    }

    let Ok(text) = fs::read_to_string(corpus::path("postgres")) else { return Ok(()) };
    let library: &str = "pub mod postgres; pub fn parse(tokens: Vec<(postgres::Token, std::ops::Range<usize>)>) -> Option<u64> { postgres::parse_tokens(tokens).ok() }";
    let folder: PathBuf = package(
        "postgres-actions",
        RUNTIME,
        &[("src/lib.rs", library), ("postgres.y", &Grammar::new(&text).with_actions())],
    )?;
    watch(
        &folder,
        &[&crate::generating::lrgen("release")?, "generate", "postgres.y", "-o", "src/postgres.rs"],
    )?;
    watch(&folder, &[env!("CARGO"), "build", "-p", "lrgen-runtime"])?;
    let (time, memory) = watch(&folder, &[env!("CARGO"), "build"])?;
    println!(
        "\nrustc on postgres.y with an action on every rule, dev: {:.1} s, {memory:.0} MiB",
        time.as_secs_f64()
    );
    Ok(())
}
