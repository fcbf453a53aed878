//! What recovery says of small faulty texts.

use crate::{piped, scratch, write};
use pretty_assertions::assert_eq;
use serde_json::{Value, json};

const TOKENS: &str = r#"%token N "number" r"[0-9]+" NAME "name" r"[a-z]+"
%skip r"\s+""#;

fn errors(name: &str, grammar: &str, text: &str) -> Vec<Value> {
    let grammar =
        write(&scratch(&format!("repairs-{name}")), "g.y", format!("{TOKENS}\n{grammar}"));
    piped(&["parse", &grammar, "-", "-f", "json"], text).json()["errors"]
        .as_array()
        .unwrap()
        .clone()
}

fn messages(errors: &[Value]) -> Vec<&str> {
    errors.iter().map(|it| it["message"].as_str().unwrap()).collect()
}

#[test]
fn only_a_written_bracket_is_called_unclosed() {
    let is_blamed =
        |errors: &[Value]| errors.iter().any(|it| it.to_string().contains("never closed"));
    let path = "%%\npath : NAME | path '.' N | '(' path ')' ;";
    assert!(is_blamed(&errors("path", path, "(t.1")));
    assert!(!is_blamed(&errors("path", path, "t.x")));
    let nested = "%%\ns : \"if\" c '{' '}' ;\nc : N | '(' r ')' ;\nr : N '{' N ':' N '}' ;";
    let found = errors("nested", nested, "if 1 {2: 3} { }");
    assert!(!found.is_empty() && !is_blamed(&found), "{found:?}");
}

#[test]
fn an_operator_that_cannot_be_chained_is_said_to_be_so() {
    let grammar = "%nonassoc '<' '='\n%left '+'\n%%\ne : N | e '<' e | e '=' e | e '+' e ;";
    let said = |shown: &str| {
        format!("{shown} cannot be chained, so it or the operator before it needs parentheses")
    };
    assert_eq!(messages(&errors("chained", grammar, "1 < 2 < 3")), [said("'<'")]);
    assert_eq!(messages(&errors("chained", grammar, "1 < 2 + 3 = 4")), [said("'='")]);
    assert!(messages(&errors("chained", grammar, "1 < < 3"))[0].starts_with("expected number"));
}

#[test]
fn many_operators_do_not_hide_a_keyword() {
    let grammar = r#"%%
        s : "if" sum "then" sum ;
        sum : N | sum op N ;
        op : '+' | '-' | '*' | '/' | '%' | '<' | '>' | "<=" | ">=" | "==" | "!=" | "&&" ;"#;
    let found = errors("operators", grammar, "if 1 2 then 3");
    assert!(messages(&found)[0].starts_with("expected 'then' or an operator,"), "{found:?}");
}

#[test]
fn a_name_fills_a_gap_before_a_keyword() {
    let grammar = r#"%%
        s : '{' "if" e "then" e "else" e '}' ;
        e : NAME | "is" ;"#;
    let found = errors("filler", grammar, "{ if a then b }");
    assert!(messages(&found)[0].ends_with("inserted the missing 'else' name"), "{found:?}");
}

#[test]
fn a_name_is_suggested_although_it_has_a_value() {
    let grammar = r#"%type <&'input str> NAME %%
        s : '{' "if" e "then" e "else" e '}' { } ;
        e : NAME { } | "is" ;"#;
    let found = errors("valued", grammar, "{ if a then b }");
    assert_eq!(found[0]["edits"][0]["text"], " else a");
    assert_eq!(errors("valued", grammar, "{ if then b else c }")[0]["edits"][0]["text"], " a");
}

#[test]
fn an_entry_finds_the_opener_without_repair_too() {
    let grammar = r#"%error e4 "unclosed" on $end insert ')' %panic e %define parse.repair false %%
        s : e ';' e ;
        e : NAME | '(' e ')' ;"#;
    let found = errors("opener", grammar, "1; (a");
    assert_eq!(found[1]["related"][0]["message"], "this '(' is never closed");
}

#[test]
fn check_names_the_placeholders_that_would_give_a_value() {
    let grammar = "%token <u8> N\n%type <u8> sum term\n%%\nsum : term | sum '+' term { $1 } ;\nterm : N | '(' sum ')' { $2 } ;";
    let outcome = piped(&["check", "-", "--errors"], grammar);
    assert_eq!(
        outcome.json()["without_value"],
        json!([{ "start": "sum", "placeholders": ["N", "sum", "term"] }])
    );
    assert!(
        outcome.status == 0 && outcome.stderr.contains("`%placeholder N { … }`"),
        "{}",
        outcome.stderr
    );
    let outcome =
        piped(&["check", "-", "--errors"], format!("%placeholder term {{ 0 }}\n{grammar}"));
    assert_eq!((&outcome.json()["without_value"], outcome.stderr.as_str()), (&json!([]), ""));
}

#[test]
fn a_quote_that_is_a_token_by_itself_starts_no_string() {
    let found = errors("prime", "%%\ne : NAME | '\\'' e | e '+' NAME ;", "a + 'b");
    assert!(found.len() == 1 && !found[0].to_string().contains("string"), "{found:?}");
    assert!(!found[0].to_string().contains("opening"), "{found:?}");
}
