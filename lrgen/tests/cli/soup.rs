//! Files that are not quite grammars.

use fastrand::Rng;

const PIECES: &str = "%% %{ %} { } ( ) [ ] < > : ; | , ? * + . ' \" r\" r#\" \\ /* */ // $ $$ $1 $0 $[ $< @ @$ @1 -> → “ é 数 \
    \n \r \r\n \t \0 0 99999999999999999999 a b 'a' \"b\" error <T> <'a> %token %type %left %nonassoc %prec %empty %start %inline \
    %error on at insert skip $end %placeholder %panic %fallback %reclassify %lexer %skip %define %expect %glr-parser %dprec \
    %mode %layout inside %external until( nested( push( pop field( $comments( api.input bytes lex.start \
    %include #[ #[cfg( feature=\"a\")] #[cfg(any())] %variant api.tree.typed \
    %merge %parse-param %generics %union %ignore-case %pattern r\"(?&a)\" %?{ _(\" separated( api.tree yyerrok YYERROR {$1} {x:&T} r\"(\" r\"a*\"";

/// Pieces that may stand in a rule, so that more of the files get past the reader.
const IN_RULES: &str = "a b s 'a' 'b' \"b\" $end error | | ;s: ;a: ;b: {} {$1} <T>{} <x>%?{a} %?{a} s? a* (a|b) f(a) ;f(X):X \
    %prec\ta %merge<m> %dprec\t1 %expect\t1 %empty a[x] YYEOF #[cfg(any())] #[cfg(all())] %variant\tV";

fn piece(random: &mut Rng, pieces: &str) -> Vec<u8> {
    let piece = random.choice(pieces.split(' ').collect::<Vec<_>>()).unwrap();
    match random.u8(..25) {
        0 if pieces == PIECES => (0..random.usize(..3)).map(|_| random.u8(..)).collect(),
        1..12 if pieces == PIECES => piece.into(),
        _ => format!(" {piece} ").into(),
    }
}

/// Random pieces, random rules, or one of the test grammars with a few edits.
pub fn file(random: &mut Rng) -> Vec<u8> {
    match random.u8(..4) {
        0 | 1 => (0..random.usize(..30)).flat_map(|_| piece(random, PIECES)).collect(),
        2 => {
            let head = [
                "",
                "%glr-parser",
                "%left a",
                "%token <T> a 0",
                "%panic s",
                "%type <T> s",
                "%define api.tree.typed",
            ][random.usize(..7)];
            let rules = (0..random.usize(..8)).flat_map(|_| piece(random, IN_RULES));
            format!("{head}\n%%\ns:").bytes().chain(rules).chain(*b"; a: 'a'; b: ;").collect()
        }
        _ => {
            let folder =
                std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/grammars"));
            let mut paths: Vec<_> = folder.unwrap().map(|entry| entry.unwrap().path()).collect();
            paths.sort();
            let mut bytes = std::fs::read(random.choice(paths).unwrap()).unwrap();
            for _ in 0..random.usize(1..3) {
                let start = random.usize(..bytes.len());
                bytes.splice(
                    start..bytes.len().min(start + random.usize(..8)),
                    piece(random, PIECES),
                );
            }
            bytes
        }
    }
}
