//! A plan in words, and as edits that say the same.

use super::convention::Rank;
use super::examples;
use super::goals::Goal;
use super::ladder::Level;
use super::operators::{Operators, Shape, leaders, shape};
use super::plan::Plan;
use crate::diagnostic::Help;
use crate::grammar::{self, RuleId};
use crate::index::distinct;
use crate::lists::{CollectVec, List, SortedMap};
use crate::source::{Edit, Source, Span};
use crate::table::Table;
use crate::text::{has_word, word_length};

/// One thing for the author to do.
struct Step {
    text: String,
    edits: Vec<Edit>,
}

/// What is new on a precedence line.
#[derive(Default)]
struct Addition {
    names: Vec<String>,
    /// There are none if the line only keeps a shift that the parser takes anyway.
    examples: Vec<String>,
}

/// `None` if the plan changes nothing. The edits are in ascending order, and no two touch.
pub fn help(
    plan: &Plan,
    operators: &Operators,
    goals: &[Goal],
    table: &Table,
    source: &Source,
) -> Option<Help> {
    let mut additions: SortedMap<Level, Addition> = SortedMap::default();
    for &(token, level) in plan.levels.iter() {
        additions.or_default(level).names.push(plan.grammar.name(token).to_owned());
    }
    for &(line, _) in plan.changed.iter() {
        additions.or_default(Level::existing(line));
    }
    let mut named: SortedMap<String, Vec<(Span, RuleId)>> = SortedMap::default();
    let mut fresh: SortedMap<Level, String> = SortedMap::default();
    for &(site, (rule, level)) in plan.precs.iter() {
        let addition = additions.or_default(level);
        let name = present_name(plan, rule, level).or_else(|| fresh.get(&level).cloned());
        let name = name.unwrap_or_else(|| {
            let is_lowest = level.line == 0 && plan.levels.iter().all(|it| it.1 >= level);
            let name = fresh_name(operators.rank_of_rule(rule), is_lowest, source, &fresh);
            addition.names.push(name.clone());
            fresh.insert(level, name.clone());
            name
        });
        named.or_default(name).push((site, rule));
    }
    let mut additions = additions.into_entries();
    for (level, addition) in &mut additions {
        addition.examples = examples::of_level(plan, operators, goals, *level);
    }

    let mut steps = Vec::new();

    let is_one_block = |one: Level, next: Level| one.line == next.line && !next.is_existing;
    for block in additions.chunk_by(|one, next| is_one_block(one.0, next.0)) {
        match block {
            [(level, addition)] if level.is_existing => {
                steps.push_all(change_line(plan, level.line, addition, source));
            }
            _ => steps.push(add_lines(plan, block, source)),
        }
    }
    for (name, sites) in named.into_entries() {
        let mut step = add_prec(plan, &name, &sites, source);
        let level = plan.precs.get(&sites[0].0).map(|it| it.1);
        // A line that the plan leaves as it is has no comment to hold the examples.
        if let Some((_, addition)) =
            additions.iter().find(|it| Some(it.0) == level && it.1.names.is_empty())
        {
            step.text += &guess(", which is ", &addition.examples);
        }
        let regrouped = table.resolutions.iter().find(|it| {
            plan.prec(it.rule) == level && plan.verdict(it.rule, it.terminal) != Some(it.verdict)
        });
        if let Some(example) =
            regrouped.and_then(|it| examples::grouping(plan, operators, it.rule, it.terminal))
        {
            step.text += &format!("; this changes what the present lines give, to {example}");
        }
        steps.push(step);
    }
    let texts = steps.iter().map(|it| it.text.as_str()).collect_vec();
    let text = format!("to settle by precedence, {}", texts.join("\nand "));
    let edits = joined(steps.into_iter().flat_map(|it| it.edits).collect_vec());
    (!edits.is_empty()).then_some(Help { text, edits })
}

