//! More lookahead, binding powers, and parsers of prefixes.

use super::messages;
use crate::parsers::{powers, yacc_rules};
use lrgen_runtime::ErrorKind;
use lrgen_runtime::combinator::{Cursor, Parser, embed, range, recursive, select, token};
use pretty_assertions::assert_eq;
use std::iter::Peekable;
use std::str::Chars;

#[test]
fn rules_without_semicolons() {
    let mut log = Vec::new();
    let rules = yacc_rules::parse("a: b c d: e: f # 1+2*3; g: h", &mut log).unwrap();
    assert_eq!(rules, ["a=b,c", "d=", "e=f", "7", "g=h"]);
    assert_eq!(log, ["0..6", "7..9", "10..14", "24..28"]);
    assert_eq!(yacc_rules::parse("a: b bad: c d: e", &mut log).unwrap_err().span(), 5..11);
    assert_eq!(
        yacc_rules::parse("a: b 1", &mut log).unwrap_err().expected(),
        ["NAME", "':'", "'#'", "'!'", "$end"]
    );

    let parsed = yacc_rules::parse_recovering("a: b # 1 2; ! e f; g: h", &mut log);
    assert_eq!((parsed.value.unwrap().len(), parsed.errors.len()), (4, 2));

    let mut parser = yacc_rules::Parser::new(&mut log);
    for (token, span) in yacc_rules::tokenize("a: b c: d") {
        parser.feed(token.unwrap(), span).unwrap();
    }
    assert_eq!(parser.finish().unwrap(), ["a=b", "c=d"]);
}

#[test]
fn a_document_shows_the_users_rules() {
    let mut document = yacc_rules::Document::new("a: b c d");
    document.edit(6..6, ":").unwrap();
    let rules = document.tree().root().children().filter(|it| it.kind() == yacc_rules::Kind::rule);
    assert_eq!(Vec::from_iter(rules.map(|it| it.to_string())), ["a: b", "c: d"]);
    let (mut random, words) =
        (fastrand::Rng::with_seed(1), ["a", ":", " ", "#", ";", "!", "+", "1"]);
    lrgen_tests::trees::edit_at_random(
        &mut random,
        "a: b c d: e # 1 + 2; f: g",
        &words,
        200,
        yacc_rules::Document::new,
    );
}

const TEXTBOOK: [(u16, u16); 8] = [(1, 2), (1, 2), (3, 4), (5, 5), (0, 9), (0, 2), (7, 0), (1, 0)];

#[test]
fn powers_decide_beside_precedence() {
    for (text, tree) in [("a+b*c*d+e", "((a+((b*c)*d))+e)"), ("x=y=~a*b!", "(x=(y=((~a)*(b!))))")] {
        assert_eq!(powers::parse(text, &TEXTBOOK).unwrap(), tree);
    }
    let error = powers::parse("a/b/c", &TEXTBOOK).unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::Syntax, 3..4));
    let parsed = powers::parse_recovering("a/b/c + (d*e", &TEXTBOOK);
    assert_eq!(messages(&parsed.errors), [error.to_string(), "missing ')'".into()]);
    assert_eq!(parsed.value.unwrap(), "(((a/b)/c)+(d*e))");
}

/// Pratt's own loop. `None` where two powers are equal.
fn pratt(
    input: &mut Peekable<Chars>,
    table: &[(u16, u16); 8],
    least: Option<u16>,
) -> Option<String> {
    let of = |operator| table["+-*/~&!?".find(operator).unwrap()];
    let mut left = match input.next()? {
        prefix @ ('~' | '&') => format!("({prefix}{})", pratt(input, table, Some(of(prefix).1))?),
        name => name.to_string(),
    };
    while let Some(operator) = input.next_if(|&it| Some(of(it).0) >= least) {
        left = match operator {
            _ if Some(of(operator).0) == least => return None,
            '!' | '?' => format!("({left}{operator})"),
            _ => format!("({left}{operator}{})", pratt(input, table, Some(of(operator).1))?),
        };
    }
    Some(left)
}

