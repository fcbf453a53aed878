//! The runtime's modules import only those that are declared before them.

use std::path::Path;

/// The modules that `file` declares, in order.
fn declared(file: &Path) -> Vec<String> {
    let text = std::fs::read_to_string(file).unwrap();
    let names = text.lines().filter_map(|line| line.split_once("mod ")?.1.strip_suffix(';'));
    names.map(str::to_owned).collect()
}

/// The code of a module and of those in it, without comments.
fn code(folder: &Path, module: &str) -> String {
    let files = match std::fs::read_dir(folder.join(module)) {
        Ok(entries) => entries.map(|entry| entry.unwrap().path()).collect(),
        Err(_) => vec![folder.join(format!("{module}.rs"))],
    };
    let text: String = files.iter().map(|file| std::fs::read_to_string(file).unwrap()).collect();
    text.lines().filter(|line| !line.trim_start().starts_with("//")).collect()
}

#[test]
fn no_module_imports_a_later_one() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("../lrgen-runtime/src");
    let mut imports = 0;
    for file in ["lib.rs", "text/mod.rs", "driver/mod.rs", "repair/mod.rs", "recover/mod.rs"] {
        let prefix = if file == "lib.rs" { "crate" } else { "super" };
        let (file, modules) = (source.join(file), declared(&source.join(file)));
        for (index, module) in modules.iter().enumerate() {
            let code = code(file.parent().unwrap(), module);
            // Whatever stood in `mod.rs` itself could import any of the modules, and be imported by them.
            for path in code.split("super::").skip(1).filter(|_| prefix == "super") {
                assert!(
                    modules.iter().any(|it| path.starts_with(&format!("{it}::"))),
                    "in {module}"
                );
            }
            let is_imported = |other: &&String| code.contains(&format!("{prefix}::{other}::"));
            assert_eq!(modules[index + 1..].iter().find(is_imported), None, "in {module}");
            imports += modules[..index].iter().filter(is_imported).count();
        }
    }
    assert!(imports > 100, "{imports}");
}
