//! Shorthand under LL(1) and LL(*), for which its lists have right recursion.

use crate::{effort, piped, seeded};
use fastrand::Rng;
use pretty_assertions::assert_eq;

fn accepts(grammar: &str, options: &[&str], tokens: &str) -> bool {
    let parsed = piped(&[&["parse", "-", "-t", tokens], options].concat(), grammar);
    assert!(!parsed.stderr.contains("cannot parse"), "{grammar}\n{}", parsed.stderr);
    parsed.status == 0
}

#[test]
fn the_lists_expand_as_the_manual_says() {
    let grammar = "%token a b c\n%%\ns : a* b+ separated(c, ',') ;";
    let table = piped(&["table", "-", "-a", "ll1", "-f", "text"], grammar).succeeded();
    let mut rules =
        Vec::from_iter(table.stdout.lines().filter(|it| it.contains(':')).map(|it| &it[5..]));
    rules.sort_unstable();
    let expected = [
        "$accept: s",
        "(',' c)*: %empty",
        "(',' c)*: ',' c (',' c)*",
        "a*: %empty",
        "a*: a a*",
        "b*: %empty",
        "b*: b b*",
        "b+: b b*",
        "s: a* b+ separated(c, ',')",
        "separated(c, ','): %empty",
        "separated(c, ','): separated1(c, ',')",
        "separated1(c, ','): c (',' c)*",
    ];
    assert_eq!((rules, table.stderr.as_str()), (expected.to_vec(), ""));
}

#[test]
fn each_class_judges_its_own_expansion() {
    let classes = |grammar: &str, options: &[&str]| {
        let all = piped(&[&["classify", "-"], options].concat(), grammar).json();
        ["ll1", "ll-star", "lr0"].map(|key| all[key].as_bool().unwrap())
    };
    assert_eq!(classes("%%\ns : 'a'+ 'b' ;", &[]), [true, true, true]);
    assert_eq!(classes("%%\ns : 'a'+ 'b' ;", &["-a", "ll1"]), [true, true, true]);
    assert_eq!(classes("%%\ns : 'a'+ 'b' | 'a'+ 'c' ;", &[]), [false, true, true]);
    assert_eq!(classes("%%\ns : separated1('a', ',') ','? ;", &[]), [false, true, false]);
}

/// A random element that is not nullable and has tokens of its own, so that it is LL(1), with a sentence.
fn element(random: &mut Rng, tokens: &mut Vec<String>, depth: usize) -> (String, Vec<String>) {
    tokens.push(format!("t{}", tokens.len()));
    let token = tokens[tokens.len() - 1].clone();
    if depth == 0 {
        return (token.clone(), vec![token]);
    }
    let (inner, sentence) = element(random, tokens, depth - 1);
    let (other, _) = element(random, tokens, 0);
    let (text, items, separator) = match random.u8(..7) {
        0 => (format!("{inner}*"), 0..4, None),
        1 => (format!("{inner}+"), 1..4, None),
        2 => (format!("separated({inner}, {other})"), 0..4, Some(other)),
        3 => (format!("separated1({inner}, {other})"), 1..4, Some(other)),
        4 => (format!("either({inner}, {other})+"), 1..4, None),
        5 => (format!("many({inner})"), 0..4, None),
        _ => (format!("({inner} | {other})*"), 0..4, None),
    };
    let list = vec![sentence; random.usize(items)].join(separator.as_slice());
    (format!("({text} {token})"), [list, vec![token]].concat())
}

#[test]
fn random_lists_have_the_sentences_that_lr_finds() {
    let (mut random, mut rejected) = (seeded(), 0);
    for _ in 0..15 * effort() {
        let mut tokens = Vec::new();
        let (text, sentence) = element(&mut random, &mut tokens, 3);
        let rules = "%inline either(X, Y) : X | Y ;\nmany(X) : X* ;";
        let grammar = format!("%token {}\n%%\ns : {text} ;\n{rules}", tokens.join(" "));
        let mut damaged = sentence.clone();
        damaged.insert(random.usize(..sentence.len()), random.choice(&tokens).unwrap().clone());
        let fits = accepts(&grammar, &["--glr"], &damaged.join(" "));
        rejected += usize::from(!fits);
        for method in ["ll1", "ll-star"] {
            assert!(accepts(&grammar, &["-a", method], &sentence.join(" ")), "{grammar}");
            assert_eq!(
                accepts(&grammar, &["-a", method], &damaged.join(" ")),
                fits,
                "{grammar}\n{damaged:?}"
            );
        }
    }
    assert!(rejected > 3 * effort(), "{rejected}");
}
