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

/// Declares one public item, about which rustc then has no warning. A program uses few of a parser's
/// entry points, and their signatures follow from the grammar, so a user could do nothing about one.
///
/// rustc is silent about what a macro of another crate has made, so this writes `pub` and each variant
/// anew. To `allow` those lints would be an error in a crate that forbids them.
#[doc(hidden)]
#[macro_export]
macro_rules! __public {
    ($(#[$attribute:meta])* pub use self::$module:ident::{$($name:ident),* $(,)?};) => {$(
        #[allow(unused_imports)]
        pub use self::$module::$name;
    )*};
    (
        $(#[$attribute:meta])*
        pub enum $name:ident $(<$($lifetime:lifetime),*>)? {
            $($(#[$variant_attribute:meta])* $variant:ident $(($value:ty))?,)*
        }
    ) => {
        $(#[$attribute])*
        #[allow(dead_code, non_camel_case_types, private_interfaces, clippy::all, clippy::pedantic)]
        pub enum $name $(<$($lifetime),*>)? {
            $($(#[$variant_attribute])* $variant $(($value))?,)*
        }
    };
    ($(#[$attribute:meta])* pub enum $($rest:tt)*) => {
        $(#[$attribute])*
        #[allow(dead_code, non_camel_case_types, private_interfaces, clippy::all, clippy::pedantic)]
        pub enum $($rest)*
    };
    ($(#[$attribute:meta])* pub $($rest:tt)*) => {
        $(#[$attribute])*
        #[allow(unused, non_snake_case, private_bounds, private_interfaces)]
        #[allow(clippy::all, clippy::pedantic)]
        pub $($rest)*
    };
}

/// `public!` for the methods of an `impl`.
#[doc(hidden)]
#[macro_export]
macro_rules! __public_methods {
    ($($(#[$attribute:meta])* pub fn $name:ident $arguments:tt -> $result:ty $body:block)*) => {$(
        $crate::__public! { $(#[$attribute])* pub fn $name $arguments -> $result $body }
    )*};
}

/// Counts as a use of an action's `mut` arguments, so that rustc is silent whether its code changes
/// them or not. An `allow` would also hide the warnings about the user's own variables.
#[doc(hidden)]
#[macro_export]
macro_rules! __may_change {
    ($($name:ident),* $(,)?) => {$(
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

/// The states that a place in direct code stands for.
#[doc(hidden)]
#[macro_export]
macro_rules! __implied {
    ($($state:literal),* $(,)?) => {
        &$crate::__private::Implied(&[$($state),*])
    };
}

/// The value of the token that direct code is shifting, which is of that variant.
#[doc(hidden)]
#[macro_export]
macro_rules! __value {
    ($parser:ident, $variant:path $(,)?) => {
        match $parser.take() {
            ::core::option::Option::Some($variant(value)) => value,
            _ => $crate::__private::out_of_step(),
        }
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

/// Keeps an item only if the runtime has the feature `logos`.
#[cfg(feature = "logos")]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_logos {
    ($item:item) => {
        $item
    };
}

#[cfg(not(feature = "logos"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_logos {
    ($item:item) => {};
}
