//! How tightly operators bind in the languages that people know.
//!
//! Arithmetic and C give the order. Where other languages differ, the grammar's own operators tell which
//! kind it is: one that spells `and` as a word is like Python or SQL, and one with `~=` is like Lua.

use crate::grammar::{Associativity, Grammar, Symbol, SymbolId};
use crate::lists::{CollectVec, SortedSet};

/// Loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    Lowest,
    /// `let x = a in b`, whose body takes even a `;`.
    Binder,
    Sequence,
    Comma,
    /// `if a then b` and `return a`, which reach as far to the right as they can.
    Statement,
    Assignment,
    Pipe,
    Conditional,
    Equivalence,
    Implication,
    Coalescing,
    Or,
    Xor,
    And,
    Not,
    LooseBits(Bits),
    Equality,
    Relation,
    TightBits(Bits),
    Shift,
    Range,
    Concatenation,
    Sum,
    Product,
    /// Each operator that no language here has gets a line of its own.
    Unknown(SymbolId),
    /// `a as T`
    Conversion,
    Prefix,
    Power,
    Await,
    /// `f x`
    Application,
    Postfix,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Bits {
    Or,
    Xor,
    And,
}

const INFIXES: [(Rank, &str); 24] = [
    (Rank::Sequence, ";"),
    (Rank::Comma, ","),
    (Rank::Assignment, "= := <- => ←"),
    (Rank::Pipe, "|>"),
    (Rank::Conditional, "? : ?: if"),
    (Rank::Equivalence, "<-> iff ↔ ⇔"),
    (Rank::Implication, "-> ==> implies → ⇒"),
    (Rank::Coalescing, "??"),
    (Rank::Or, "|| or orelse \\/ ∨"),
    (Rank::Xor, "^^ xor"),
    (Rank::And, "&& and andalso /\\ ∧"),
    (Rank::LooseBits(Bits::Or), "|"),
    (Rank::LooseBits(Bits::Xor), "~"),
    (Rank::LooseBits(Bits::And), "&"),
    (Rank::Equality, "== != === !== <> ~= =~ !~ ≠"),
    (Rank::Relation, "< <= > >= <=> ≤ ≥ in is not like between instanceof isnull notnull"),
    (Rank::Shift, "<< >> <<< >>> shl shr"),
    (Rank::Range, "... ..= ..<"),
    (Rank::Concatenation, ".. ++ ::"),
    (Rank::Sum, "+ - −"),
    (Rank::Product, "* / % // @ &^ div mod rem × ÷ ·"),
    (Rank::Conversion, "as"),
    (Rank::Power, "^ **"),
    (Rank::Postfix, ". ?. ( [ {"),
];

/// The words that start a phrase which ends in an operand, unless they bind like a sign.
const OPENERS: [(Rank, &str); 4] = [
    (Rank::Binder, "let letrec"),
    (Rank::Statement, "return yield throw raise break print echo assert lambda fn fun do else"),
    (Rank::Not, "not"),
    (Rank::Await, "await"),
];

/// What the usual names of tokens stand for.
const NAMES: [(&str, &str); 29] = [
    ("+", "plus add addop"),
    ("-", "minus sub dash"),
    ("*", "times star mul mult multiply asterisk mulop"),
    ("/", "slash divide"),
    ("%", "percent modulo"),
    ("**", "pow power exp starstar"),
    ("^", "caret hat bitxor"),
    ("<", "lt less relop cmp"),
    (">", "gt greater"),
    ("<=", "le leq lte"),
    (">=", "ge geq gte"),
    ("==", "eq eqeq"),
    ("!=", "ne neq noteq"),
    ("=", "equal equals"),
    (":=", "assign"),
    ("&&", "andand land"),
    ("||", "oror lor"),
    ("&", "amp ampersand bitand"),
    ("|", "pipe bar bitor"),
    ("<<", "lshift left"),
    (">>", "rshift right"),
    ("?", "question"),
    (",", "comma"),
    (";", "semi semicolon"),
    (".", "dot"),
    ("->", "arrow"),
    ("(", "lparen lpar"),
    (")", "rparen rpar"),
    ("[", "lbracket lbrack"),
];

pub struct Convention {
    /// The spellings of the tokens that follow an operand.
    operators: SortedSet<String>,
    /// Whether `a & b == c` compares `a & b`.
    has_tight_bits: bool,
}

