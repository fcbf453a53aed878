//! Recognises a flex file that is given as a grammar. Its outline is yacc's, so it would otherwise get
//! an error for nearly every line.

use crate::diagnostic::{Diagnostic, Severity};
use crate::source::Source;

/// The one error for `source`, which has syntax errors, if it looks like a scanner.
pub fn refusal(source: &Source) -> Option<Diagnostic> {
    let has_extension =
        [".l", ".ll", ".lex", ".flex", ".lpp"].iter().any(|it| source.path().ends_with(it));
    let has_line = |starts: &[&str]| {
        source.text.lines().any(|line| starts.iter().any(|start| line.starts_with(start)))
    };
    let has_flex_line =
        has_line(&["%option ", "%x ", "%s ", "%x\t", "%s\t", "<INITIAL>", "<<EOF>>"]);
    let has_pattern_rule = has_line(&["[", "\\n", ".\t", ". "]) && source.text.contains("return");
    let has_yacc_line = has_line(&["%token", "%type", "%left", "%start", "%union"]);
    let is_flex = has_extension || ((has_flex_line || has_pattern_rule) && !has_yacc_line);
    is_flex.then(|| {
        Diagnostic::new(Severity::Error, "this is a flex scanner, and not a grammar")
            .help("`lrgen convert GRAMMAR --lexer SCANNER` adds its rules to a grammar")
    })
}
