//! Writes a grammar's rules out plainly, without shorthand and actions, as `lrgen rewrite` shows them.

use crate::emit::identifiers::{Unique, spell_out};
use crate::grammar::{Form, Grammar, Origin, Start, SymbolId, Variation};
use crate::rewrite::Step;
use crate::source::Source;
use crate::syntax::ast::{DeclarationKind, File};
use crate::text::{enumeration, one_line};

/// A grammar file with the tokens of `file`, and the rules of `grammar`.
pub fn write(source: &Source, file: &File, grammar: &Grammar) -> String {
    let mut text = format!(
        "// Rewritten by lrgen from {} for one token of lookahead. It has no actions.\n",
        one_line(source.file_name())
    );
    let mut mode = None;
    for declaration in file.declarations.iter().filter(|it| is_copied(&it.kind)) {
        let own = declaration.mode.as_ref().map(|it| it.text.as_str());
        if own != mode {
            text += if mode.is_some() { "}\n" } else { "" };
            text += &own.map_or(String::new(), |name| format!("%mode {name} {{\n"));
            mode = own;
        }
        text += &format!(
            "{}{}\n",
            if mode.is_some() { "    " } else { "" },
            source.slice(declaration.span)
        );
    }
    text += if mode.is_some() { "}\n" } else { "" };
    let names = identifiers(grammar);
    text += &format!(
        "%start {}\n%%\n",
        Vec::from_iter(grammar.starts().map(|it| &*names[it])).join(" ")
    );
    for symbol in grammar.useful_nonterminals() {
        text += &definition(grammar, &names, symbol);
    }
    if !file.epilogues.is_empty() {
        text += "%%";
    }
    text.extend(file.epilogues.iter().map(|&span| source.slice(span)));
    text
}

pub fn steps(grammar: &Grammar, steps: &[Step]) -> String {
    let mut text = String::new();
    for (number, Step { token, scanners, removed, added }) in (1..).zip(steps) {
        let scanners = enumeration(&grammar.names(scanners));
        text +=
            &format!("Step {number}: scan {} prematurely after {scanners}\n", grammar.name(*token));
        for (sign, rules) in [('-', removed), ('+', added)] {
            text.extend(rules.iter().map(|rule| format!("  {sign} {rule}\n")));
        }
    }
    text
}

fn is_copied(kind: &DeclarationKind) -> bool {
    match kind {
        DeclarationKind::Define { name, .. } => name.text != "lr.lookahead",
        DeclarationKind::Types { .. }
        | DeclarationKind::Start(_)
        | DeclarationKind::Mode(_)
        | DeclarationKind::Glr
        | DeclarationKind::Placeholder(..)
        | DeclarationKind::Entry(_)
        | DeclarationKind::Panic(_)
        | DeclarationKind::Inline(_) => false,
        _ => true,
    }
}

fn definition(grammar: &Grammar, names: &[String], symbol: SymbolId) -> String {
    let (name, mut text) = (&names[symbol], "\n".to_owned());
    if name != grammar.name(symbol) {
        text += &format!("// {}\n", grammar.name(symbol));
    }
    let indent = " ".repeat(name.chars().count());
    for (index, &id) in grammar.symbols[symbol].rules.iter().enumerate() {
        let rule = &grammar.rules[id];
        let mut words = Vec::from_iter(rule.rhs.iter().map(|&it| names[it].clone()));
        if words.is_empty() {
            words.push("%empty".to_owned());
        }
        let level = |token: Option<SymbolId>| token.and_then(|it| grammar.symbols[it].precedence);
        let last = rule.rhs.iter().copied().rfind(|&it| grammar.is_terminal(it));
        if let Some(token) = rule.precedence.filter(|_| level(rule.precedence) != level(last)) {
            words.push(format!("%prec {}", names[token]));
        }
        words.extend(
            rule.annotations
                .expectations
                .iter()
                .map(|it| format!("{} {}", it.kind.directive(), it.count)),
        );
        if let Some(cover) = rule.cover {
            words.push(format!(" // for {}", grammar.rule_text(cover.rule)));
        }
        text += &format!(
            "{} {} {}\n",
            if index == 0 { name } else { &indent },
            if index == 0 { ':' } else { '|' },
            words.join(" ")
        );
    }
    text + &format!("{indent} ;\n")
}

/// For each symbol, how a grammar file can name it.
fn identifiers(grammar: &Grammar) -> Vec<String> {
    let is_named = |symbol: SymbolId| {
        grammar.is_terminal(symbol) || grammar.symbols[symbol].origin == Origin::Named
    };
    let all = || grammar.terminals().chain(grammar.nonterminals());
    let mut taken = Unique::default();
    for symbol in all().filter(|&it| is_named(it)) {
        taken.claim(grammar.name(symbol).to_owned());
    }
    let name = |symbol: SymbolId| match symbol {
        SymbolId::END => "YYEOF".to_owned(),
        _ if is_named(symbol) => grammar.name(symbol).to_owned(),
        _ => taken.claim(word(grammar, &Form::Symbol(symbol))),
    };
    all().map(name).collect()
}

fn word(grammar: &Grammar, form: &Form) -> String {
    let of = |symbol: SymbolId| word(grammar, &Form::Symbol(symbol));
    let join = |forms: &[Form]| Vec::from_iter(forms.iter().map(|it| word(grammar, it))).join("_");
    match form {
        Form::Symbol(symbol) => {
            match (&grammar.symbols[*symbol].origin, &grammar.symbols[*symbol].literal) {
                (Origin::Quoted, Some(text)) => spell_out(text),
                (Origin::Shorthand(form), _) => word(grammar, form),
                (Origin::MidRuleAction, _) => "action".to_owned(),
                (&Origin::Rewritten(Variation { base, start, scans, token }), _) => {
                    let stem = if scans { format!("{}_{}", of(base), of(token)) } else { of(base) };
                    match start {
                        Start::Any => stem,
                        Start::After => format!("{stem}_after_{}", of(token)),
                        Start::Not => format!("{stem}_not_{}", of(token)),
                    }
                }
                _ => grammar.name(*symbol).replace('$', ""),
            }
        }
        Form::Call { name, arguments } if arguments.is_empty() => name.clone(),
        Form::Call { name, arguments } => format!("{name}_{}", join(arguments)),
        Form::Optional(item) => format!("{}_opt", word(grammar, item)),
        Form::List { item, may_be_empty, .. } => {
            format!("{}_list{}", word(grammar, item), if *may_be_empty { "" } else { "1" })
        }
        Form::Group(group) => format!("group_{}", join(&group.alternatives[0].elements)),
        Form::Action => "action".to_owned(),
    }
}
