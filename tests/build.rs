use lrgen::{Backend, Builder};
use std::path::PathBuf;

const REAL_GRAMMARS: [&str; 6] = [
    "../example-calc/src/calc.y",
    "../grammars/json/json.y",
    "../grammars/lua/lua.y",
    "../grammars/c11/c11.y",
    "../grammars/cpp/cpp.y",
    "../grammars/template/template.y",
];

fn main() -> anyhow::Result<()> {
    println!("cargo::rerun-if-changed=grammars");
    let mut grammars: Vec<PathBuf> = REAL_GRAMMARS.map(PathBuf::from).into();
    for entry in std::fs::read_dir("grammars")? {
        grammars.push(entry?.path());
    }
    let out_dir = PathBuf::from(std::env::var("OUT_DIR")?);
    for (backend, folder) in [(Backend::Tables, "tables"), (Backend::Direct, "direct")] {
        let builder = Builder::new().backend(backend).out_dir(out_dir.join(folder));
        grammars.iter().try_for_each(|grammar| builder.build(grammar))?;
    }
    println!("cargo::rerun-if-changed=released");
    for folder in ["released", "released/format-2"] {
        let builder = Builder::new().out_dir(out_dir.join(folder));
        for entry in std::fs::read_dir(folder)? {
            let path = entry?.path();
            if path.extension().is_some_and(|it| it == "y") {
                builder.build(path)?;
            }
        }
    }
    Ok(lrgen::build("../grammars/python/python.y")?)
}
