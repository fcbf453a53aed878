//! The escapes in a grammar's quoted literals: C's, and Rust's `\u{…}`.

/// The text that `body`, a literal without its quotes, stands for. The error is the bad escape.
pub fn unescape(body: &str) -> Result<String, String> {
    let mut text = String::new();
    let mut rest = body;
    while let Some((plain, escape)) = rest.split_once('\\') {
        let (character, length) =
            escaped(escape).ok_or_else(|| escape.chars().take(1).collect::<String>())?;
        text += plain;
        text.push(character);
        rest = &escape[length..];
    }
    Ok(text + rest)
}

/// The character of the escape that `text` starts with, after its backslash, and its length.
fn escaped(text: &str) -> Option<(char, usize)> {
    let number = |skip: usize, radix: u32, most: usize| -> Option<(char, usize)> {
        let digits = text[skip..].chars().take(most).take_while(|it| it.is_digit(radix)).count();
        let code = u32::from_str_radix(&text[skip..skip + digits], radix).ok()?;
        Some((char::from_u32(code)?, skip + digits))
    };
    let simple = match text.chars().next()? {
        '0'..='7' => return number(0, 8, 3),
        'x' => return number(1, 16, 2),
        'u' if text[1..].starts_with('{') => {
            let (character, length) = number(2, 16, 6)?;
            return text[length..].starts_with('}').then_some((character, length + 1));
        }
        'u' => return number(1, 16, 4),
        'U' => return number(1, 16, 8),
        'a' => '\x07',
        'b' => '\x08',
        'f' => '\x0C',
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        'v' => '\x0B',
        itself @ ('\\' | '\'' | '"' | '?') => itself,
        _ => return None,
    };
    Some((simple, 1))
}
