fn main() -> anyhow::Result<()> {
    lrgen::build("src/calc.y")?;
    lrgen::build("src/bin/if-else/grammar.y")?;
    lrgen::build("examples/settings.y")?;
    Ok(())
}
