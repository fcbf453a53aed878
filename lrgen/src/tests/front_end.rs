//! What tools can ask of the syntax tree and of a grammar.

use crate::analysis::{self, Overrides};
use crate::diagnostic::Diagnostics;
use crate::grammar::{Algorithm, Grammar, Referent, Role, Rule, Symbol, SymbolId};
use crate::source::{Source, Span};
use crate::syntax::ast::File;
use crate::syntax::{self, Dialect};

fn read(text: &str) -> (Source, File, Option<Grammar>, Diagnostics) {
    let (source, mut diagnostics) =
        (Source::decode("g.y", text.as_bytes()), Diagnostics::default());
    let file = syntax::parse(&source, Dialect::Lrgen, &mut diagnostics);
    let grammar = analysis::resolve(&file, &source, Overrides::default(), &mut diagnostics);
    (source, file, grammar, diagnostics)
}

fn symbol(grammar: &Grammar, name: &str) -> SymbolId {
    SymbolId::new(grammar.symbols.iter().position(|it| it.name == name).unwrap())
}

#[test]
fn spans_are_offsets_in_the_file_as_it_was_saved() {
    let lines = [
        "// é",
        "%token A /* one",
        "two */ B",
        "%%",
        "first : A { // code",
        "} ;",
        "second : B ; // end",
    ];
    for (mark, end) in [("", "\n"), ("", "\r\n"), ("", "\r"), ("\u{FEFF}", "\r\n")] {
        let text = format!("{mark}{}", lines.join(end));
        let (source, file, ..) = read(&text);
        let comments: Vec<_> = file.comments.iter().map(|it| &text[it.range()]).collect();
        assert_eq!(comments, ["// é", &format!("/* one{end}two */"), "// end"]);
        let names = file.definitions.iter().map(|it| it.name.span);
        let places: Vec<_> = names.map(|it| (&text[it.range()], source.line(it.start))).collect();
        assert_eq!(places, [("first", 5), ("second", 7)]);
    }
}

#[test]
fn a_syntax_error_costs_only_its_declaration_or_alternative() {
    let text = "%token A\n%left\n%token B\n%%\ns : A t | B ( | t ;\nt : A ) B | B ;\nu : A";
    let (source, file, grammar, diagnostics) = read(text);
    assert!(file.has_errors);
    assert_eq!((file.declarations.len(), diagnostics.error_count()), (2, 3));
    let rules = file.definitions.iter().flat_map(|definition| {
        definition
            .alternatives
            .iter()
            .map(|it| (definition.name.text.as_str(), source.slice(it.span)))
    });
    assert_eq!(Vec::from_iter(rules), [("s", "A t"), ("t", "A"), ("t", "B"), ("u", "A")]);
    let grammar = grammar.unwrap();
    assert_eq!(grammar.occurrences.of(Referent::Symbol(symbol(&grammar, "t"))).count(), 2);
}

/// `text` with `«name»` for each definition of `referent`, and `‹name›` for each use.
fn marked(text: &str, referent: impl Fn(&Grammar) -> Referent) -> String {
    let grammar = read(text).2.unwrap();
    let mut marked = text.to_owned();
    for occurrence in Vec::from_iter(grammar.occurrences.of(referent(&grammar))).iter().rev() {
        let [open, close] =
            if occurrence.role == Role::Definition { ['«', '»'] } else { ['‹', '›'] };
        marked.insert(occurrence.span.end, close);
        marked.insert(occurrence.span.start, open);
    }
    marked
}

