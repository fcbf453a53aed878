//! `Document` beside tree-sitter, on JSON.

use crate::measure::{Run, Runner, Unit, compare, peak_memory};
use crate::parsers::json_tree::{Document, Kind};
use anyhow::{Context, Result};
use std::time::{Duration, Instant};
use tree_sitter::{InputEdit, Parser, Point, Tree};

const EDITS: usize = 50;

fn tree_sitter() -> Result<Parser> {
    let mut parser = Parser::new();
    parser.set_language(&tree_sitter_json::LANGUAGE.into())?;
    Ok(parser)
}

/// The result that the two must agree on: the items of the outer array, if there is no error.
fn our_items(document: &Document) -> i64 {
    let items = document.tree().root().children().filter(|node| node.kind() == Kind::value);
    if document.errors().is_empty() { items.count() as i64 } else { -1 }
}

fn their_items(tree: &Tree) -> i64 {
    tree.root_node()
        .child(0)
        .filter(|array| !array.has_error())
        .map_or(-2, |array| array.named_child_count() as i64)
}

fn runner<'a>(name: &str, run: impl FnMut() -> Result<Run> + 'a) -> Runner<'a> {
    Runner { name: name.to_owned(), run: Box::new(run) }
}

/// `argument` is who parses, and how many bytes.
pub fn probe(argument: &str) -> Result<()> {
    let (who, bytes) = argument.split_once(' ').context("a malformed probe")?;
    let text: String = crate::inputs::json(bytes.parse()?);
    std::hint::black_box(match who {
        "lrgen" => our_items(&Document::new(&text)),
        _ => their_items(&tree_sitter()?.parse(&text, None).context("no tree")?),
    });
    Ok(())
}

pub fn run() -> Result<()> {
    for megabytes in [1, 10] {
        let text: String = crate::inputs::json(megabytes * 1_000_000);
        let mut parser: Parser = tree_sitter()?;
        let ours = runner("lrgen", || {
            let (start, document) = (Instant::now(), Document::new(&text));
            Ok((start.elapsed(), our_items(&document)))
        });
        let theirs = runner("tree-sitter", || {
            let (start, tree) = (Instant::now(), parser.parse(&text, None).context("no tree")?);
            Ok((start.elapsed(), their_items(&tree)))
        });
        let full: Duration = compare(
            &format!("First parse of {megabytes} MB of JSON"),
            Unit::Microseconds(1),
            5,
            vec![ours, theirs],
        )?[0];
        let [ours, theirs] = ["lrgen", "tree-sitter"]
            .map(|who| peak_memory("trees", &format!("{who} {}", megabytes * 1_000_000)));
        println!("  peak memory: lrgen {:.0} MiB, tree-sitter {:.0} MiB", ours?, theirs?);
        let edit: Duration = edits(&text, megabytes)?;
        println!("  our full parse takes {:.0}x our edit", full.div_duration_f64(edit));
    }
    let sizes = [1, 10].map(|megabytes| {
        let text: String = crate::inputs::json(megabytes * 1_000_000);
        typist(&format!("{megabytes} MB"), &text, |document| document.errors().len() as i64)
    });
    compare("An edit at ten times the size", Unit::Microseconds(EDITS), 5, sizes.into()).map(drop)
}

/// Where to type, for five rounds: each time after a digit, anywhere in the text.
fn offsets(text: &str) -> Vec<usize> {
    let (mut random, mut text): (fastrand::Rng, String) =
        (fastrand::Rng::with_seed(1), text.to_owned());
    let next = |_| -> usize {
        let from: usize = random.usize(..text.len() - 10_000);
        let offset: usize =
            from + text[from..].find(|it: char| ('1'..='9').contains(&it)).unwrap_or(0) + 1;
        text.insert(offset, '7');
        offset
    };
    (0..5 * EDITS).map(next).collect()
}

fn typist(name: &str, text: &str, result: fn(&Document) -> i64) -> Runner<'static> {
    let (mut document, mut offsets) = (Document::new(text), offsets(text).into_iter());
    runner(name, move || {
        let start = Instant::now();
        offsets.by_ref().take(EDITS).try_for_each(|at| document.edit(at..at, "7").map(drop))?;
        Ok((start.elapsed(), result(&document)))
    })
}

/// Dropping the old tree is timed, and changing tree-sitter's copy of the text is not.
fn edits(text: &str, megabytes: usize) -> Result<Duration> {
    let (ours, offsets) = (typist("lrgen", text, our_items), offsets(text));
    let (mut parser, mut text, mut their_offsets) =
        (tree_sitter()?, text.to_owned(), offsets.chunks(EDITS));
    let mut tree: Tree = parser.parse(&text, None).context("no tree")?;
    let theirs = runner("tree-sitter", || {
        let mut time = Duration::ZERO;
        for &offset in their_offsets.next().unwrap_or_default() {
            let before: &str = &text[..offset];
            let point = Point::new(
                before.matches('\n').count(),
                offset - before.rfind('\n').map_or(0, |it| it + 1),
            );
            text.insert(offset, '7');
            let start = Instant::now();
            tree.edit(&InputEdit {
                start_byte: offset,
                old_end_byte: offset,
                new_end_byte: offset + 1,
                start_position: point,
                old_end_position: point,
                new_end_position: Point::new(point.row, point.column + 1),
            });
            tree = parser.parse(&text, Some(&tree)).context("no tree")?;
            time += start.elapsed();
        }
        Ok((time, their_items(&tree)))
    });
    Ok(compare(
        &format!("A one-character edit in {megabytes} MB"),
        Unit::Microseconds(EDITS),
        5,
        vec![ours, theirs],
    )?[0]
        / EDITS as u32)
}
