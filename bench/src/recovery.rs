//! How often a repair gives back what the author wrote: the shipped grammars from text, with their real
//! values, beside lrpar on the same rules.

use crate::c11::scopes::Scopes;
use crate::shared::languages::{C_TYPES, Case, LANGUAGES, Language};
use crate::shared::slips::{COMMON, SLIPS, Slip};
use crate::shipped;
use anyhow::{Context, Result, anyhow};
use cfgrammar::yacc::{YaccGrammar, YaccKind, YaccOriginalActionKind};
use lrlex::{DefaultLexeme, DefaultLexerTypes, LRNonStreamingLexer};
use lrpar::{LexParseError, Lexeme, ParseRepair, RTParserBuilder, RecoveryKind};
use std::collections::BTreeMap;
use std::hint::black_box;
use std::time::{Duration, Instant};

/// For each kind of slip. The seed is not the one that the costs of slips were tuned with.
const CASES: usize = 100;
const SEED: u64 = 2;

/// In the order of `LANGUAGES`.
const GENERATED: [&str; 4] = [
    include_str!(concat!(env!("OUT_DIR"), "/shipped/lua.rs")),
    include_str!(concat!(env!("OUT_DIR"), "/shipped/python.rs")),
    include_str!(concat!(env!("OUT_DIR"), "/shipped/c11.rs")),
    include_str!(concat!(env!("OUT_DIR"), "/shipped/json.rs")),
];

#[derive(Default)]
struct Score {
    cases: usize,
    restored: usize,
    one_error: usize,
    time: Duration,
}

impl Score {
    fn add(&mut self, is_restored: bool, errors: usize, time: Duration) {
        self.cases += 1;
        self.restored += usize::from(is_restored);
        self.one_error += usize::from(errors == 1);
        self.time += time;
    }

    fn percent(&self, count: usize) -> f64 {
        100.0 * count as f64 / self.cases.max(1) as f64
    }

    fn milliseconds(&self) -> f64 {
        self.time.as_secs_f64() * 1e3 / self.cases as f64
    }
}

pub fn run() -> Result<()> {
    for (language, generated) in LANGUAGES.iter().zip(GENERATED) {
        let peer = Peer::new(generated)?;
        let cases = language.cases(SEED, CASES);
        for (title, slips) in [("common", &SLIPS[..COMMON]), ("rarer", &SLIPS[COMMON..])] {
            println!("\nOne of the {title} slips in a {} file", language.name);
            compare(language, &peer, slips, &cases);
        }
        nonsense(language, &cases);
    }
    Ok(())
}

fn compare(language: &Language, peer: &Peer, slips: &[Slip], cases: &[Case]) {
    let (mut ours, mut theirs) = (Score::default(), Score::default());
    let mut by_slip = Vec::from_iter(slips.iter().map(|&slip| (slip, Score::default())));
    for case in cases {
        let Some((_, score)) = by_slip.iter_mut().find(|it| it.0 == case.slip) else { continue };
        let start = Instant::now();
        let errors = (language.parse)(&case.text).errors;
        let (time, is_restored) = (start.elapsed(), language.is_restored(case, &errors));
        ours.add(is_restored, errors.len(), time);
        score.add(is_restored, errors.len(), time);
        peer.repair(language, case, &mut theirs);
    }
    for (name, score) in [("lrgen", &ours), ("lrpar", &theirs)] {
        println!(
            "  {name}: {} files, {:.1}% restored, {:.1}% with one error, {:.2} ms a file, {:.2}x",
            score.cases,
            score.percent(score.restored),
            score.percent(score.one_error),
            score.milliseconds(),
            score.milliseconds() / ours.milliseconds(),
        );
    }
    for (slip, score) in by_slip.iter().filter(|it| it.1.cases > 0) {
        println!("    {slip:?}: lrgen restores {:.0}%", score.percent(score.restored));
    }
}

/// Times up to twenty random tokens, each terminal as likely as any other, beside the correct files.
fn nonsense(language: &Language, cases: &[Case]) {
    const TEXTS: usize = 500;
    let files = &cases[..CASES];
    let start = Instant::now();
    files.iter().for_each(|case| _ = black_box((language.parse)(&case.source)));
    let per_byte = start.elapsed().as_secs_f64()
        / files.iter().map(|it| it.source.len()).sum::<usize>() as f64;

    let words = files.iter().flat_map(|case| language.words(&case.source));
    let by_terminal: BTreeMap<String, String> = words
        .filter(|(_, text)| (1..20).contains(&text.len()) && !text.contains('\n'))
        .map(|(variant, text)| (if variant == "Literal" { text.clone() } else { variant }, text))
        .collect();
    let (words, mut random) =
        (Vec::from_iter(by_terminal.values()), fastrand::Rng::with_seed(SEED));
    let mut times = Vec::from_iter((0..TEXTS).map(|_| {
        let text = Vec::from_iter(
            (0..random.usize(1..=20)).map(|_| words[random.usize(..words.len())].as_str()),
        )
        .join(" ");
        let start = Instant::now();
        _ = black_box((language.parse)(&text));
        start.elapsed().as_secs_f64()
    }));
    times.sort_by(f64::total_cmp);
    println!("\nUp to twenty tokens of nonsense in {}", language.name);
    for (name, time) in [("median", times[TEXTS / 2]), ("worst", times[TEXTS - 1])] {
        println!(
            "  {name}: {:.2} ms, as long as {:.0} KB of correct text",
            time * 1e3,
            time / per_byte / 1e3
        );
    }
}

