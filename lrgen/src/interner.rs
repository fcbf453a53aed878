//! Numbers for values, so that equal values are stored once and compared cheaply.

use std::borrow::Borrow;
use std::collections::HashMap;
use std::hash::Hash;

/// Numbers values in the order in which they are met. It derefs to the list of them.
pub struct Interner<T> {
    list: Vec<T>,
    numbers: HashMap<T, usize>,
}

impl<T: Eq + Hash> Interner<T> {
    pub fn intern<Q>(&mut self, value: &Q) -> usize
    where
        Q: Eq + Hash + ToOwned<Owned = T> + ?Sized,
        T: Borrow<Q>,
    {
        if let Some(&number) = self.numbers.get(value) {
            return number;
        }
        self.numbers.insert(value.to_owned(), self.list.len());
        self.list.push(value.to_owned());
        self.list.len() - 1
    }
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Self { list: Vec::new(), numbers: HashMap::new() }
    }
}

impl<T> std::ops::Deref for Interner<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.list
    }
}
