//! What must hold of every `Document`, after every edit.

use lrgen_runtime::__private::Language;
use lrgen_runtime::tree::{Document, Node};
use std::ops::Range;

/// Each token with its span and the kinds of the nodes that it is in. Along the way, checks that
/// children make up their parents.
fn leaves<K: Language>(node: Node<K>, path: &mut Vec<K>, found: &mut Vec<(Range<usize>, Vec<K>)>) {
    path.push(node.kind());
    let mut end: Option<usize> = None;
    for child in node.children() {
        assert_eq!(child.span().start, end.unwrap_or(node.span().start));
        end = Some(child.span().end);
        leaves(child, path, found);
    }
    assert!(end.is_none_or(|end| end == node.span().end));
    if end.is_none() && !node.span().is_empty() && node.kind() != K::TRIVIA {
        found.push((node.span(), path.clone()));
    }
    path.pop();
}

fn all_leaves<K: Language>(document: &Document<K>) -> Vec<(Range<usize>, Vec<K>)> {
    let mut found = Vec::new();
    leaves(document.tree().root(), &mut Vec::new(), &mut found);
    found
}

/// Edits `document` and `text` alike, and holds the result against what `fresh` makes of the text.
pub fn edit_and_check<K: Language>(
    document: &mut Document<K>,
    text: &mut String,
    range: Range<usize>,
    new: &str,
    fresh: impl Fn(&str) -> Document<K>,
) {
    let (before, old_length) = (all_leaves(document), text.len());
    let changed: Vec<Range<usize>> = document.edit(range.clone(), new).unwrap();
    text.replace_range(range.clone(), new);
    let fresh: Document<K> = fresh(text);
    assert_eq!(document.tree().to_string(), *text);
    assert_eq!(
        format!("{:?}", document.tree()),
        format!("{:?}", fresh.tree()),
        "{range:?} {new:?} {text:?}"
    );
    assert!(document.tree() == fresh.tree());
    assert_eq!(document.errors(), fresh.errors(), "{range:?} {new:?} {text:?}");

    let (start, end) = (changed[0].start, changed[changed.len() - 1].end);
    assert!(start <= range.start && end >= range.start + new.len());
    for (span, path) in all_leaves(document) {
        assert_eq!(
            document.tree().root().leaf_at(span.start).map(|it| it.span()),
            Some(span.clone())
        );
        let moved = |offset: usize| {
            if span.end <= start { offset } else { offset + old_length - text.len() }
        };
        assert!(
            (span.end > start && span.start < end)
                || before.contains(&(moved(span.start)..moved(span.end), path))
        );
    }
}

/// Random edits with `pieces`. Most are undone after a while, so that the text passes through
/// broken states and back.
pub fn edit_at_random<K: Language>(
    random: &mut fastrand::Rng,
    start: &str,
    pieces: &[&str],
    count: usize,
    fresh: impl Fn(&str) -> Document<K>,
) {
    let (mut document, mut text) = (fresh(start), start.to_owned());
    let mut undo: Vec<(Range<usize>, String)> = Vec::new();
    for _ in 0..count {
        let (range, new): (Range<usize>, String) =
            undo.pop_if(|_| random.u8(..5) < 3).unwrap_or_else(|| {
                let boundary = |offset: usize| {
                    (offset..text.len()).find(|&it| text.is_char_boundary(it)).unwrap_or(text.len())
                };
                let start: usize = boundary(random.usize(..=text.len()));
                let range: Range<usize> =
                    start..boundary(start + [0, 0, 1, 1, 3, 40][random.usize(..6)]);
                let new: String =
                    (0..random.usize(..3)).map(|_| pieces[random.usize(..pieces.len())]).collect();
                undo.push((start..start + new.len(), text[range.clone()].to_owned()));
                (range, new)
            });
        edit_and_check(&mut document, &mut text, range, &new, &fresh);
    }
}
