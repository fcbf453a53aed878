fn main() -> std::io::Result<()> {
    lrgen::build_or_exit("../../lrgen-runtime/doc/sum.y");
    let out = std::env::var("OUT_DIR").map_err(std::io::Error::other)?;
    let code = format!("#[macro_export] macro_rules! env {{ (\"OUT_DIR\") => {{ {out:?} }} }}");
    std::fs::write(format!("{out}/env.rs"), code)
}
