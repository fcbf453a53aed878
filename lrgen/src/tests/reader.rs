//! Any bytes give a diagnostic or a parser, and never a panic.

use super::random::check;
use crate::analysis::{self, Overrides};
use crate::diagnostic::Diagnostics;
use crate::source::Source;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

const PIECES: &str = "%% %{ %} { } ( ) [ ] < > : ; | , ? * + . ' \" r\" r#\" \\ /* */ // $ $$ $1 $0 $[ $< @ @$ @1 -> → “ é 数 \
    \n \r \t \0 0 99999999999999999999 a b 'a' \"b\" error <T> <'a> %token %type %left %nonassoc %prec %empty %start %inline \
    %error on at insert skip $end %placeholder %panic %fallback %reclassify %lexer %skip %define %expect %glr-parser %dprec \
    %merge %parse-param %generics %union %ignore-case %?{ _(\" separated( api.tree yyerrok YYERROR {$1} {x:&T} r\"(\" r\"a*\"";

fn survives(bytes: &[u8]) {
    let source = Source::decode("fuzz.y", bytes);
    let mut diagnostics = Diagnostics::default();
    let code = analysis::generate(&source, Overrides::default(), &mut diagnostics);
    let text = diagnostics.render(&source, false, |_| true);
    assert_eq!(code.is_none(), diagnostics.has_errors());
    assert!(code.is_some() || text.contains("fuzz.y"));
}

fn piece() -> impl Strategy<Value = Vec<u8>> {
    let pieces: Vec<Vec<u8>> =
        PIECES.split(' ').flat_map(|it| [it.into(), format!(" {it} ").into()]).collect();
    prop_oneof![12 => select(pieces), 1 => vec(any::<u8>(), 0..3)]
}

#[test]
fn soups_of_pieces() {
    check(3000, vec(piece(), 0..30), |pieces| survives(&pieces.concat()));
}

#[test]
fn edits_of_real_grammars() {
    let folder =
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/grammars")).unwrap();
    let mut grammars: Vec<_> =
        folder.map(|entry| std::fs::read(entry.unwrap().path()).unwrap()).collect();
    grammars.sort();
    check(
        1000,
        (any::<Index>(), vec((any::<Index>(), 0..8usize, piece()), 1..3)),
        |(which, edits)| {
            let mut bytes = which.get(&grammars).clone();
            for (place, length, piece) in edits {
                let start = place.index(bytes.len());
                bytes.splice(start..bytes.len().min(start + length), piece);
            }
            survives(&bytes);
        },
    );
}
