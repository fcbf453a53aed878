//! Where generated code keeps values that wait for a split to end.

use crate::semantics::pop;
use alloc::vec::Vec;
use core::marker::PhantomData;

pub struct Shelf<T>(Vec<Option<T>>);

impl<T> Shelf<T> {
    pub const EMPTY: Self = Self(Vec::new());

    /// Moves the top of `stack` here, and returns its slot.
    pub fn put(&mut self, stack: &mut Vec<T>) -> usize {
        self.0.push(Some(pop(stack)));
        self.0.len() - 1
    }

    /// Pushes the value in `slot`, or if it is shared what `copy` makes of it. Returns whether that
    /// could be done.
    pub fn fetch(
        &mut self,
        slot: usize,
        is_shared: bool,
        copy: fn(&T) -> Option<T>,
        stack: &mut Vec<T>,
    ) -> bool {
        let value: Option<T> =
            if is_shared { self.0[slot].as_ref().and_then(copy) } else { self.0[slot].take() };
        value.map(|value| stack.push(value)).is_some()
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }
}

/// `(&Copier::of(value)).copy(value)` clones the value if its type is `Clone`, and else gives `None`:
/// method resolution tries `ByClone` first. So no type needs `Clone` until a value of it is shared.
pub struct Copier<T>(PhantomData<T>);

impl<T> Copier<T> {
    pub fn of(_: &T) -> Self {
        Self(PhantomData)
    }
}

pub trait ByClone<T> {
    fn copy(&self, value: &T) -> Option<T>;
}

impl<T: Clone> ByClone<T> for Copier<T> {
    fn copy(&self, value: &T) -> Option<T> {
        Some(value.clone())
    }
}

pub trait WithoutClone<T> {
    fn copy(&self, _: &T) -> Option<T> {
        None
    }
}

impl<T> WithoutClone<T> for &Copier<T> {}