/// lrpar, with the rules that a generated file lists. It is given its tokens, and builds no values.
struct Peer {
    /// As the grammar spells them. For lrpar, each is `s` and its index.
    symbols: Vec<&'static str>,
    grammar: YaccGrammar<u32>,
    table: lrtable::StateTable<u32>,
}

impl Peer {
    fn new(generated: &'static str) -> Result<Self> {
        let (mut constants, mut symbols) = (Vec::new(), Vec::new());
        for line in generated.lines().filter(|line| line.contains(": SymbolId = ")) {
            constants.push(line.split([' ', ':']).find(|it| it.get(1..2) == Some("_")));
            // The name of a long nonterminal stands on a line of its own, and is not needed.
            symbols.push(line.split_once(" // ").map_or("", |it| it.1));
        }
        let rights = generated.split_once("rights: &[").and_then(|it| it.1.split_once(']'));
        let rights = rights.context("no right sides")?.0.lines();
        let mut rights = rights
            .flat_map(|line| line.rsplit("*/").next().unwrap_or(line).split(','))
            .filter_map(|number| number.trim().parse::<usize>().ok());
        let mut rules = Vec::new();
        for rule in generated.lines().filter_map(|line| line.trim().strip_prefix("rule(")) {
            let (left, rest) = rule.split_once(", ").context("a rule has no length")?;
            let left = constants.iter().position(|&it| it == Some(left)).context("no left side")?;
            let length = rest.split(')').next().unwrap_or(rest).parse()?;
            let symbols = [left].into_iter().chain(rights.by_ref().take(length));
            rules.push(Vec::from_iter(symbols.map(|index| format!("s{index}"))));
        }
        // Without precedence every conflict goes to the shift, which changes trees and not the language.
        let terminals = 2..symbols.iter().position(|&it| it == "$accept").context("no $accept")?;
        let mut text = format!("%start {}\n", rules[0][1]);
        text.extend(terminals.map(|index| format!("%token s{index}\n")));
        text += "%%\n";
        text.extend(
            rules[1..].iter().map(|rule| format!("{}: {};\n", rule[0], rule[1..].join(" "))),
        );
        let kind = YaccKind::Original(YaccOriginalActionKind::NoAction);
        let grammar = YaccGrammar::new(kind, &text).map_err(|errors| anyhow!("{errors:?}"))?;
        let (_, table) = lrtable::from_yacc(&grammar, lrtable::Minimiser::Pager)?;
        Ok(Self { symbols, grammar, table })
    }

    /// `None` for text that is no token.
    fn terminals(&self, language: &Language, text: &str, scopes: &Scopes) -> Vec<Option<u32>> {
        let terminal = |(variant, text): (String, String)| {
            let names = match variant.as_str() {
                "IDENTIFIER" if scopes.is_type(&text) => vec!["TYPEDEF_NAME".to_owned()],
                "Match" | "Case" => vec!["NAME".to_owned()],
                _ => vec![variant, format!("'{text}'"), format!("\"{text}\"")],
            };
            let index =
                names.iter().find_map(|name| self.symbols.iter().position(|it| it == name))?;
            Some(self.grammar.token_idx(&format!("s{index}"))?.as_storaget())
        };
        language.words(text).into_iter().map(terminal).collect()
    }

    fn errors(&self, terminals: &[u32]) -> Vec<LexParseError<u32, DefaultLexerTypes>> {
        let lexemes =
            terminals.iter().enumerate().map(|(index, &id)| Ok(DefaultLexeme::new(id, index, 1)));
        let lexer = LRNonStreamingLexer::new("", lexemes.collect(), cfgrammar::NewlineCache::new());
        let parser =
            RTParserBuilder::new(&self.grammar, &self.table).recoverer(RecoveryKind::CPCTPlus);
        parser.parse_map(&lexer, &|_| (), &|_, _| ()).1
    }

    /// A case does not count if lrpar rejects the correct program too.
    fn repair(&self, language: &Language, case: &Case, score: &mut Score) {
        // It is told which names are types in the correct program.
        let mut scopes = Scopes::new(&C_TYPES);
        if language.name == "C" {
            _ = shipped::c11::parse(&case.source, &mut scopes);
        }
        let meant: Vec<u32> =
            self.terminals(language, &case.source, &scopes).into_iter().flatten().collect();
        if !self.errors(&meant).is_empty() {
            return;
        }
        let mut typed: Vec<u32> =
            self.terminals(language, &case.text, &scopes).into_iter().flatten().collect();
        let start = Instant::now();
        let errors = self.errors(&typed);
        let time = start.elapsed();
        if let [LexParseError::ParseError(error)] = &errors[..] {
            let mut position = if error.lexeme().span().is_empty() {
                typed.len()
            } else {
                error.lexeme().span().start()
            };
            for step in error.repairs().first().into_iter().flatten() {
                match step {
                    ParseRepair::Insert(token) => typed.insert(position, token.as_storaget()),
                    ParseRepair::Delete(_) => _ = typed.remove(position),
                    ParseRepair::Shift(_) => {}
                }
                position += usize::from(!matches!(step, ParseRepair::Delete(_)));
            }
        }
        // Text that is no token has been dropped, which is one error if the rest parses.
        score.add(typed == meant, errors.len().max(1), time);
    }
}
