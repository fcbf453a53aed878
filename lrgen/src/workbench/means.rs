//! The start symbols for which recovery cannot always make a value.

use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, Origin, SymbolId};

pub struct Lack {
    pub start: SymbolId,
    /// A placeholder for any one of these would do. The tokens come first.
    pub remedies: Vec<SymbolId>,
}

/// An unfinished symbol can be dropped. So there is always a value if the shortest text can be made.
pub fn lacks(grammar: &Grammar) -> Vec<Lack> {
    let whole = grammar.made_up_nonterminals();
    let with =
        |added: Option<SymbolId>| grammar.makeable(&|it| Some(it) == added || whole.contains(&it));
    let can_be_made = with(None);
    let can_have_one = |&it: &SymbolId| {
        let symbol = &grammar.symbols[it];
        !can_be_made[it]
            && it != SymbolId::ERROR
            && symbol.ty.is_some()
            && matches!(symbol.origin, Origin::Named | Origin::Quoted)
    };
    let lack = |start: SymbolId| {
        let symbols = grammar.terminals().chain(grammar.useful_nonterminals()).filter(can_have_one);
        Lack { start, remedies: symbols.filter(|&it| with(Some(it))[start]).collect() }
    };
    grammar
        .starts()
        .filter(|&it| !can_be_made[it] && !grammar.settings.has_no_repair)
        .map(lack)
        .collect()
}

impl Lack {
    pub fn diagnostic(&self, grammar: &Grammar) -> Diagnostic {
        const MAX_NAMED: usize = 5;
        let name = grammar.name(self.start);
        let message = format!("recovery has no means to make a value of `{name}`");
        let mut warning = Diagnostic::warning(grammar.rules[grammar.symbols[self.start].rules[0]].span, message)
            .note("each of its alternatives needs a value that has no placeholder, so `parse_recovering` gives none if the input ends before that");
        if let [first, others @ ..] = &self.remedies[..] {
            let mut help = format!("declare one: `%placeholder {} {{ … }}`", grammar.name(*first));
            if !others.is_empty() {
                let names = Vec::from_iter(
                    others.iter().take(MAX_NAMED).map(|&it| format!("`{}`", grammar.name(it))),
                );
                help += &format!("; one for {} would do too", names.join(" or "));
            }
            warning = warning.help(help);
        }
        warning
    }
}
