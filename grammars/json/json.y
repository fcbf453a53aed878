/* JSON, from RFC 8259. */
%{
use std::borrow::Cow;
%}
%token <f64> NUMBER "number" r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?"
%token <Cow<'input, str>> STRING "string"
    r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""# { unescape(&$text[1..$text.len() - 1])? }
%skip r"[ \t\n\r]+"

%type <Value<'input>> value "a value"
%type <(Cow<'input, str>, Value<'input>)> member
%placeholder STRING { Cow::Borrowed("") }

// Dropping a `Value` recurses, so its depth must be bounded. Section 9 allows that.
%define parse.max-depth 2000
%define api.tree
%%
value  : "null"                          { Value::Null }
       | "true"                          { Value::Bool(true) }
       | "false"                         { Value::Bool(false) }
       | NUMBER                          { Value::Number($1) }
       | STRING                          { Value::String($1) }
       | '[' separated(value, ',') ']'   { Value::Array($2) }
       | '{' separated(member, ',') '}'  { Value::Object($2) }
       ;
member : STRING ':' value                { ($1, $3) } ;
%%
#[derive(Clone, Debug, PartialEq)]
pub enum Value<'input> {
    Null,
    Bool(bool),
    Number(f64),
    String(Cow<'input, str>),
    Array(Vec<Self>),
    /// In the order written, with any repeated names.
    Object(Vec<(Cow<'input, str>, Self)>),
}

/// The pattern has made sure that each escape is whole.
fn unescape(body: &str) -> Result<Cow<'_, str>, &'static str> {
    if !body.contains('\\') {
        return Ok(Cow::Borrowed(body));
    }
    let mut units: Vec<u16> = Vec::new();
    let mut rest: &str = body;
    while let Some((plain, escape)) = rest.split_once('\\') {
        units.extend(plain.encode_utf16());
        let (unit, length): (u16, usize) = match escape.as_bytes()[0] {
            b'u' => (u16::from_str_radix(&escape[1..5], 16).map_err(|_| "bad escape")?, 5),
            b'b' => (0x08, 1),
            b'f' => (0x0C, 1),
            b'n' => (0x0A, 1),
            b'r' => (0x0D, 1),
            b't' => (0x09, 1),
            itself => (itself.into(), 1),
        };
        units.push(unit);
        rest = &escape[length..];
    }
    units.extend(rest.encode_utf16());
    String::from_utf16(&units).map(Cow::Owned).map_err(|_| "half of a surrogate pair")
}
