//! `lrgen report`: one HTML file with the data as JSON, and a script that draws what is looked at.
//! So its size and the time to open it do not depend on how much there is to draw.

mod live;
mod railroad;

pub use live::Live;

use super::output::{Format, Output};
use super::{Session, Verdict, input, parse, progress};
use crate::analysis::Analysis;
use crate::automaton::{ItemId, Transition};
use crate::bitset::BitSet;
use crate::diagnostic::{Concern, Diagnostic};
use crate::grammar::{Grammar, Verdict as Settlement};
use crate::interner::Interner;
use crate::table::{Conflict, Resolution, Row};
use crate::workbench::check::explain_all;
use crate::workbench::input::Input;
use crate::workbench::interpret;
use crate::workbench::item_lookaheads::ItemLookaheads;
use crate::workbench::methods::MethodTable;
use crate::workbench::methods::classes::classify;
use crate::workbench::methods::llstar::Decisions;
use crate::workbench::run::Keep;
use crate::workbench::trees::Tree;
use anyhow::Result;
use serde_json::{Value, json};
use std::path::PathBuf;

/// The most conflicts with an explanation, and the most steps of a trace. Both keep the page small
/// enough for a browser to open at once.
const MAX_EXPLAINED: usize = 1000;
const MAX_STEPS: usize = 5000;

#[derive(clap::Args)]
pub struct Options {
    pub grammar: PathBuf,
    /// Text to trace, for the grammar's patterns to lex
    #[arg(conflicts_with = "tokens")]
    file: Option<PathBuf>,
    /// Input to trace, as words: names, aliases or bare literals
    #[arg(long, short, allow_hyphen_values = true, value_name = "WORDS")]
    tokens: Option<String>,
    /// [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub fn run(mut session: Session, options: &Options, output: &mut Output) -> Result<Verdict> {
    output.format(&[Format::Html])?;
    let page = page(&mut session, options)?;
    session.deliver(page, options.output.as_deref(), output)
}

fn page(session: &mut Session, options: &Options) -> Result<Option<String>> {
    let Some(mut grammar) = session.grammar(Concern::Rules) else { return Ok(None) };
    let is_glr = std::mem::take(&mut grammar.settings.is_glr);
    let Some(analysis) = session.analyse(grammar) else { return Ok(None) };
    let mut data = progress::showing("making the report", || describe(session, &analysis));
    if options.file.is_some() || options.tokens.is_some() {
        anyhow::ensure!(
            !analysis.grammar.is_cyclic,
            "a nonterminal derives itself, so no input can be traced"
        );
        let input = input::read(
            session,
            &analysis.grammar,
            options.file.as_deref(),
            options.tokens.as_deref(),
        )?;
        parse::warn_of_choices(session, &analysis);
        let trace = input.and_then(|it| {
            traced(&analysis, &it, is_glr).map_err(|error| session.diagnostics.push(error)).ok()
        });
        let Some(trace) = trace else { return Ok(None) };
        data["trace"] = trace;
    }
    Ok(Some(assemble(&data, None)))
}

/// The steps, the errors and the tree of a parse.
fn traced(analysis: &Analysis, input: &Input, is_glr: bool) -> Result<Value, Diagnostic> {
    let run = interpret::run(analysis, input, 0, Keep::Trace(MAX_STEPS))?;
    let nodes = if run.steps <= MAX_STEPS {
        interpret::run(analysis, input, 0, Keep::Tree)?.tree
    } else {
        Vec::new()
    };
    let tree = Tree { grammar: &analysis.grammar, input, nodes: &nodes };
    let mut errors: Vec<&str> = run.errors.iter().map(|error| error.rendered.as_str()).collect();
    if is_glr && !errors.is_empty() {
        errors.insert(0, "This trace takes one action at each conflict, so the GLR parser may still accept the input. `lrgen parse` tries them all.");
    }
    Ok(json!({
        "steps": run.trace,
        "total": run.steps,
        "errors": errors,
        "tree": tree.outline().collect::<Vec<String>>(),
    }))
}

/// The page. `data` is null if the grammar has errors, which only a `live` page shows.
fn assemble(data: &Value, live: Option<&Value>) -> String {
    // Without a `<`, nothing in the data can end its element.
    let element = |id: &str, data: &Value| {
        format!(
            "<script id=\"{id}\" type=\"application/json\">{}</script>\n",
            data.to_string().replace('<', "\\u003c")
        )
    };
    let mut page = include_str!("page.html").replacen("/* style */", include_str!("style.css"), 1);
    let (mut elements, mut scripts) = (element("data", data), vec!["\"use strict\";\n"]);
    if !data.is_null() {
        scripts.extend([
            include_str!("graph.js"),
            include_str!("railroad.js"),
            include_str!("page.js"),
        ]);
    }
    if let Some(live) = live {
        page = page.replacen("default-src 'none';", "default-src 'none'; connect-src 'self';", 1);
        elements += &element("live-data", live);
        scripts.push(include_str!("live.js"));
    }
    page.replacen(
        "<!-- scripts -->",
        &format!("{elements}<script>\n{}</script>", scripts.concat()),
        1,
    )
}

