//! The grammars of the shared corpus, which are read in place.

use std::path::{Path, PathBuf};

/// `LRGEN_CORPUS` names the folder, if it is not `shared/corpus` beside the repository.
pub fn path(name: &str) -> PathBuf {
    let beside: PathBuf = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/corpus");
    std::env::var_os("LRGEN_CORPUS").map_or(beside, PathBuf::from).join(format!("{name}.y"))
}

/// A corpus file. These have no actions, and white space between all their words.
pub struct Grammar<'a> {
    pub declarations: &'a str,
    pub rules: Vec<Rule<'a>>,
}

pub struct Rule<'a> {
    pub lhs: &'a str,
    pub rhs: Vec<&'a str>,
    pub precedence: Option<&'a str>,
}

impl<'a> Grammar<'a> {
    pub fn new(text: &'a str) -> Self {
        let (declarations, body) = text.split_once("\n%%").unwrap_or((text, ""));
        let mut rules: Vec<Rule> = Vec::new();
        let words: Vec<&str> = body
            .split_whitespace()
            .flat_map(|word| word.strip_suffix(':').map_or([word, ""], |name| [name, ":"]))
            .filter(|it| !it.is_empty())
            .collect();
        for definition in words.split(|&word| word == ";").filter(|words| words.len() > 1) {
            for alternative in definition[2..].split(|&word| word == "|") {
                let rhs = alternative
                    .iter()
                    .copied()
                    .take_while(|&word| word != "%prec")
                    .filter(|&word| word != "%empty");
                let precedence: Option<&str> =
                    alternative.iter().copied().skip_while(|&word| word != "%prec").nth(1);
                rules.push(Rule { lhs: definition[0], rhs: rhs.collect(), precedence });
            }
        }
        Self { declarations, rules }
    }

    /// The grammar with a type for each nonterminal and an action on each rule.
    pub fn with_actions(&self) -> String {
        let mut names: Vec<&str> = self.rules.iter().map(|rule| rule.lhs).collect();
        names.dedup();
        let mut text: String =
            format!("{}\n%type <u64> {}\n%%\n", self.declarations, names.join(" "));
        for (number, rule) in self.rules.iter().enumerate() {
            let values = (1..).zip(&rule.rhs).filter(|(_, symbol)| names.contains(symbol));
            let sum: String =
                values.map(|(position, _)| format!(".wrapping_add(${position})")).collect();
            let precedence: String =
                rule.precedence.map_or(String::new(), |it| format!("%prec {it}"));
            text += &format!(
                "{}: {} {precedence} {{ {number}_u64{sum} }} ;\n",
                rule.lhs,
                rule.rhs.join(" ")
            );
        }
        text
    }
}