impl Convention {
    pub fn new(grammar: &Grammar, operators: &[SymbolId]) -> Self {
        let symbols = || operators.iter().map(|&it| &grammar.symbols[it]);
        let level_of = |signs: &str| {
            let mut declared = symbols().filter(|it| is_among(&spelling(it), signs));
            declared.find_map(|it| it.precedence).map(|it| it.level)
        };
        let mut convention = Self {
            operators: SortedSet::new(symbols().map(spelling).collect_vec()),
            has_tight_bits: false,
        };
        convention.has_tight_bits = match (level_of("& |"), level_of("== != < >")) {
            (Some(bits), Some(comparison)) => bits > comparison,
            _ => convention.has_words(),
        };
        convention
    }

    /// The rank of `sign` after an operand, if it is known.
    pub fn infix(&self, sign: &str) -> Option<Rank> {
        let compares = !self.has("==") && self.has("<> != <= >= := <- and or");
        let is_xor = self.has("**") || (self.has("&") && self.has("|") && !self.has("~ ~="));
        let rank = match sign {
            "=" if compares => Rank::Equality,
            "^" if is_xor => Rank::LooseBits(Bits::Xor),
            // SQL joins strings with it.
            "||" if self.has("or") && !self.has("&&") => Rank::Concatenation,
            _ => find(&INFIXES, sign).or_else(|| by_analogy(sign))?,
        };
        Some(match rank {
            Rank::LooseBits(bits) if self.has_tight_bits => Rank::TightBits(bits),
            Rank::Equality if self.has_words() => Rank::Relation,
            other => other,
        })
    }

    /// The rank of a phrase that starts with `word`, unless that is left to the phrase's form.
    pub fn opener(&self, word: &str) -> Option<Rank> {
        let rank = find(&OPENERS, word)?;
        Some(if rank == Rank::Not && self.has("~=") { Rank::Prefix } else { rank })
    }

    fn has_words(&self) -> bool {
        self.has("and or") && !self.has("&&")
    }

    fn has(&self, signs: &str) -> bool {
        signs.split(' ').any(|it| self.operators.contains(&it.to_owned()))
    }
}

impl Rank {
    pub fn associativity(self) -> Associativity {
        match self {
            Self::Lowest
            | Self::Binder
            | Self::Statement
            | Self::Not
            | Self::Prefix
            | Self::Await => Associativity::Unstated,
            Self::Assignment
            | Self::Conditional
            | Self::Implication
            | Self::Coalescing
            | Self::Concatenation
            | Self::Power => Associativity::Right,
            _ => Associativity::Left,
        }
    }

    /// Whether it is that of operators which people know, and not what is left for the rest.
    pub fn is_known(self) -> bool {
        !matches!(self, Self::Lowest | Self::Binder | Self::Statement | Self::Unknown(_))
    }
}

/// The text of a token in lower case, or else the text that its name suggests.
pub fn spelling(token: &Symbol) -> String {
    let is_sign = |text: &&String| !text.contains(char::is_alphanumeric);
    let sign = token.example.iter().chain(&token.alias).find(is_sign);
    if let Some(text) = token.literal.as_ref().or(sign) {
        // Bison's grammars often have an alias such as `"'&&'"`.
        let unquoted = text.strip_prefix('\'').and_then(|it| it.strip_suffix('\''));
        return unquoted.unwrap_or(text).to_lowercase();
    }
    let name = token.name.to_lowercase();
    let is_affix = |part: &&str| is_among(part, "t tk tok token op kw");
    let name: String = name.split('_').filter(|it| !is_affix(it)).collect();
    find(&NAMES, &name).map_or(name, str::to_owned)
}

/// The rank that a name such as `UMINUS` is meant for, which stands on a precedence line and nowhere else.
pub fn rank_of_name(name: &str) -> Option<Rank> {
    let name = name.to_lowercase();
    let is_prefix = "uminus uplus unary unop neg sign prefix cast"
        .split(' ')
        .any(|it| name.split('_').any(|part| part.starts_with(it)));
    if is_prefix {
        Some(Rank::Prefix)
    } else {
        name.starts_with("app").then_some(Rank::Application)
    }
}

/// `+=` assigns, and as in OCaml, `+.` binds like `+`.
fn by_analogy(sign: &str) -> Option<Rank> {
    if sign.contains(char::is_alphanumeric) {
        return None;
    } else if sign.ends_with('=') {
        return Some(Rank::Assignment);
    }
    find(&INFIXES, sign.trim_matches('.'))
}

fn find<T: Copy>(table: &[(T, &str)], word: &str) -> Option<T> {
    table.iter().find(|it| is_among(word, it.1)).map(|it| it.0)
}

pub fn is_among(word: &str, words: &str) -> bool {
    words.split(' ').any(|it| it == word)
}
