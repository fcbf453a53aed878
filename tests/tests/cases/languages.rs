use crate::parsers::{c11, json, lua};
use lrgen_tests::c11::scopes::Scopes;
use lrgen_tests::lua::ast::{Exp, Stat};
use pretty_assertions::assert_eq;

#[test]
fn json_to_a_value() {
    use json::Value::*;
    let members =
        vec![("a\n😀".into(), Array(vec![Number(-1.5e3), Null])), ("".into(), Bool(true))];
    assert_eq!(
        json::parse(r#" {"a\n\ud83d\ude00": [-1.5E3, null], "": true} "#),
        Ok(Object(members))
    );
    assert_eq!(json::parse("[1,]").unwrap_err().to_string(), "expected a value, found ']'");
}

fn bracketed(exp: &Exp) -> String {
    match exp {
        Exp::Name(text) | Exp::Number(text) => text.to_string(),
        Exp::Unary(operator, operand) => format!("({operator} {})", bracketed(operand)),
        Exp::Binary(left, operator, right) => {
            format!("({} {operator} {})", bracketed(left), bracketed(right))
        }
        Exp::Call(callee, None, [argument]) => {
            format!("{}[{}]", bracketed(callee), bracketed(argument))
        }
        other => format!("{other:?}"),
    }
}

/// Sections 3.3.1 and 3.4.8 of the manual.
#[test]
fn lua_to_a_tree_in_an_arena() {
    let arena = bumpalo::Bump::new();
    for (input, tree) in [
        ("-x ^ 2 ^ y", "(- (x ^ (2 ^ y)))"),
        ("a .. b .. c + 1", "(a .. (b .. (c + 1)))"),
        ("not a == b or c and d < e | f", "(((not a) == b) or (c and (d < (e | f))))"),
        ("a - b - c // d", "((a - b) - (c // d))"),
        ("b + c\n(print)(x)", "(b + c[print][x])"),
    ] {
        let source = format!("return {input}");
        let [Stat::Return([exp])] = lua::parse(&source, &arena).unwrap() else { panic!("{input}") };
        assert_eq!(bracketed(exp), tree);
    }
}

#[test]
fn c_tells_typedef_names_by_scope() {
    for (input, is_valid) in [
        ("void f(void) { T * x; }", true),
        ("void f(void) { int x = T; }", false),
        ("void f(int T) { int x = T; } T y;", true),
        ("void f(void) { T T = T + 1; }", true),
        ("void f(void) { { int T; } T x; }", true),
        ("void f(void) { int T; T x; }", false),
        ("void f(void) { enum { T }; int x = T; }", true),
        ("struct s { T T; const T : 3; }; T x; void f(void) { T: goto T; }", true),
        ("int f(int (T)) { T x; }", true),
        ("int f(int (*T)) { T x; }", false),
        ("int (*f(int a))(int T) { T x; }", true),
        // The second `T` is read while the first is still in scope.
        ("void f(void) { for (int T = 0;;) if (T) ; T x; }", true),
    ] {
        let source = format!("typedef int T; {input}");
        assert_eq!(c11::parse(&source, &mut Scopes::new(&[])).is_ok(), is_valid, "{input}");
        assert_eq!(
            c11::parse_recovering(&source, &mut Scopes::new(&[])).errors.is_empty(),
            is_valid,
            "{input}"
        );
    }
}
