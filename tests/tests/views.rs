//! Typed views of trees.

use lrgen_tests::python;
use lrgen_tests::tables::views::typed::{self, Item, ItemVariant, Node};
use lrgen_tests::tables::views::{Document, Kind};

fn items(document: &Document) -> Vec<Item<'_>> {
    typed::root(document).item().collect()
}

fn texts<'a>(nodes: impl IntoIterator<Item = Node<'a>>) -> Vec<String> {
    nodes.into_iter().map(|it| it.to_string()).collect()
}

#[test]
fn labels_tell_children_of_one_kind_apart() {
    let document =
        Document::new("let a = b; let mut c: d = 1; map k = v, l = w, z!; range ..7; range 3..;");
    let items = items(&document);
    let Some(ItemVariant::Let { mutable: None, name, r#type: None, value, .. }) =
        items[0].variant()
    else {
        panic!()
    };
    assert_eq!((name.span(), value.span()), (4..5, 8..9));
    let second = items[1];
    assert_eq!(
        texts([second.mutable(), second.r#type(), second.number().next()].map(Option::unwrap)),
        ["mut", "d", "1"]
    );
    let Some(ItemVariant::Map { key, value, default }) = items[2].variant() else { panic!() };
    assert_eq!([texts(key), texts(value), texts(default)], [&["k", "l"][..], &["v", "w"], &["z"]]);
    assert_eq!([texts(items[3].low()), texts(items[3].high())], [&[][..], &["7"]]);
    assert_eq!([texts(items[4].low()), texts(items[4].high())], [&["3"][..], &[]]);
}

#[test]
fn rules_with_parameters_and_names_that_rust_has() {
    let document = Document::new("call f (a, b) (1); # why\nself x y ?;");
    let items = items(&document);
    let Some(ItemVariant::Call { names, list: Some(numbers), .. }) = items[0].variant() else {
        panic!()
    };
    assert_eq!([texts(names.item()), texts(numbers.item())], [&["a", "b"][..], &["1"]]);
    let own = items[1].self_token().unwrap();
    assert_eq!(texts([own.cast_2(), own.variant_2()]), ["x", "y"]);
    assert!(matches!(items[1].option().unwrap().variant(), Some(typed::Option_2Variant::Question)));
    assert_eq!(items[1].trivia_before().unwrap().to_string(), " # why\n");
    assert!(items[0].trivia_before().is_none() && Item::cast(*names).is_none());
}

#[test]
fn errors_leave_the_other_parts_in_place() {
    let document = Document::new("let a @ = 1; { 1 2 } let = ; map k = v,;");
    let items = items(&document);
    assert_eq!(texts(items[0].value()), ["1"]);
    assert!(matches!(items[1].variant(), Some(ItemVariant::Broken { .. })));
    assert!(items[2].is_made_up() && items[2].variant().is_none());
    assert_eq!(texts(items.last().unwrap().key()), ["k"]);
}

/// Each node that the parser has reduced is one of its alternatives, whatever recovery has done inside it.
#[test]
fn every_view_of_a_damaged_text_holds() {
    let words: Vec<&str> =
        "let mut a : = 1 ; ; ; map , ! call ( ) range .. self ? { } @".split(' ').collect();
    let (mut random, mut whole) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..2000 {
        let text =
            Vec::from_iter((0..random.usize(..14)).map(|_| words[random.usize(..words.len())]))
                .join(" ");
        let document = Document::new(&text);
        let all = document.tree().root().children().filter(|it| it.kind() == Kind::item);
        assert_eq!(all.count(), items(&document).len(), "{text}");
        for item in document.tree().root().descendants().filter_map(Item::cast) {
            assert_eq!(item.variant().is_none(), item.is_made_up(), "{text}");
            whole += usize::from(!item.is_made_up());
        }
    }
    assert!(whole > 100, "{whole}");
}

/// Each function's name, with whether it is `async`, and its annotation.
fn functions(source: &str) -> Vec<String> {
    let document = python::Document::new(source);
    let describe = |compound: python::typed::Compound| match compound.variant()? {
        python::typed::CompoundVariant::Def { r#async, name, returns, .. } => {
            Some(format!("{name} {} {}", u8::from(r#async.is_some()), u8::from(returns.is_some())))
        }
        _ => None,
    };
    document
        .tree()
        .root()
        .descendants()
        .filter_map(python::typed::Compound::cast)
        .filter_map(describe)
        .collect()
}

#[test]
fn python_functions_are_found_in_spite_of_an_error() {
    let source =
        "@a\nclass C:\n    async def f(x) -> int:\n        y = (1 +\ndef g():\n    def h(): pass\n";
    assert_eq!(functions(source), ["f 1 1", "g 0 0", "h 0 0"]);
}

#[test]
#[ignore = "needs Python"]
fn python_functions_are_those_that_cpython_finds() {
    const SCRIPT: &str = "import ast, sys
tree, found = ast.parse(sys.stdin.buffer.read()), sys.argv[1].split(',')[1:]
all = [it for it in ast.walk(tree) if isinstance(it, (ast.FunctionDef, ast.AsyncFunctionDef))]
all.sort(key=lambda it: it.lineno)
assert found == [f'{it.name} {int(isinstance(it, ast.AsyncFunctionDef))} {int(bool(it.returns))}' for it in all]";
    let mut count = 0;
    for source in lrgen_tests::outside::python_files().iter().step_by(8) {
        let found = functions(source);
        let list: String = found.iter().map(|it| format!(",{it}")).collect();
        lrgen_tests::outside::judge(
            std::process::Command::new("python3.11").args(["-c", SCRIPT, &list]),
            source,
        )
        .unwrap();
        count += found.len();
    }
    assert!(count > 1000, "{count}");
}