#[test]
fn random_powers_give_what_a_pratt_parser_gives() {
    let (mut random, mut ties) = (fastrand::Rng::with_seed(1), 0);
    for round in 0..3000 {
        let table = std::array::from_fn(|_| (random.u16(..20), random.u16(..20)));
        let affixes = if round % 2 == 0 { 0 } else { 2 };
        let mut text = String::new();
        for index in 0..random.usize(1..7) {
            text.extend(random.choice(['+', '-', '*', '/']).filter(|_| index > 0));
            text.extend((0..random.usize(..=affixes)).filter_map(|_| random.choice(['~', '&'])));
            text.push(random.lowercase());
            text.extend((0..random.usize(..=affixes)).filter_map(|_| random.choice(['!', '?'])));
        }
        let wanted = pratt(&mut text.chars().peekable(), &table, None);
        ties += usize::from(wanted.is_none());
        assert_eq!(powers::parse(&text, &table).ok(), wanted, "{text} {table:?}");
        let parsed = powers::parse_recovering(&text, &table);
        assert_eq!(parsed.value.filter(|_| parsed.errors.is_empty()), wanted);
        let mut pushed = powers::Parser::new(&table);
        let fed =
            powers::tokenize(&text).try_for_each(|(token, span)| pushed.feed(token.unwrap(), span));
        assert_eq!(fed.and_then(|()| pushed.finish()).ok(), wanted);
        if affixes == 0 {
            let operator = select("an operator", |it| Some((it, "+-*/".find(it)?)));
            let chain = range('a'..='z', "a name").map(String::from).pratt(
                operator,
                |it| table[it.1],
                |left, it, right| format!("({left}{}{right})", it.0),
            );
            assert_eq!(chain.parse(&*text).ok(), wanted);
        }
    }
    assert!((100..1500).contains(&ties), "{ties}");
}

#[test]
fn the_longest_prefix_is_parsed() {
    for (text, tree, rest) in
        [("a+b; c", "(a+b)", "; c"), ("a + (b", "a", " + (b"), ("a b", "a", " b"), ("a", "a", "")]
    {
        assert_eq!(powers::parse_prefix(text, &TEXTBOOK).unwrap(), (tree.into(), rest));
    }
    assert_eq!(
        powers::parse_prefix("(a b", &TEXTBOOK).unwrap_err(),
        powers::parse("(a b", &TEXTBOOK).unwrap_err()
    );
    let list = embed(|text| powers::parse_prefix(text, &TEXTBOOK)).separated(token(';', "';'"));
    assert_eq!(list.parse("a+b;c").unwrap(), ["(a+b)", "c"]);
    assert_eq!(list.parse("a;(b c").unwrap_err().span(), 5..6);
}

#[test]
fn combinators_end_on_any_input() {
    fn nested(cursor: &mut Cursor<&str>) -> Option<usize> {
        let inner = recursive(nested).between(token('(', "'('"), token(')', "')'"));
        inner.map(|depth| depth + 1).or_else(token('x', "'x'").map(|_| 0)).run(cursor)
    }
    assert_eq!(nested.parse("((x))").unwrap(), 2);
    assert_eq!(nested.parse("((y").unwrap_err().to_string(), "expected '(' or 'x', found 'y'");
    assert_eq!(nested.parse(&*"(".repeat(100_000)).unwrap_err().kind(), ErrorKind::TooDeep);
    assert_eq!(token('a', "'a'").many().many().parse("aa").unwrap(), [['a', 'a']]);

    let tokens = [(1, 0..1), (2, 4..6), (9, 7..8)];
    let small = range(1..=5, "a small number").many1();
    assert_eq!(small.parse(&tokens[..2]).unwrap(), [&1, &2]);
    assert_eq!(small.parse(&tokens[..]).unwrap_err().span(), 7..8);
}
