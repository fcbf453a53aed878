//! Index types: one for each kind of thing, each able to index a `Vec` of its things.

use crate::lists::{CollectVec, SortedSet};

/// Declares an index type, and lets it index `Vec`s and slices.
macro_rules! index_type {
    ($(#[$attribute:meta])* $name:ident) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

        impl $name {
            #[inline(always)]
            pub const fn new(index: usize) -> Self {
                Self(index as u32)
            }

            #[inline(always)]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl<T> std::ops::Index<$name> for Vec<T> {
            type Output = T;

            #[inline(always)]
            fn index(&self, id: $name) -> &T {
                &self.as_slice()[id.index()]
            }
        }

        impl<T> std::ops::IndexMut<$name> for Vec<T> {
            #[inline(always)]
            fn index_mut(&mut self, id: $name) -> &mut T {
                &mut self.as_mut_slice()[id.index()]
            }
        }

        impl<T> std::ops::Index<$name> for [T] {
            type Output = T;

            #[inline(always)]
            fn index(&self, id: $name) -> &T {
                &self[id.index()]
            }
        }

        impl<T> std::ops::IndexMut<$name> for [T] {
            #[inline(always)]
            fn index_mut(&mut self, id: $name) -> &mut T {
                &mut self[id.index()]
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                self.0.fmt(formatter)
            }
        }
    };
}

pub(crate) use index_type;

index_type! {
    /// Terminals come first, so a terminal's index is also its member in a `BitSet`.
    SymbolId
}
impl SymbolId {
    pub const END: Self = Self(lrgen_runtime::__private::END as u32);
    pub const ERROR: Self = Self(lrgen_runtime::__private::ERROR as u32);
}

/// `indexes` in order, each once.
pub fn distinct<T: Ord>(indexes: impl IntoIterator<Item = T>) -> Vec<T> {
    SortedSet::new(indexes.into_iter().collect_vec()).into_members()
}
