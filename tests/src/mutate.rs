//! Seeded changes to programs, token by token.

use std::ops::Range;

/// `source` with one to `most` tokens deleted, inserted, replaced or swapped. `tokens` are its
/// tokens' bytes, and new tokens are drawn from them.
pub fn mutate(
    random: &mut fastrand::Rng,
    source: &str,
    tokens: &[Range<usize>],
    most: usize,
) -> String {
    let mut texts: Vec<String> =
        tokens.iter().map(|span| source[span.clone()].to_owned()).collect();
    for _ in 0..random.usize(1..=most) {
        let (place, other) =
            (random.usize(..tokens.len()), &source[tokens[random.usize(..tokens.len())].clone()]);
        match random.u8(..4) {
            0 => texts[place] = String::from(" "),
            1 => texts[place] = format!(" {other} {}", texts[place]),
            2 => texts[place] = format!(" {other} "),
            _ => {
                let next: usize = (place + 1) % tokens.len();
                (texts[place], texts[next]) =
                    (format!(" {} ", texts[next]), format!(" {} ", texts[place]));
            }
        }
    }
    let ends = [0].into_iter().chain(tokens.iter().map(|span| span.end));
    let pieces = ends
        .zip(tokens)
        .zip(&texts)
        .flat_map(|((end, span), text)| [&source[end..span.start], text]);
    pieces.chain([&source[tokens.last().map_or(0, |span| span.end)..]]).collect()
}

/// `source` with one character deleted, or one of `alphabet` put in.
pub fn mistype(random: &mut fastrand::Rng, source: &str, alphabet: &str) -> String {
    let mut characters: Vec<char> = source.chars().collect();
    let place: usize = random.usize(..characters.len());
    let typed: Option<char> =
        random.choice(alphabet.chars().collect::<Vec<char>>()).filter(|_| random.u8(..3) > 0);
    characters.splice(place..place + usize::from(typed.is_none() || random.bool()), typed);
    characters.into_iter().collect()
}

/// Up to `most` of `words`, with spaces between them.
pub fn babble(random: &mut fastrand::Rng, words: &[&str], most: usize) -> String {
    (0..random.usize(..=most))
        .map(|_| words[random.usize(..words.len())])
        .collect::<Vec<&str>>()
        .join(" ")
}
