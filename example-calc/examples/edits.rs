//! Edits a document, and prints which of its sections each edit reused.

use lrgen_runtime::tree::{EditError, Tree};
use settings::{Document, Kind};

lrgen_runtime::include_parser!(settings);

const TEXT: &str = r#"
server { host = "example.org"; port = 80; }
# The parser reads a little way ahead, so what is just before an edit is parsed again.
limits { sizes = [10, 20, 30]; }
logging { level = 3; }
"#;

fn main() -> Result<(), EditError> {
    let mut document = Document::new(TEXT);
    for (old, new) in [("20", "25"), ("3;", "3"), ("= 3", "= 4;")] {
        let before: Tree<Kind> = document.tree().clone();
        let start: usize = before.to_string().find(old).unwrap_or(0);
        let changed = document.edit(start..start + old.len(), new)?;
        println!("{old:?} to {new:?} changed {changed:?}");
        for section in document.tree().root().children().filter(|node| node.kind() == Kind::section)
        {
            let is_reused: bool = before.root().children().any(|node| node.id() == section.id());
            println!("  {:7}{section}", if is_reused { "reused" } else { "new" });
        }
        document.errors().iter().for_each(|error| println!("  error: {error}"));
    }
    Ok(())
}
