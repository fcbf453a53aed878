//! The macro for users, and those for generated code.

/// Declares a module that holds the parser which the build script wrote.
///
/// `include_parser!(calc)` includes `calc.rs` from `OUT_DIR`, which `lrgen::build` makes from
/// `calc.y`. Attributes and a visibility may stand before the name. When the file's name is not
/// the module's, give it too: `include_parser!(pub lang, "my-lang.rs")`.
///
/// ```
/// # #[macro_use] extern crate doc_parsers;
/// lrgen_runtime::include_parser!(sum);
/// lrgen_runtime::include_parser!(pub(crate) adder, "sum.rs");
///
/// fn main() {
///     assert_eq!(sum::parse("1 + 2").unwrap(), adder::parse("3").unwrap());
/// }
/// ```
#[macro_export]
macro_rules! include_parser {
    ($(#[$attribute:meta])* $visibility:vis $name:ident) => {
        $(#[$attribute])*
        $visibility mod $name {
            include!(concat!(env!("OUT_DIR"), "/", stringify!($name), ".rs"));
        }
    };
    ($(#[$attribute:meta])* $visibility:vis $name:ident, $file:literal) => {
        $(#[$attribute])*
        $visibility mod $name {
            include!(concat!(env!("OUT_DIR"), "/", $file));
        }
    };
}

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

/// Counts as a use of an action's `mut` arguments, so that rustc is silent whether its code changes
/// them or not. An `allow` would also hide the warnings about the user's own variables.
#[doc(hidden)]
#[macro_export]
macro_rules! __may_change {
    ($($name:ident),*) => {$(
        let _ = &mut $name;
    )*};
}

/// Returns the value of a block that may also fail, or never end.
#[doc(hidden)]
#[macro_export]
macro_rules! __succeed {
    ($block:block) => {
        let value = $block;
        #[allow(unreachable_code)]
        return ::core::result::Result::Ok(value);
    };
    (Some $block:block) => {
        let value = $block;
        #[allow(unreachable_code)]
        return ::core::result::Result::Ok(::core::option::Option::Some(value));
    };
    // Parsers of format 1 have this form.
    ($wrapper:path, $block:block) => {
        let value = $block;
        #[allow(unreachable_code)]
        return ::core::result::Result::Ok($wrapper(value));
    };
}

/// Lexes `$input` with the logos enum `$token`. Method resolution picks `Displayed` if the enum's
/// error type implements `Display`, and `Undisplayed` if not.
#[doc(hidden)]
#[macro_export]
macro_rules! __tokens_of {
    ($token:ty, $input:expr) => {{
        #[allow(unused_imports)]
        use $crate::__private::lexing::*;
        (&$crate::__private::LexerOf::<$token>::NEW).lex_text($input)
    }};
}

#[cfg(feature = "glr")]
#[doc(hidden)]
#[macro_export]
macro_rules! __require_glr {
    () => {};
}

#[cfg(not(feature = "glr"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __require_glr {
    () => {
        compile_error!("`%glr-parser` needs the feature `glr` of lrgen-runtime");
    };
}

#[cfg(feature = "tree")]
#[doc(hidden)]
#[macro_export]
macro_rules! __require_tree {
    () => {};
}

#[cfg(not(feature = "tree"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __require_tree {
    () => {
        compile_error!("`%define api.tree` needs the feature `tree` of lrgen-runtime");
    };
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
