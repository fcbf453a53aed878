//! Finds the parts of a node for its typed view.
//!
//! A tree does not record rules, and shorthand has no nodes. So the children are matched against the rule as
//! against a regular expression, by following all its paths at once. That takes linear time.

use super::node::Node;
use super::syntax::Language;
use alloc::vec::Vec;

/// An index into the steps of one kind of node. The last is the first to be taken.
pub type Address = u16;
pub type FieldId = u16;

#[derive(Clone, Copy, Debug)]
pub enum Step<K: 'static> {
    /// Takes a child of this kind for these fields, and goes on there.
    Take(K, &'static [FieldId], Address),
    /// Goes on at each of these, and prefers the earlier.
    Fork(&'static [Address]),
    /// The end of the alternative with this number.
    Done(usize),
}

/// The children of a node, each with its fields.
#[derive(Debug)]
pub struct Parts<'a, K: Language> {
    parent: Node<'a, K>,
    children: Vec<(Node<'a, K>, &'static [FieldId])>,
    /// `None` if the children are no whole alternative.
    pub variant: Option<usize>,
}

/// A way through the rule. It stands at `address`, and its last child is at `trail` in a list of [`Link`]s.
#[derive(Clone, Copy)]
struct Path {
    address: Address,
    trail: Option<usize>,
}

/// A child, its fields, and the link before.
type Link<'a, K> = (Node<'a, K>, &'static [FieldId], Option<usize>);

impl<'a, K: Language> Parts<'a, K> {
    #[must_use]
    pub fn of(parent: Node<'a, K>, steps: &'static [Step<K>]) -> Self {
        let (mut links, mut is_whole) = (Vec::<Link<K>>::new(), !parent.is_made_up());
        let mut paths = closure(
            steps,
            alloc::vec![Path { address: (steps.len() - 1) as Address, trail: None }],
        );
        // Of the nodes for errors, only a made-up one stands for the `error` of a rule.
        for child in parent
            .children()
            .filter(|it| it.kind() != K::TRIVIA && (it.is_made_up() || !it.is_error()))
        {
            let mut moved = Vec::new();
            for path in &paths {
                match steps[usize::from(path.address)] {
                    Step::Take(kind, fields, address) if kind == child.kind() => {
                        moved.push(Path { address, trail: Some(links.len()) });
                        links.push((child, fields, path.trail));
                    }
                    _ => {}
                }
            }
            // An `error` may also be left over from an earlier attempt to recover.
            if child.is_error() {
                moved.extend(&paths);
            }
            // Only the root of a parse that has given up has children that fit nowhere.
            if moved.is_empty() {
                is_whole = false;
            } else {
                paths = closure(steps, moved);
            }
        }
        let done = paths.iter().find_map(|path| match steps[usize::from(path.address)] {
            Step::Done(variant) => Some((variant, path)),
            _ => None,
        });
        let mut trail = done.map(|it| it.1).or(paths.first()).and_then(|path| path.trail);
        let mut children = Vec::new();
        while let Some(index) = trail {
            let (child, fields, earlier) = links[index];
            children.push((child, fields));
            trail = earlier;
        }
        children.reverse();
        Self { parent, children, variant: done.map(|it| it.0).filter(|_| is_whole) }
    }

    #[must_use]
    pub fn all<T>(&self, field: FieldId, wrap: fn(Node<'a, K>) -> T) -> Vec<T> {
        self.children.iter().filter(|it| it.1.contains(&field)).map(|it| wrap(it.0)).collect()
    }

    #[must_use]
    pub fn optional<T>(&self, field: FieldId, wrap: fn(Node<'a, K>) -> T) -> Option<T> {
        self.children.iter().find(|it| it.1.contains(&field)).map(|it| wrap(it.0))
    }

    /// If an error has taken the child, this makes one of `kind` up.
    #[must_use]
    pub fn one<T>(&self, field: FieldId, wrap: fn(Node<'a, K>) -> T, kind: K) -> T {
        self.optional(field, wrap).unwrap_or_else(|| wrap(self.parent.missing_child(kind)))
    }
}

/// The paths that `starts` lead to without taking a child. Of two at one step, the preferred one stays.
fn closure<K>(steps: &[Step<K>], mut starts: Vec<Path>) -> Vec<Path> {
    let (mut paths, mut is_seen) = (Vec::new(), alloc::vec![false; steps.len()]);
    starts.reverse();
    while let Some(path) = starts.pop() {
        if core::mem::replace(&mut is_seen[usize::from(path.address)], true) {
            continue;
        }
        match steps[usize::from(path.address)] {
            Step::Fork(choices) => {
                starts.extend(choices.iter().rev().map(|&address| Path { address, ..path }))
            }
            _ => paths.push(path),
        }
    }
    paths
}

/// Declares the typed view of the nodes of one kind, but for its accessors.
#[doc(hidden)]
#[macro_export]
macro_rules! __view {
    ($(#[$attribute:meta])* $name:ident, $kinds:ident :: $kind:ident) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug)]
        pub struct $name<'a>($crate::tree::Node<'a, $kinds>);

        impl<'a> $name<'a> {
            /// The view of `node`, if that is of this kind.
            pub fn cast(node: $crate::tree::Node<'a, $kinds>) -> ::core::option::Option<Self> {
                (node.kind() == $kinds::$kind).then_some(Self(node))
            }
        }

        impl<'a> ::core::ops::Deref for $name<'a> {
            type Target = $crate::tree::Node<'a, $kinds>;

            fn deref(&self) -> &Self::Target {
                &self.0
            }
        }

        impl ::core::fmt::Display for $name<'_> {
            fn fmt(&self, formatter: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                ::core::fmt::Display::fmt(&self.0, formatter)
            }
        }
    };
}