/// Lists of numbers, each stored once. Most rows and sets of a large grammar are repeats.
#[derive(Default)]
struct Lists(Interner<Vec<usize>>);

impl Lists {
    fn add(&mut self, list: Vec<usize>) -> usize {
        self.0.intern(&list)
    }

    fn set(&mut self, set: &BitSet) -> usize {
        self.add(set.members())
    }

    fn transitions(&mut self, transitions: &[Transition]) -> usize {
        self.add(transitions.iter().flat_map(|it| [it.symbol.index(), it.target.index()]).collect())
    }
}

fn describe(session: &Session, analysis: &Analysis) -> Value {
    let classes = classify(analysis.users_grammar().clone(), 2);
    let Analysis { grammar, table, automaton, .. } = analysis;
    let (mut lists, follow, lookaheads) =
        (Lists::default(), grammar.follow(), ItemLookaheads::new(grammar, automaton));
    let sets = grammar.useful_nonterminals().map(|it| {
        json!([
            it.0,
            grammar.sets.nullable[it],
            lists.set(&grammar.sets.first[it]),
            lists.set(&follow[it])
        ])
    });
    let sets: Value = sets.collect();
    let state = |row: &Row| {
        let item = |&item: &ItemId| {
            json!([
                table.items.rule[item].0,
                table.items.dot(item),
                lookaheads.of(row.origin, item).map(|set| lists.set(&set))
            ])
        };
        json!({
            "kernel": row.state.kernel.iter().map(item).collect::<Value>(),
            "shifts": lists.transitions(row.state.shifts(grammar)),
            "gotos": lists.transitions(row.state.gotos(grammar)),
            "reduces": row.state.reductions.iter().map(|it| json!([it.rule.0, lists.set(&it.lookahead)])).collect::<Value>(),
            "accepts": row.state.accepts,
            "fill": row.default_reduction.map(|rule| rule.0),
            "forbidden": row.forbidden.iter().map(|it| it.0).collect::<Value>(),
            "entries": lists.add(row.entries.iter().flat_map(|(terminal, entry)| [terminal.index(), entry.index()]).collect()),
        })
    };
    let states: Value = table.rows.iter().map(state).collect();
    let explanations = explain_all(analysis, MAX_EXPLAINED);
    let conflict = |it: &Conflict| {
        let notes = explanations
            .get(&(it.state, it.terminal))
            .map_or(Vec::new(), |explanation| explanation.notes(grammar, it));
        json!({
            "state": it.state.0,
            "token": it.terminal.0,
            "shifts": it.shifts,
            "rules": it.rules.iter().map(|rule| rule.0).collect::<Value>(),
            "notes": notes,
        })
    };
    let rule = |rule: &crate::grammar::Rule| {
        let line = match session.source.place(rule.span.start) {
            (file, line) if file.span.start > 0 => json!(format!("{}:{line}", file.name)),
            (_, line) => json!(line),
        };
        json!({
            "lhs": rule.lhs.0,
            "rhs": rule.rhs.iter().map(|it| it.0).collect::<Value>(),
            "line": line,
            "useful": rule.is_useful,
        })
    };
    json!({
        "file": session.source.file_name(),
        "algorithm": grammar.settings.algorithm.title(),
        "symbols": grammar.symbols.iter().map(|symbol| symbol.name.as_str()).collect::<Value>(),
        "terminals": grammar.columns().iter().map(|it| it.0).collect::<Value>(),
        "rules": grammar.rules.iter().map(rule).collect::<Value>(),
        "sets": sets,
        "classes": classes.iter().map(|class| json!([class.title, class.membership.answer().0, class.membership.answer().1])).collect::<Value>(),
        "decisions": Decisions::new(analysis.users_grammar()).grid(),
    "diagrams": railroad::diagrams(analysis.users_grammar()),
    "states": states,
        "entries": grammar.entries.iter().map(|entry| json!([entry.name, entry.message])).collect::<Value>(),
        "conflicts": table.conflicts.iter().map(conflict).collect::<Value>(),
        "resolutions": table.resolutions.iter().map(|it| json!([it.state.0, it.terminal.0, why(grammar, it)])).collect::<Value>(),
        "lists": *lists.0,
    })
}

fn why(grammar: &Grammar, resolution: &Resolution) -> String {
    let Resolution { terminal, rule, verdict, .. } = *resolution;
    let (token, own) =
        (grammar.name(terminal), grammar.rules[rule].precedence.map_or("", |it| grammar.name(it)));
    let is_level = grammar.rule_precedence(rule).map(|it| it.level)
        == grammar.symbols[terminal].precedence.map(|it| it.level);
    match (verdict, is_level) {
        (Settlement::Shift, true) => format!("shift, not r{rule}: {token} is right associative"),
        (Settlement::Shift, false) => {
            format!("shift, not r{rule}: {token} binds tighter than {own}")
        }
        (Settlement::Reduce, true) => format!("r{rule}, not shift: {token} is left associative"),
        (Settlement::Reduce, false) => {
            format!("r{rule}, not shift: {own} binds tighter than {token}")
        }
        (Settlement::Neither, _) => {
            format!("an error, neither shift nor r{rule}: {token} is %nonassoc")
        }
    }
}
