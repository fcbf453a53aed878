//! Any bytes give a diagnostic or a result, and never a panic. `tests/cli/every_command.rs` does the same
//! through the command, with fewer files.

use super::random::check_some;
use crate::analysis::{self, Overrides};
use crate::diagnostic::Diagnostics;
use crate::source::Source;
use proptest::prelude::any;

#[path = "../../tests/cli/soup.rs"]
mod soup;

fn source(seed: u64) -> Source {
    Source::decode("fuzz.y", &soup::file(&mut fastrand::Rng::with_seed(seed)))
}

#[test]
fn generating() {
    check_some(4000, 100, any::<u64>(), |seed| {
        let (source, mut diagnostics) = (source(seed), Diagnostics::default());
        let code = analysis::generate(&source, Overrides::default(), &mut diagnostics);
        let text = diagnostics.render(&source);
        assert_eq!(code.is_none(), diagnostics.has_errors());
        assert!(code.is_some() || text.contains("fuzz.y"));
        code.map(drop)
    });
}

#[cfg(feature = "cli")]
#[test]
fn converting() {
    check_some(3000, 100, any::<u64>(), |seed| {
        let (source, mut diagnostics) = (source(seed), Diagnostics::default());
        let conversion =
            crate::workbench::convert::convert(&source, Default::default(), &mut diagnostics);
        diagnostics.render(conversion.checked.as_ref().unwrap_or(&source));
        assert_eq!(conversion.text.is_none(), diagnostics.has_errors());
        let converted = Source::decode("converted.y", conversion.text?.as_bytes());
        let code = analysis::generate(&converted, Overrides::default(), &mut diagnostics);
        // An expectation that was wrong in the first place stays wrong.
        assert!(code.is_some() || converted.text.contains("%expect\t"), "{}", converted.text);
        Some(())
    });
}
