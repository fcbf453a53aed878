//! Random texts of a grammar's language, which between them use every rule.
//!
//! `derive` makes a sentence that goes through a rule that no sample has used, and `spell` makes a text of
//! it. Precedence or the lexer may then read that text otherwise, or refuse it. So each is lexed and parsed,
//! and only the rules that the parser has reduced count as used.

mod derive;
mod spell;

use super::input::Input;
use crate::analysis::Analysis;
use crate::diagnostic::{Diagnostic, Severity};
use crate::grammar::RuleId;
use crate::index::distinct;
use crate::table::packed::Packed;
use derive::Deriver;
use fastrand::Rng;
use lrgen_runtime::__private::{
    self as runtime, Abort, Control, Items, Lagging, Semantics, Spans, Tables, TerminalId,
};
use spell::Speller;
use std::convert::Infallible;

/// How often a rule is aimed at before it is given up.
const MAX_ATTEMPTS: u8 = 60;
/// Of this many texts, the one with the most new rules becomes a sample.
const CANDIDATES: usize = 6;
/// The samples of a grammar whose rules fewer would use.
const LEAST_COUNT: usize = 10;

pub struct Options {
    /// `None` for as many as it takes.
    pub count: Option<usize>,
    pub seed: u64,
    pub max_tokens: usize,
}

pub struct Samples {
    pub texts: Vec<String>,
    /// The rules of the first start symbol that no text uses, other than those for errors.
    pub unused: Vec<RuleId>,
}

struct Sample {
    text: String,
    rules: Vec<RuleId>,
}

pub fn samples(analysis: &Analysis, options: &Options) -> Result<Samples, Diagnostic> {
    let grammar = analysis.users_grammar();
    let refusal = |message: String| Diagnostic::new(Severity::Error, message);
    let input = Input::lex(grammar, String::new());
    let mut packed = Packed::new(&analysis.grammar, &analysis.table, None)?;
    (packed.options.repair, packed.options.max_errors) = (false, 1);
    let (views, speller) = (packed.views(), Speller::new(grammar));
    let deriver = Deriver::new(grammar, &|terminal| speller.can_spell(terminal));
    let mut sampler = Sampler {
        is_glr: grammar.settings.is_glr,
        tables: &views.tables(),
        attempts: vec![0; grammar.rules.len()],
        is_used: vec![false; grammar.rules.len()],
        random: Rng::with_seed(options.seed),
        max_tokens: options.max_tokens,
        input,
        speller,
        deriver,
    };
    let mut texts = Vec::new();
    while options.count.is_none_or(|count| texts.len() < count) {
        let Some(sample) = sampler.with_new_rules() else { break };
        texts.push(sampler.take(sample));
    }
    while texts.len() < options.count.unwrap_or(LEAST_COUNT) {
        let sample = sampler.any().ok_or_else(|| {
            refusal("no text was found that the grammar accepts".to_owned())
                .note("each sentence that was tried needs a token that the lexer does not make there, is too long, or is refused by the table")
        })?;
        texts.push(sampler.take(sample));
    }
    let is_wanted = |&rule: &RuleId| !sampler.is_used[rule];
    Ok(Samples {
        texts,
        unused: derive::reachable_rules(grammar).into_iter().filter(is_wanted).collect(),
    })
}

struct Sampler<'a> {
    deriver: Deriver<'a>,
    speller: Speller<'a>,
    input: Input,
    tables: &'a Tables<'a>,
    is_glr: bool,
    random: Rng,
    max_tokens: usize,
    /// For each rule, how often a text that was aimed at it has missed it.
    attempts: Vec<u8>,
    is_used: Vec<bool>,
}

impl Sampler<'_> {
    fn take(&mut self, sample: Sample) -> String {
        for rule in sample.rules {
            self.is_used[rule] = true;
        }
        sample.text
    }

    /// `None` once each rule has been used or given up.
    fn with_new_rules(&mut self) -> Option<Sample> {
        let mut candidates = Vec::new();
        while candidates.len() < CANDIDATES {
            let is_open =
                |&rule: &RuleId| !self.is_used[rule] && self.attempts[rule] < MAX_ATTEMPTS;
            let wanted: Vec<RuleId> = self.deriver.rules.iter().copied().filter(is_open).collect();
            let Some(&target) = pick(&mut self.random, &wanted) else { break };
            // The less a sentence holds beside its target, the less can go wrong with it.
            let size = self.max_tokens >> (self.attempts[target] % 10);
            match self.attempt(target, &wanted, size).filter(|it| it.rules.contains(&target)) {
                Some(sample) => candidates.push(sample),
                None => self.attempts[target] += 1,
            }
        }
        candidates
            .into_iter()
            .max_by_key(|sample| sample.rules.iter().filter(|&&rule| !self.is_used[rule]).count())
    }

    fn any(&mut self) -> Option<Sample> {
        const MAX_TRIES: usize = 2000;
        let used: Vec<RuleId> =
            self.deriver.rules.iter().copied().filter(|&rule| self.is_used[rule]).collect();
        (0..MAX_TRIES).find_map(|number| {
            let (target, size) =
                (*pick(&mut self.random, &used)?, self.random.u64(..=self.max_tokens as u64));
            self.attempt(target, &[], size as usize >> (number % 10))
        })
    }

    fn attempt(&mut self, target: RuleId, wanted: &[RuleId], size: usize) -> Option<Sample> {
        let sentence = self.deriver.sentence(target, wanted, size, &mut self.random);
        self.input.text = self.speller.text(&sentence, &mut self.random)?;
        let rules = if self.is_glr { self.parse::<true>() } else { self.parse::<false>() }?;
        Some(Sample { text: std::mem::take(&mut self.input.text), rules: distinct(rules) })
    }

    /// The rules that the parser reduces by, if it accepts the input.
    fn parse<const GLR: bool>(&self) -> Option<Vec<RuleId>> {
        let tokens = self
            .input
            .tokens()
            .map(|(terminal, span)| (terminal.map(|it| it.0 as TerminalId), span));
        let mut rules = Vec::new();
        let (reductions, tables) = (Reductions::<GLR>(&mut rules), self.tables);
        let is_accepted = if tables.covers.is_empty() {
            runtime::interpret(reductions, tables, 0, Items(tokens)).errors.is_empty()
        } else {
            runtime::interpret(Lagging::with_tables(reductions, tables), tables, 0, Items(tokens))
                .errors
                .is_empty()
        };
        is_accepted.then_some(rules)
    }
}

/// One of `items`, alike on machines of any word size.
fn pick<'a, T>(random: &mut Rng, items: &'a [T]) -> Option<&'a T> {
    items.get(random.u32(..items.len().max(1) as u32) as usize)
}

struct Reductions<'a, const GLR: bool>(&'a mut Vec<RuleId>);

impl<const GLR: bool> Semantics for Reductions<'_, GLR> {
    type Token = TerminalId;
    type Error = Infallible;
    const SPANS: bool = GLR;
    const GLR: bool = GLR;
    const INTERPRETS: bool = true;

    fn terminal(&mut self, token: &TerminalId) -> TerminalId {
        *token
    }

    fn shift(&mut self, _: TerminalId, _: runtime::StateId) {}

    fn reduce(
        &mut self,
        rule: runtime::RuleId,
        _: &Spans,
        _: &mut Control,
    ) -> Result<Option<runtime::Rule>, Abort<Infallible>> {
        self.0.push(RuleId(rule.into()));
        Ok(None)
    }
}
