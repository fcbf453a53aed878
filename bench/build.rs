use cfgrammar::yacc::YaccKind;
use lrgen::{Backend, Builder};
use std::fs;
use std::path::{Path, PathBuf};

#[path = "src/corpus.rs"]
#[allow(dead_code)]
mod corpus;

fn main() -> anyhow::Result<()> {
    println!("cargo::rerun-if-changed=grammars");
    let out = PathBuf::from(std::env::var("OUT_DIR")?);
    for name in ["arith", "lua"] {
        Builder::new().out_dir(out.join("default")).build(format!("grammars/{name}.y"))?;
    }
    Builder::new()
        .backend(Backend::Tables)
        .out_dir(out.join("tables"))
        .build("grammars/arith.y")?;
    lrgen::build("grammars/owned.y")?;
    let with_patterns = fs::read_to_string("grammars/arith.y")?
        .replace("%lexer crate::tokens::Arith", "%skip r\" +\"")
        .replace("<i64> Num", "<i64> Num r\"[0-9]+\"");
    derived(&out, "arith_text", &with_patterns, Backend::Automatic)?;
    derived(&out, "arith_text_tables", &with_patterns, Backend::Tables)?;

    let read = |name: &str| fs::read_to_string(format!("grammars/{name}.lalrpop"));
    let ascent = |rules: &str| rules.replacen("\ngrammar", "\n#[recursive_ascent]\ngrammar", 1);
    let arith = read("arith")?;
    lalrpop(&out, "arith_driven", &arith)?;
    lalrpop(&out, "arith_ascent", &ascent(&arith))?;
    lalrpop(
        &out,
        "arith_ascent_spans",
        &ascent(&arith).replace("extern {", "extern {\n    type Location = usize;"),
    )?;
    lalrpop(&out, "json_ascent", &ascent(&read("json")?))?;
    lalrpop(&out, "lua_driven", &read("lua")?)?;
    lrpar_arith(&out).map_err(|error| anyhow::anyhow!("{error}"))?;

    for name in ["c11", "json", "lua", "python"] {
        Builder::new()
            .out_dir(out.join("shipped"))
            .build(format!("../grammars/{name}/{name}.y"))?;
    }

    // A conflict that the input never gets to makes a GLR parser. Its peer is a copy that nothing else
    // calls, as the number of callers sways the optimiser.
    let lua: String = fs::read_to_string("grammars/lua.y")?;
    derived(&out, "lua_lr", &lua, Backend::Tables)?;
    let lua: String = lua.replace(
        "%%",
        "%glr-parser\n%start block\n%%\nstat: Ellipsis Nil { 0 } | Ellipsis Nil { 1 };",
    );
    derived(&out, "lua_glr", &lua, Backend::Automatic)?;
    lrgen::build("grammars/sum.y")?;

    corpus_parser(&out, "postgres")
}

/// Builds a grammar that is made here. Cargo must not watch it, or it would always run this again.
fn derived(out: &Path, name: &str, text: &str, backend: Backend) -> anyhow::Result<()> {
    let path: PathBuf = out.join(format!("{name}.y"));
    if fs::read_to_string(&path).ok().as_deref() != Some(text) {
        fs::write(&path, text)?;
    }
    Ok(Builder::new().backend(backend).build(path)?)
}

fn lalrpop(out: &Path, name: &str, rules: &str) -> anyhow::Result<()> {
    let path: PathBuf = out.join(format!("{name}.lalrpop"));
    fs::write(&path, rules)?;
    lalrpop::Configuration::new().process_file(path).map_err(|error| anyhow::anyhow!("{error}"))
}

fn lrpar_arith(out: &Path) -> Result<(), Box<dyn std::error::Error>> {
    let parser = lrpar::CTParserBuilder::<lrlex::DefaultLexerTypes<u8>>::new()
        .yacckind(YaccKind::Grmtools)
        .recoverer(lrpar::RecoveryKind::None)
        .grammar_path("grammars/arith.grmtools")
        .output_path(out.join("arith_lrpar.rs"))
        .mod_name("arith_lrpar")
        .visibility(lrpar::Visibility::Public)
        .build()?;
    let ids = ["Num", "Plus", "Minus", "Star", "Caret", "Open", "Close"]
        .map(|name| parser.token_map()[name]);
    Ok(fs::write(out.join("arith_lrpar_ids.rs"), format!("{ids:?}"))?)
}

/// A recogniser for a grammar of the corpus, with a list of its tokens by name.
fn corpus_parser(out: &Path, name: &str) -> anyhow::Result<()> {
    println!("cargo::rustc-check-cfg=cfg(has_corpus)");
    let Ok(text) = fs::read_to_string(corpus::path(name)) else { return Ok(()) };
    println!("cargo::rustc-cfg=has_corpus");
    derived(out, name, &text, Backend::Tables)?;
    let code: String = fs::read_to_string(out.join(format!("{name}.rs")))?;
    let lines: Vec<&str> = code
        .lines()
        .map(str::trim)
        .skip_while(|it| !it.starts_with("pub enum Token"))
        .skip(1)
        .take_while(|&it| it != "}")
        .collect();
    let entry = |pair: &[&str]| {
        format!("({:?}, Token::{}),", pair[0].split('`').nth(1).unwrap_or(""), pair[1].trim())
    };
    Ok(fs::write(
        out.join(format!("{name}_tokens.rs")),
        format!("&[{}]", lines.chunks(2).map(entry).collect::<String>()),
    )?)
}
