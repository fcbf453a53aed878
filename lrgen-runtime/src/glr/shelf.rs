//! Where generated code keeps values that wait for a split to end.

use crate::values::pop;
use alloc::vec::Vec;
use core::marker::PhantomData;

pub struct Shelf<T> {
    slots: Vec<Option<T>>,
    vacant: Vec<usize>,
}

impl<T> Shelf<T> {
    pub const EMPTY: Self = Self { slots: Vec::new(), vacant: Vec::new() };

    /// Moves the top of `stack` here, and returns its slot.
    pub fn put(&mut self, stack: &mut Vec<T>) -> usize {
        let slot = self.vacant.pop().unwrap_or_else(|| {
            self.slots.push(None);
            self.slots.len() - 1
        });
        self.slots[slot] = Some(pop(stack));
        slot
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
        let value = if is_shared {
            self.slots[slot].as_ref().and_then(copy)
        } else {
            self.vacant.push(slot);
            self.slots[slot].take()
        };
        value.map(|value| stack.push(value)).is_some()
    }

    pub fn clear(&mut self) {
        self.slots.clear();
        self.vacant.clear();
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
