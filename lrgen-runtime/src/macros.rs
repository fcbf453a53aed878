//! The macro for users, and those that keep lint attributes out of the way of users' actions.

/// Declares a module that holds the parser which the build script wrote.
///
/// `include_parser!(calc)` includes `calc.rs` from `OUT_DIR`, which `lrgen::build` makes from
/// `calc.y`. Attributes and a visibility may stand before the name. When the file's name is not
/// the module's, give it too: `include_parser!(pub lang, "my-lang.rs")`.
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

/// Hands arguments over to an action, which may change them or not.
#[doc(hidden)]
#[macro_export]
macro_rules! __owned {
    ($($name:ident),*) => {
        $(
            #[allow(unused_mut, unused_variables)]
            let mut $name = $name;
        )*
    };
}

/// Declares `$$` for an action that assigns it.
#[doc(hidden)]
#[macro_export]
macro_rules! __late {
    ($name:ident: $type:ty) => {
        #[allow(unused_mut)]
        let mut $name: $type;
    };
}

/// Starts `$$` out as `$1`.
#[doc(hidden)]
#[macro_export]
macro_rules! __assign {
    ($name:ident, $value:ident) => {
        $name = $value;
    };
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
        use $crate::__private::*;
        (&$crate::__private::LexerOf::<$token>::NEW).lex_text($input)
    }};
}
