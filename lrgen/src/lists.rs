//! Collecting, sorting, and ordered sets and maps, in forms that are quick to compile.
//!
//! Every user's build compiles this crate. The standard `collect`, `extend`, sorts and B-trees are tuned
//! for speed in an optimised program, and bring thousands of instructions for each type or closure that
//! they are used with. Together that would be over a quarter of the crate's code.
//!
//! The standard `collect` is still the faster one without optimisation, so the loops over all of an
//! automaton's transitions keep it.

use std::cmp::Ordering;

pub trait CollectVec: Iterator + Sized {
    fn collect_vec(self) -> Vec<Self::Item> {
        let mut list = Vec::new();
        for item in self {
            list.push(item);
        }
        list
    }
}

impl<I: Iterator> CollectVec for I {}

pub trait List<T> {
    /// Like `extend`.
    fn push_all(&mut self, items: impl IntoIterator<Item = T>);

    /// Like `sort_by_key`: items with equal keys keep their order.
    fn order_by<K: Ord>(&mut self, key: impl Fn(&T) -> K);
}

impl<T> List<T> for Vec<T> {
    fn push_all(&mut self, items: impl IntoIterator<Item = T>) {
        for item in items {
            self.push(item);
        }
    }

    fn order_by<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        let items = self.as_mut_slice();
        let order = sorted(items.len(), &|one, other| key(&items[one]).cmp(&key(&items[other])));
        arrange(order, &mut |one, other| items.swap(one, other));
    }
}

/// The positions of a list in the order of their items, or none if nothing has to move. All the sorts here
/// share this one instance of the standard one.
fn sorted(length: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    if (1..length).all(|position| compare(position - 1, position).is_le()) {
        return Vec::new();
    }
    let mut order = (0..length).collect_vec();
    order.sort_by(|&one, &other| compare(one, other));
    order
}

/// Moves the item at `order[i]` to `i`, one cycle of the permutation after another.
fn arrange(mut order: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..order.len() {
        let mut position = start;
        loop {
            let source = std::mem::replace(&mut order[position], position);
            if source == start {
                break;
            }
            swap(position, source);
            position = source;
        }
    }
}

/// It derefs to its members in order. An insertion takes linear time, so a large set is made at once.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct SortedSet<T>(Vec<T>);

impl<T: Ord> SortedSet<T> {
    pub fn new(mut members: Vec<T>) -> Self {
        let items = members.as_mut_slice();
        let order = sorted(items.len(), &|one, other| items[one].cmp(&items[other]));
        arrange(order, &mut |one, other| items.swap(one, other));
        members.dedup();
        Self(members)
    }

    pub fn into_members(self) -> Vec<T> {
        self.0
    }

    pub fn contains(&self, member: &T) -> bool {
        self.0.binary_search(member).is_ok()
    }

    pub fn insert(&mut self, member: T) {
        if let Err(position) = self.0.binary_search(&member) {
            self.0.insert(position, member);
        }
    }
}

impl<T> Default for SortedSet<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> std::ops::Deref for SortedSet<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

/// It derefs to its entries, in the order of their keys. An insertion takes linear time, so it is for no
/// more keys than a grammar has rules or symbols.
pub struct SortedMap<K, V>(Vec<(K, V)>);

impl<K: Ord, V> SortedMap<K, V> {
    pub fn get(&self, key: &K) -> Option<&V> {
        Some(&self.0[self.position(key).ok()?].1)
    }

    pub fn contains_key(&self, key: &K) -> bool {
        self.position(key).is_ok()
    }

    pub fn insert(&mut self, key: K, value: V) {
        match self.position(&key) {
            Ok(position) => self.0[position].1 = value,
            Err(position) => self.0.insert(position, (key, value)),
        }
    }

    pub fn remove(&mut self, key: &K) -> Option<V> {
        Some(self.0.remove(self.position(key).ok()?).1)
    }

    /// The value of `key`, which gets the default if it has none.
    pub fn or_default(&mut self, key: K) -> &mut V
    where
        V: Default,
    {
        let position = match self.position(&key) {
            Ok(position) => position,
            Err(position) => {
                self.0.insert(position, (key, V::default()));
                position
            }
        };
        &mut self.0[position].1
    }

    pub fn into_entries(self) -> Vec<(K, V)> {
        self.0
    }

    fn position(&self, key: &K) -> Result<usize, usize> {
        self.0.binary_search_by(|entry| entry.0.cmp(key))
    }
}

impl<K, V> Default for SortedMap<K, V> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<K, V> std::ops::Deref for SortedMap<K, V> {
    type Target = [(K, V)];

    fn deref(&self) -> &[(K, V)] {
        &self.0
    }
}
