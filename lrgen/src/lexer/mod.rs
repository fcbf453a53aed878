//! From patterns to one automaton over bytes for each mode.
//!
//! Generated parsers, the command, samples, `like` entries and the warnings about patterns all use that
//! automaton. This stage knows terminals only by number, and nothing of rules.

mod automaton;
pub mod blanks;
mod description;
pub mod keywords;
mod nfa;
mod packed;
mod pattern;
mod rescanning;
mod rivalry;
mod shadowing;
mod subpatterns;
mod tail;

pub use automaton::{Automaton, StateIndex};
pub use description::{Description, Layout, Lexeme, Matcher, Mode};
pub use packed::PackedTable;
pub use pattern::{check as check_pattern, check_part, doubt_about_bytes};
pub use subpatterns::Subpattern;
pub use tail::resolve as resolve_tail;

use crate::diagnostic::{Concern, Diagnostic, Diagnostics, Severity};
use crate::index::SymbolId;
use crate::lists::CollectVec;
use automaton::{Budget, MAX_STATES};
use lrgen_runtime::__private::lex::LexemeId;
use rivalry::Rivalry;

#[derive(Debug)]
pub struct Lexicon {
    pub description: Description,
    /// For each mode.
    pub automata: Vec<Automaton>,
    pub tables: Vec<PackedTable>,
    rivalries: Vec<Option<Rivalry>>,
    /// For each lexeme, its number at run time.
    pub ids: Vec<LexemeId>,
}

/// A mode whose automaton is too large is reported, and matches nothing.
pub fn build(description: Description, diagnostics: &mut Diagnostics) -> Lexicon {
    let (lexemes, ids) = (&description.lexemes, packed::ids(&description));
    let (mut automata, mut tables, mut rivalries) = (Vec::new(), Vec::new(), Vec::new());
    let mut budget = Budget::full();
    for mode in 0..description.modes.len() {
        let members = description.in_mode(mode).map(|it| it.0).collect_vec();
        let usual = Automaton::new(lexemes, &members, &mut budget).unwrap_or_else(|| {
            diagnostics.push(too_large(lexemes, &members));
            budget = Budget::full();
            Automaton::empty()
        });
        let (whole, rivalry) = rivalry::find(lexemes, &members, &usual).unzip();
        let automaton = whole.unwrap_or(usual);
        let rivals = rivalry.as_ref().map(|it| it.column(lexemes, &automaton, &ids));
        tables.push(PackedTable::new(&automaton, &ids, rivals.unwrap_or_default()));
        automata.push(automaton);
        rivalries.push(rivalry);
    }
    Lexicon { description, automata, tables, rivalries, ids }
}

impl Lexicon {
    /// What the lexer would not do as its author meant.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let (lexemes, mut warnings) = (&self.description.lexemes, Vec::new());
        for (automaton, rivalry) in self.automata.iter().zip(&self.rivalries) {
            warnings.extend(rivalry.as_ref().map(|it| it.warning(lexemes)));
            warnings.extend(shadowing::warnings(lexemes, automaton));
            warnings.extend(rescanning::warnings(lexemes, automaton));
        }
        warnings
    }

    /// A shortest text that is lexed as each terminal, in the first mode that has one.
    pub fn examples(&self) -> Vec<Option<String>> {
        let Description { lexemes, terminal_count, is_bytes, .. } = &self.description;
        let mut examples = vec![None; *terminal_count];
        for automaton in &self.automata {
            for state in 0..automaton.states.len() {
                let Some(lexeme) = automaton.winner(state).map(|it| &lexemes[it]) else { continue };
                let lacks_example = |token: &SymbolId| examples[*token].is_none();
                let Some(token) = lexeme.token.filter(lacks_example) else { continue };
                let closer = lexeme.tail.as_ref().map_or("", |tail| &tail.closer);
                let text = String::from_utf8(automaton.bytes(state)).ok().map(|it| it + closer);
                examples[token] = text.filter(|it| it.is_ascii() || !is_bytes);
            }
        }
        examples
    }
}

/// Points at the pattern that is largest by itself.
fn too_large(lexemes: &[Lexeme], members: &[usize]) -> Diagnostic {
    // What passes a tenth of the budget alone is to blame, and is found in a tenth of the time.
    let (mut largest, mut most) = (members[0], 0);
    for &member in members.iter().filter(|&&it| lexemes[it].matcher.literal().is_none()) {
        let alone = Automaton::new(lexemes, &[member], &mut Budget::tenth());
        let size = alone.map_or(usize::MAX, |automaton| automaton.states.len());
        if size > most {
            (largest, most) = (member, size);
        }
        if size == usize::MAX {
            break;
        }
    }
    let message =
        format!("the lexer passes the limit of {MAX_STATES} states, or fewer if they are large");
    Diagnostic::new(Severity::Error, message)
        .label(lexemes[largest].span, "this pattern adds the most")
        .note("each count of a repetition takes states of its own: some hundreds for a Unicode class such as `\\w`, and twice as many as the last if a `*` before it matches the same characters")
        .help("write `+` or `*` for `{m,n}` and test the length in the token's block, or use an ASCII class such as `[a-zA-Z0-9_]`")
        .concerning(Concern::Actions)
}