/// A name that is on `level` anyway, and suits a `%prec` on `rule`.
fn present_name(plan: &Plan, rule: RuleId, level: Level) -> Option<String> {
    let grammar = plan.grammar;
    let operator = leaders(grammar, rule)
        .into_iter()
        .find(|&it| shape(grammar, rule) == Shape::Infix && plan.level(it) == Some(level));
    let mere_name = grammar
        .terminals()
        .find(|&it| !grammar.symbols[it].is_token && plan.level(it) == Some(level));
    Some(grammar.name(operator.or(mere_name)?).to_owned())
}

/// The whole text is searched, as a name may be in use under another feature.
fn fresh_name(
    rank: Option<Rank>,
    is_lowest: bool,
    source: &Source,
    taken: &SortedMap<Level, String>,
) -> String {
    let mut name = String::from(match rank {
        Some(Rank::Prefix | Rank::Await) => "UNARY",
        Some(Rank::Not) => "NEGATION",
        Some(Rank::Application) => "APPLICATION",
        _ if is_lowest => "LOWEST",
        _ => "LOOSE",
    });
    while has_word(&source.text, &name) || taken.iter().any(|it| it.1 == name) {
        name.push('_');
    }
    name
}

fn guess(introduction: &str, examples: &[String]) -> String {
    if examples.is_empty() {
        return String::new();
    }
    format!("{introduction}a guess: {}", examples.join(", "))
}

/// New lines that stand together.
fn add_lines(plan: &Plan, block: &[(Level, Addition)], source: &Source) -> Step {
    let (levels, next) = (&plan.grammar.levels, block[0].0.line);
    let (place, offset) = match next.checked_sub(1).map(|it| levels[it].declaration) {
        None if levels.is_empty() => (String::new(), plan.grammar.rules_start),
        None => (" before the first precedence line".into(), start_of(&levels[0], source)),
        Some(previous) => {
            let place = if next == levels.len() {
                "the last precedence line".to_owned()
            } else {
                line_of(previous.end, source)
            };
            let rest = rest_of_line(previous, source);
            (format!(" after {place}"), rest.map_or(previous.end, |it| it.end))
        }
    };
    // Among the rules, Bison needs a `;` after each declaration.
    let neighbour = levels.get(next.saturating_sub(1)).map(|it| &source.text[it.declaration.end..]);
    let end = if neighbour.is_some_and(|it| it.trim_start().starts_with(';')) { ";" } else { "" };
    let line = |(level, Addition { names, examples }): &(Level, Addition)| {
        let directive = plan.associativity(*level).directive();
        format!("{directive} {}{end}{}", names.join(" "), guess("  // ", examples))
    };
    let lines = block.iter().map(line).collect_vec();
    Step {
        text: format!("add{place}:\n{}", lines.join("\n")),
        edits: vec![source.insertion_of_lines(offset, &lines)],
    }
}

/// New names on an existing line, or an associativity for it.
fn change_line(plan: &Plan, line: usize, addition: &Addition, source: &Source) -> Option<Step> {
    let grammar::Level { keyword, declaration, members } = &plan.grammar.levels[line];
    let (mut actions, mut edits) = (Vec::new(), Vec::new());
    if let Some(associativity) = plan.changed.get(&line) {
        actions.push(format!("replace `%precedence` by `{}`", associativity.directive()));
        edits.push(Edit { span: *keyword, text: associativity.directive().to_owned() });
    }
    if !addition.names.is_empty() {
        let names = addition.names.join(" ");
        actions.push(format!("add `{names}`"));
        // After a `<Type>`, the new tokens would get that type.
        let is_typed = members.iter().any(|&member| {
            let ty = plan.grammar.symbols[member].ty.as_ref();
            ty.is_some_and(|it| declaration.contains(it.span.start))
        });
        edits.push(insertion(
            if is_typed { keyword.end } else { declaration.end },
            format!(" {names}"),
        ));
    }
    if edits.is_empty() {
        return None;
    }
    if let Some(rest) = rest_of_line(*declaration, source).filter(|_| !addition.examples.is_empty())
    {
        let end = rest.start + source.slice(rest).trim_end().len();
        edits.push(insertion(end, guess("  // ", &addition.examples)));
    }
    let (place, doubt) = (line_of(keyword.start, source), guess(", which is ", &addition.examples));
    Some(Step { text: format!("on {place}, {}{doubt}", actions.join(" and ")), edits })
}

