//! `lrgen fmt`

use crate::{effort, lrgen, piped, read, root, scratch, seeded, write};
use pretty_assertions::assert_eq;

fn formatted(text: &str) -> String {
    piped(&["fmt", "-"], text).succeeded().stdout
}

fn grammars_under(folder: &str) -> Vec<String> {
    let mut found = Vec::new();
    for entry in std::fs::read_dir(root().join(folder)).unwrap().flatten() {
        let path = format!("{folder}/{}", entry.file_name().display());
        if entry.path().is_dir() {
            found.extend(grammars_under(&path));
        } else if path.ends_with(".y") {
            found.push(path);
        }
    }
    found
}

fn check_properties(text: &str) {
    let once = formatted(text);
    let solid = |text: &str| text.split_whitespace().collect::<String>();
    assert!(solid(&once) == solid(text), "{text}");
    assert_eq!(formatted(&once), once);
    assert!(piped(&["table", "-"], &once).stdout == piped(&["table", "-"], text).stdout, "{text}");
}

#[test]
fn the_style() {
    let text = "%token\tA  B // c\n\n\n%mode m { %token C r\"c\"\n\t}\n%%\n/* d */\ns:A{ 1 }|B ( s|A )? [x] {\n\t2\n}|/* e */;t:A|B;%%\n  rest  ";
    let wanted = "%token A B // c\n\n%mode m {\n    %token C r\"c\"\n}\n%%\n/* d */\ns : A              { 1 }\n  | B (s | A)?[x]  {\n\t2\n}\n  | /* e */\n  ;\nt : A | B ;\n%%\n  rest  ";
    assert_eq!(formatted(text), wanted);
}

#[test]
fn our_grammars_are_formatted() {
    let all = ["grammars", "tests/grammars", "example-calc", "bench/grammars", "lrgen-runtime/doc"]
        .map(grammars_under)
        .concat();
    let ours = all.iter().filter(|it| !it.contains("dialect")).map(String::as_str);
    lrgen(&Vec::from_iter(["fmt", "--check"].into_iter().chain(ours))).succeeded();
    for path in grammars_under("grammars/dialect") {
        check_properties(&read(path));
    }
}

#[test]
fn random_layouts_keep_their_meaning() {
    let mut random = seeded();
    let gaps = [" ", " ", "  ", "\t", "\n", "\n\n\n  ", " /* c */ ", " // d\n", "\n/* e\n f */\n"];
    let parts = [
        "a",
        "'+'",
        "s",
        "a *",
        "( a | s a )",
        "separated( a , '+' )",
        "{ }",
        "{\n f(); }",
        "a [x]",
    ];
    for _ in 0..40 * effort() {
        let mut words = "%token a %left '+' %%".to_owned();
        for name in ["s", "a_name_that_is_quite_long"] {
            let mut alternative = || {
                Vec::from_iter((0..random.usize(..4)).map(|_| parts[random.usize(..parts.len())]))
                    .join(" ")
            };
            words += &format!(
                " {name} : a {} | {} %prec '+' | {} ;",
                alternative(),
                alternative(),
                alternative()
            );
        }
        check_properties(&String::from_iter(
            words.split(' ').flat_map(|it| [it, gaps[random.usize(..gaps.len())]]),
        ));
    }
}

#[test]
fn encodings_and_line_ends_stay() {
    let folder = scratch("fmt");
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<u8>>();
    for (before, after) in [
        (b"// \xE9\r\n%%\r\ns:'a';".to_vec(), b"// \xE9\r\n%%\r\ns : 'a' ;\r\n".to_vec()),
        (b"\xEF\xBB\xBF%%\rs:'a';".to_vec(), b"\xEF\xBB\xBF%%\rs : 'a' ;\r".to_vec()),
        (utf16("\u{FEFF}%%\ns:'😀';"), utf16("\u{FEFF}%%\ns : '😀' ;\n")),
    ] {
        let path = write(&folder, "a.y", &before);
        assert_eq!(lrgen(&["fmt", "--check", &path]).status, 1);
        assert_eq!(std::fs::read(&path).unwrap(), before);
        lrgen(&["fmt", &path]).succeeded();
        assert_eq!(std::fs::read(&path).unwrap(), after);
    }
    let path = write(&folder, "bad.y", "%%\ns:( ;");
    assert_eq!((lrgen(&["fmt", &path]).status, read(&path).as_str()), (1, "%%\ns:( ;"));
}

#[test]
#[ignore = "needs the corpus and Bison's examples"]
fn real_grammars_keep_their_meaning() {
    let (corpus, examples) =
        (grammars_under("../shared/corpus"), grammars_under("/usr/share/doc/bison/examples/c"));
    assert!(corpus.len() > 3 && examples.len() > 3);
    for path in corpus.iter().chain(&examples) {
        check_properties(&read(root().join(path)));
    }
}
