/* JSON as serde_json's own `Value`. */
%{
use crate::shipped::json::unescape;
use serde_json::{Map, Number, Value};
%}
%token <Number> INTEGER r"-?(0|[1-9][0-9]{0,17})" { $text.parse::<i64>()?.into() }
%token <Number> NUMBER r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?"
    { Number::from_f64($text.parse()?).ok_or("too large")? }
%token <String> PLAIN r#""[^"\\\x00-\x1F]*""# { $text[1..$text.len() - 1].to_owned() }
%token <String> ESCAPED
    r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""# { unescape(&$text[1..$text.len() - 1])?.into_owned() }
%skip r"[ \t\n\r]+"

%type <Value> value
%type <String> string
%type <Map<String, Value>> members
%%
value   : "null"                         { Value::Null }
        | "true"                         { Value::Bool(true) }
        | "false"                        { Value::Bool(false) }
        | INTEGER                        { Value::Number($1) }
        | NUMBER                         { Value::Number($1) }
        | string                         { Value::String($1) }
        | '[' separated(value, ',') ']'  { Value::Array($2) }
        | '{' '}'                        { Value::Object(Map::new()) }
        | '{' members '}'                { Value::Object($2) }
        ;
members : string ':' value               { let mut map = Map::new(); map.insert($1, $3); map }
        | members ',' string ':' value   { $1.insert($3, $5); $1 }
        ;

%inline string : PLAIN | ESCAPED ;
