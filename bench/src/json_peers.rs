//! JSON in the other parser libraries. Each builds the `Value` of `grammars/json`, with its `unescape`, and
//! has the cheapest errors that it offers.

use crate::shipped::json::{Value, unescape};
use std::borrow::Cow;

fn text(quoted: &str) -> Option<Cow<'_, str>> {
    unescape(&quoted[1..quoted.len() - 1]).ok()
}

fn is_plain(character: char) -> bool {
    !matches!(character, '"' | '\\' | '\0'..='\x1F')
}

pub mod winnow {
    use super::{Cow, Value};
    use winnow::ascii::{digit1, multispace0};
    use winnow::combinator::{
        alt, delimited, dispatch, fail, opt, peek, repeat, separated, separated_pair,
    };
    use winnow::error::EmptyError;
    use winnow::token::{any, one_of, take_while};
    use winnow::{Parser, stream::AsChar};

    type Result<T> = winnow::Result<T, EmptyError>;

    pub fn parse(input: &str) -> Option<Value<'_>> {
        value.parse(input).ok()
    }

    fn value<'a>(input: &mut &'a str) -> Result<Value<'a>> {
        let member = || separated_pair(delimited(multispace0, string, multispace0), ':', value);
        let bare = dispatch! { peek(any);
            '"' => string.map(Value::String),
            '[' => delimited('[', separated(0.., value, ','), (multispace0, ']')).map(Value::Array),
            '{' => delimited('{', separated(0.., member(), ','), (multispace0, '}')).map(Value::Object),
            'n' => "null".value(Value::Null),
            't' => "true".value(Value::Bool(true)),
            'f' => "false".value(Value::Bool(false)),
            '-' | '0'..='9' => number.map(Value::Number),
            _ => fail,
        };
        delimited(multispace0, bare, multispace0).parse_next(input)
    }

    fn number(input: &mut &str) -> Result<f64> {
        let exponent = (one_of(['e', 'E']), opt(one_of(['+', '-'])), digit1);
        (opt('-'), alt(("0", digit1)), opt(('.', digit1)), opt(exponent))
            .take()
            .parse_to()
            .parse_next(input)
    }

    fn string<'a>(input: &mut &'a str) -> Result<Cow<'a, str>> {
        let unit = ('u', take_while(4, AsChar::is_hex_digit)).void();
        let escape = ('\\', alt((one_of(['"', '\\', '/', 'b', 'f', 'n', 'r', 't']).void(), unit)));
        let plain = || take_while(0.., super::is_plain);
        let escapes = repeat::<_, _, (), _, _>(0.., (escape, plain()));
        ('"', plain(), escapes, '"').take().verify_map(super::text).parse_next(input)
    }
}

pub mod chumsky {
    use super::Value;
    use chumsky::prelude::*;

    pub fn parser<'a>() -> impl Parser<'a, &'a str, Value<'a>> {
        recursive(|value| {
            let digits = text::digits(10);
            let exponent = one_of("eE").then(one_of("+-").or_not()).then(digits);
            let whole = just('-').or_not().then(text::int(10));
            let number =
                whole.then(just('.').then(digits).or_not()).then(exponent.or_not()).to_slice();
            let unit = just('u').then(text::digits(16).exactly(4)).ignored();
            let escape = just('\\').then(one_of("\"\\/bfnrt").ignored().or(unit));
            let plain = any().filter(|&it| super::is_plain(it)).repeated();
            let quoted = just('"')
                .then(plain)
                .then(escape.then(plain).repeated())
                .then(just('"'))
                .to_slice();
            let string = quoted.map(|it| super::text(it).unwrap_or_default());
            let member = string.padded().then_ignore(just(':')).then(value.clone());
            let members = member
                .separated_by(just(','))
                .collect()
                .padded()
                .delimited_by(just('{'), just('}'));
            let items =
                value.separated_by(just(',')).collect().padded().delimited_by(just('['), just(']'));
            choice((
                string.map(Value::String),
                number.from_str().unwrapped().map(Value::Number),
                members.map(Value::Object),
                items.map(Value::Array),
                just("null").to(Value::Null),
                just("true").to(Value::Bool(true)),
                just("false").to(Value::Bool(false)),
            ))
            .padded()
        })
    }
}

pub mod pest {
    use super::Value;
    use pest::Parser;
    use pest::iterators::Pair;

    #[derive(pest_derive::Parser)]
    #[grammar = "../grammars/json.pest"]
    struct Json;

    pub fn parse(input: &str) -> Option<Value<'_>> {
        value(Json::parse(Rule::top, input).ok()?.next()?)
    }

    fn value(pair: Pair<'_, Rule>) -> Option<Value<'_>> {
        Some(match pair.as_rule() {
            Rule::string => Value::String(super::text(pair.as_str())?),
            Rule::number => Value::Number(pair.as_str().parse().ok()?),
            Rule::array => Value::Array(pair.into_inner().map(value).collect::<Option<_>>()?),
            Rule::object => {
                let (mut parts, mut members) = (pair.into_inner(), Vec::new());
                while let Some(name) = parts.next() {
                    members.push((super::text(name.as_str())?, value(parts.next()?)?));
                }
                Value::Object(members)
            }
            Rule::null => Value::Null,
            rule => Value::Bool(rule == Rule::yes),
        })
    }
}
