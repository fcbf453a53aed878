//! Turns written alternatives into plain rules.
//!
//! `shorthand` walks the elements of each alternative, and makes nonterminals for groups, lists and
//! calls. `alternative` then finds how its value is made, and `rules` multiplies out its `%inline` parts.

mod alternative;
mod part;
mod request;
mod rules;
mod shorthand;

use super::actions::Actions;
use super::names::Names;
use super::{Form, Grammar, RuleId, starts};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::source::Source;
use crate::syntax::ast::{File, Spelling, Text};
use alternative::Lhs;
use rules::{Abandoned, Output};
use shorthand::Expander;

/// Gives `grammar` its rules, and the symbols that shorthand and mid-rule actions need.
pub fn expand<'a>(
    file: &'a File,
    source: &'a Source,
    names: &'a Names<'a>,
    grammar: &mut Grammar,
    actions: &mut Actions<'a>,
    diagnostics: &mut Diagnostics,
) -> Result<(), Abandoned> {
    let starts = starts::resolve(file, names, grammar, diagnostics);
    let (&first, others) = starts.split_first().ok_or(Abandoned)?;
    grammar.start_rules.push(RuleId(0));
    grammar.rules.push(starts::rule(grammar, first));

    let output = Output::new(grammar, diagnostics);
    let mut expander = Expander::new(file, source, names, actions, output);
    written_rules(file, names, &mut expander)?;
    let Expander { output, mut used_templates, .. } = expander;
    output.finish();
    for definition in &file.definitions {
        let Text { text, span } = &definition.name;
        if names.templates.contains_key(text.as_str()) && used_templates.insert(text) {
            diagnostics.push(Diagnostic::warning(*span, format!("`{text}` is never used")));
        }
    }

    for &start in others {
        grammar.start_rules.push(RuleId::new(grammar.rules.len()));
        grammar.rules.push(starts::rule(grammar, start));
    }
    Ok(())
}

fn written_rules<'a>(
    file: &'a File,
    names: &Names,
    expander: &mut Expander<'a, '_>,
) -> Result<(), Abandoned> {
    for definition in &file.definitions {
        let name = &definition.name.text;
        let symbol = names.get(&Spelling::Name(name.to_owned()));
        let Some(symbol) = symbol.filter(|&it| !expander.output.grammar.is_terminal(it)) else {
            continue;
        };
        let label = definition.label.as_ref().map_or(name, |label| &label.text);
        let lhs = Lhs {
            name,
            form: Form::Symbol(symbol),
            label: Some(label),
            ty: expander.output.grammar.symbols[symbol].ty.clone(),
            gathers: false,
        };
        for alternative in &definition.alternatives {
            let parts = expander.parts(alternative, &[])?;
            let production = expander.production(alternative, parts, &lhs, &[]);
            expander.output.add_rules(symbol, production)?;
        }
    }
    Ok(())
}
