//! Seeded text to parse.

use fastrand::Rng;

/// About `tokens` tokens. An operand is in parentheses or negated one time in seven each.
pub fn arithmetic(tokens: usize) -> String {
    let (mut random, mut words, mut depth): (Rng, Vec<String>, usize) =
        (Rng::with_seed(1), Vec::new(), 0);
    loop {
        match random.u8(..7) {
            0 if depth < 30 => {
                words.push("(".to_owned());
                depth += 1;
            }
            1 => words.push("-".to_owned()),
            _ => {
                words.push(random.u32(1..1000).to_string());
                while depth > 0 && random.u8(..3) == 0 {
                    words.push(")".to_owned());
                    depth -= 1;
                }
                if depth == 0 && words.len() >= tokens {
                    return words.join(" ");
                }
                words.push(["+", "-", "*", "^"][random.usize(..4)].to_owned());
            }
        }
    }
}

/// A line through so many points, as in GeoJSON.
pub fn coordinates(points: usize) -> String {
    let mut random = Rng::with_seed(3);
    let point = |_| format!("[{},{}]", random.f64() * -180.0, random.f64() * 90.0);
    let points: Vec<String> = (0..points).map(point).collect();
    format!("{{\"type\":\"LineString\",\"coordinates\":[{}]}}", points.join(","))
}

/// An array of records, one to a line, of about `bytes` bytes.
pub fn json(bytes: usize) -> String {
    let (mut random, mut text): (Rng, String) = (Rng::with_seed(2), String::from("["));
    while text.len() < bytes {
        text += &format!("\n  {},", container(&mut random, 2, true));
    }
    text + "\n  null\n]\n"
}

fn container(random: &mut Rng, depth: usize, is_object: bool) -> String {
    let word = |random: &mut Rng| {
        format!("\"{}\"", (0..random.usize(2..12)).map(|_| random.lowercase()).collect::<String>())
    };
    let length: usize = random.usize(..9);
    let item = |_| {
        let value: String = match random.u8(..if depth == 0 { 7 } else { 9 }) {
            0..=2 => word(random),
            3..=5 => random.u32(..100_000).to_string(),
            6 => ["true", "false", "null"][random.usize(..3)].to_owned(),
            kind => container(random, depth - 1, kind == 7),
        };
        if is_object { format!("{}: {value}", word(random)) } else { value }
    };
    let items: String = (0..length).map(item).collect::<Vec<String>>().join(", ");
    if is_object { format!("{{{items}}}") } else { format!("[{items}]") }
}
