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

/// The value of the text between a string's quotes.
///
/// # Errors
/// If it has half of a surrogate pair.
#[inline]
pub fn unescape(body: &str) -> Result<Cow<'_, str>, &'static str> {
    // Most strings are short, and for those a plain loop is faster than a search.
    let has_escape = if body.len() < 32 { body.bytes().any(|it| it == b'\\') } else { body.contains('\\') };
    if has_escape { replace_escapes(body).map(Cow::Owned) } else { Ok(Cow::Borrowed(body)) }
}

/// The pattern has made sure that each escape is whole.
fn replace_escapes(mut rest: &str) -> Result<String, &'static str> {
    let mut text = String::with_capacity(rest.len());
    while let Some(offset) = rest.find('\\') {
        text.push_str(&rest[..offset]);
        rest = &rest[offset..];
        let (character, length) = match rest.as_bytes()[1] {
            b'u' => code_point(rest).ok_or("half of a surrogate pair")?,
            b'b' => ('\x08', 2),
            b'f' => ('\x0C', 2),
            b'n' => ('\n', 2),
            b'r' => ('\r', 2),
            b't' => ('\t', 2),
            itself => (itself.into(), 2),
        };
        text.push(character);
        rest = &rest[length..];
    }
    Ok(text + rest)
}

/// The character that one or two `\u` escapes at the start of `text` stand for, and their length.
fn code_point(text: &str) -> Option<(char, usize)> {
    let unit = |offset: usize| u16::from_str_radix(text.get(offset..offset + 6)?.strip_prefix("\\u")?, 16).ok();
    let character = char::decode_utf16((0..2).map_while(|index| unit(6 * index))).next()?.ok()?;
    Some((character, 6 * character.len_utf16()))
}