fn add_prec(plan: &Plan, name: &str, sites: &[(Span, RuleId)], source: &Source) -> Step {
    let describe = |&(site, rule): &(Span, RuleId)| {
        let rules = plan.grammar.rules.iter().filter(|it| it.span == site);
        if rules.count() == 1 {
            return format!("`{}`", plan.grammar.rule_text(rule));
        }
        let words = source.slice(site).split_whitespace().collect_vec();
        format!("`{}` on {}", words.join(" "), line_of(site.start, source))
    };
    let edit = |&(site, _): &(Span, RuleId)| {
        let end = site.end + label_length(&source.text[site.end..]);
        let is_apart = source.text[end..].starts_with(char::is_whitespace);
        insertion(end, format!(" %prec {name}{}", if is_apart { "" } else { " " }))
    };
    Step {
        text: format!("add `%prec {name}` to {}", distinct(sites.iter().map(describe)).join(", ")),
        edits: sites.iter().map(edit).collect_vec(),
    }
}

/// The length of the `[name]` that `text` starts with. An alternative's span ends before its last label.
fn label_length(text: &str) -> usize {
    let Some(inside) = text.trim_start().strip_prefix('[') else { return 0 };
    let closed = inside.find(']').filter(|_| word_length(inside.trim_start()) > 0);
    closed.map_or(0, |it| text.len() - inside.len() + it + 1)
}

/// Where `level` starts, with any `#[cfg]` that belongs to it, and with its indentation.
fn start_of(level: &grammar::Level, source: &Source) -> usize {
    let keyword = level.keyword.start;
    let file = source.files[source.file_at(keyword)].span.start;
    let before = &source.text[file..keyword];
    // Whatever else stands before it ends with or holds one of these.
    let from = file + before.rfind(['%', '}']).max(before.rfind("*/")).unwrap_or(0);
    let line_before =
        |offset: usize| &source.text[source.line_span(source.line(offset)).start..offset];
    let mut attributes = source.text[from..keyword].match_indices("#[cfg").map(|it| from + it.0);
    let start = attributes.find(|&it| !line_before(it).contains("//")).unwrap_or(keyword);
    if line_before(start).trim().is_empty() { start - line_before(start).len() } else { start }
}

/// What follows `declaration` on its line, with the line end, if that is no more than a `;` and a comment.
fn rest_of_line(declaration: Span, source: &Source) -> Option<Span> {
    let file = source.files[source.file_at(declaration.end)].span;
    let end = source.line_span(source.line(declaration.end)).end.min(file.end);
    let rest = source.text[declaration.end..end].trim().trim_start_matches(';').trim_start();
    let is_comment = (rest.starts_with("//") && !rest.ends_with('\\'))
        || (rest.starts_with("/*") && rest.find("*/").is_some_and(|it| it + 2 == rest.len()));
    (rest.is_empty() || is_comment).then_some(Span::new(declaration.end, end))
}

fn line_of(offset: usize, source: &Source) -> String {
    match source.place(offset) {
        (file, number) if source.files.len() > 1 => format!("line {number} of {}", file.name),
        (_, number) => format!("line {number}"),
    }
}

fn insertion(offset: usize, text: String) -> Edit {
    Edit { span: Span::new(offset, offset), text }
}

/// Edits that touch become one, so that the order in which they are applied cannot matter.
fn joined(mut edits: Vec<Edit>) -> Vec<Edit> {
    edits.order_by(|it| it.span);
    let mut result: Vec<Edit> = Vec::new();
    for edit in edits {
        match result.last_mut() {
            Some(last) if last.span.end == edit.span.start => {
                last.span.end = edit.span.end;
                last.text += &edit.text;
            }
            _ => result.push(edit),
        }
    }
    result
}
