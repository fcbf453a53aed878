//! Macros of formats 1 and 2.

/// Turns lints off for each item. A program uses few of a parser's entry points, and their
/// signatures follow from the grammar, so a user could do nothing about a warning there.
#[doc(hidden)]
#[macro_export]
macro_rules! __without_lints {
    ($($item:item)*) => {$(
        #[allow(unused, nonstandard_style, private_bounds, private_interfaces)]
        #[allow(unreachable_pub, unnameable_types, unused_qualifications, single_use_lifetimes)]
        #[allow(explicit_outlives_requirements, impl_trait_redundant_captures)]
        #[allow(clippy::all, clippy::pedantic)]
        $item
    )*};
}

#[cfg(feature = "logos")]
#[doc(hidden)]
#[macro_export]
macro_rules! __require_logos {
    () => {};
}

#[cfg(not(feature = "logos"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __require_logos {
    () => {
        compile_error!("a lexer in the grammar needs the feature `logos` of lrgen-runtime");
    };
}
