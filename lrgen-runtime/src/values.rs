//! What generated code does to its value stacks.

use alloc::vec::Vec;

/// Takes the top value off one of the stacks.
#[inline(always)]
pub fn pop<T>(stack: &mut Vec<T>) -> T {
    match stack.pop() {
        Some(value) => value,
        None => out_of_step(),
    }
}

/// Lends the top `N` values of one of the stacks to a mid-rule action.
#[inline]
pub fn top<T, const N: usize>(stack: &mut [T]) -> &mut [T; N] {
    match stack.last_chunk_mut() {
        Some(values) => values,
        None => out_of_step(),
    }
}

#[inline]
pub fn push_all<T, const N: usize>(stack: &mut Vec<T>, values: [T; N]) {
    stack.extend(values);
}

/// `push` for a path that is seldom taken, where a call is less code than the inlined push.
#[cold]
#[inline(never)]
pub fn put_away<T>(stack: &mut Vec<T>, value: T) {
    stack.push(value);
}

#[cold]
#[inline(never)]
pub fn put_all_away<T, const N: usize>(stack: &mut Vec<T>, values: [T; N]) {
    stack.extend(values);
}

/// `drop`, without the lints that it draws for some types.
#[inline]
pub fn let_go<T>(_value: T) {}

/// The start of a list that shorthand builds.
#[inline]
pub fn list_of<T>(item: T) -> Vec<T> {
    append(Vec::new(), item)
}

/// Starts a list on top of the open lists in `items`, and returns where. It grows there without an
/// allocation of its own.
#[inline(always)]
pub fn start_list<T>(items: &mut Vec<T>, first: T) -> usize {
    items.push(first);
    items.len() - 1
}

/// Takes the top list off `items`, in one allocation of its size.
#[inline]
pub fn finish_list<T>(items: &mut Vec<T>, start: usize) -> Vec<T> {
    // To copy a longer list would cost more than to let `items` grow again.
    const MAX_COPIED_BYTES: usize = 1 << 16;
    if start == 0 && size_of_val(items.as_slice()) > MAX_COPIED_BYTES {
        return core::mem::take(items);
    }
    items.split_off(start)
}

#[inline]
pub fn append<T>(mut list: Vec<T>, item: T) -> Vec<T> {
    list.push(item);
    list
}

/// Only tables that do not belong to the generated code can lead here.
#[cold]
#[inline(never)]
pub fn out_of_step() -> ! {
    unreachable!("lrgen: the value stack does not match the tables")
}

/// `T`, by way of a lifetime. A bound on it is checked only where its `impl` is used.
pub type Same<'a, T> = <T as Identity<'a>>::Same;

pub trait Identity<'a> {
    type Same;
}

impl<T> Identity<'_> for T {
    type Same = T;
}