#[test]
fn each_name_has_its_definitions_and_uses() {
    let check = |expected: &str, referent: &dyn Fn(&Grammar) -> Referent| {
        assert_eq!(marked(&expected.replace(['«', '»', '‹', '›'], ""), referent), expected);
    };
    let named = |name: &'static str| move |it: &Grammar| Referent::Symbol(symbol(it, name));
    check(
        "%token <u8> «N» %left ‹N› %placeholder ‹N› { 0 } %error e \"N\" on ‹N› insert ‹N›\n%%\n\
         s : ‹N› { f($‹N›, @[‹N›], N) } | ‹N›[x] { f($x) } | f(‹N›*) %prec ‹N› ; f(N) : N ; // N",
        &named("N"),
    );
    check(
        "%start ‹e› %type <u8> ‹e› %% «e» : 'a' { $‹e› = 1 } ; «e»[r] : ('b' ‹e›) { 2 } ;",
        &named("e"),
    );
    check("%inline ‹f› %% s : ‹f›('a') ; «f»(X) : X ;", &|_| {
        Referent::Template("f".to_owned())
    });
    let local = |start: usize| move |_: &Grammar| Referent::Local(Span::new(start, start + 1));
    check("%% s : f('a') ; f(«X») : ‹X› ‹X›? { @‹X›; } ; X : 'b' ;", &local(18));
    check("%% s : 'a'[ «x» ] { @‹x›; } 'b' { @‹x›; } | 'c'[x] { @x; } ;", &local(12));
}

#[test]
fn the_fix_for_a_misspelt_name_mends_every_use() {
    let text = "%token NUMBER\n%%\ns : NUMBR | s ',' NUMBR* | '(' NUMBER ;";
    let (.., diagnostics) = read(text);
    let mut fixed = text.to_owned();
    for edit in diagnostics[0].helps[0].edits.iter().rev() {
        fixed.replace_range(edit.span.range(), &edit.text);
    }
    assert_eq!(fixed, text.replace("NUMBR", "NUMBER"));
}

#[test]
fn a_grammar_built_from_rules_on_another_thread_is_the_one_that_text_gives() {
    let grammar = read("%% s : 'a' 'b' ;").2.unwrap();
    let [s, a, b] = ["s", "'a'", "'b'"].map(|name| symbol(&grammar, name));
    let built = std::thread::spawn(move || {
        let t = SymbolId::new(grammar.symbols.len());
        let rule =
            |lhs, rhs: &[SymbolId]| Rule { lhs, rhs: rhs.to_vec(), ..grammar.rules[1].clone() };
        let rules =
            vec![grammar.rules[0].clone(), rule(s, &[a, t]), rule(t, &[]), rule(t, &[s, b])];
        grammar.with_rules(vec![Symbol { name: "t".to_owned(), ..Symbol::default() }], rules)
    });
    let grid = |grammar: Grammar| {
        let automaton = crate::automaton::build(&grammar, Algorithm::Lalr).unwrap();
        Vec::from_iter(crate::table::Table::new(&grammar, &automaton).grid(&grammar))
    };
    assert_eq!(grid(built.join().unwrap()), grid(read("%% s : 'a' t ; t : | s 'b' ;").2.unwrap()));
}

#[test]
fn a_doc_comment_belongs_to_the_token_after_it() {
    let text = "/// Far.\n\n/// One.\n/// Two.\n%token A\n  /// Own.\n  <u8> B C /// Late.\n//// Ruler.\n%token D\n%% s : A B C D ;";
    let grammar = read(text).2.unwrap();
    let docs =
        ["A", "B", "C", "D"].map(|name| grammar.symbols[symbol(&grammar, name)].doc.concat());
    assert_eq!(docs, [" One. Two.", " Own.", "", ""]);
}

#[test]
fn a_name_that_a_block_binds_is_not_the_parameter() {
    let is_free = |code: &str| crate::rust_names::is_free_variable(code, "x");
    for code in [
        "match f() { Some((x, y)) => x + y, None => 0 }",
        "match f() { A => { 0 } P { x, .. } if x > 0 => x }",
        "let P { y, x } = f(); x",
        "for (y, x) in f() { g(x) }",
        "f(|y, x: u8| x)",
        "P {x:1, y: z.x}",
    ] {
        assert!(!is_free(code), "{code}");
    }
    for code in [
        "match x { A => 0, B => 1 }",
        "match f() { A => x, B => 1 }",
        "match f() { A => { g(x) } B => 1 }",
        "match f() { A if x => 0, _ => 1 }",
        "let y = P { x }; y",
        "for y in x { g(y) }",
        "P {x:x}",
    ] {
        assert!(is_free(code), "{code}");
    }
}
