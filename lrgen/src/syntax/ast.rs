//! The syntax tree of a grammar file.

use super::Language;
use super::code::Code;
use crate::source::{Source, Span};

pub struct File {
    pub language: Language,
    /// Those among the rules too.
    pub declarations: Vec<Declaration>,
    pub definitions: Vec<Definition>,
    /// Where the first `%%` stands.
    pub separator: usize,
    /// What ends the rules: the second `%%`, or the end of the file.
    pub end: Span,
    /// What `#[cfg]` has turned off.
    pub inactive: Vec<Inactive>,
    /// The code after the second `%%` of each file.
    pub epilogues: Vec<Span>,
    /// Those outside of code, in order. With them, the spans account for all but white space.
    pub comments: Vec<Span>,
    /// After a syntax error the tree has what could be read: the other declarations, and of a broken
    /// rule its name and its other alternatives.
    pub has_errors: bool,
}

pub struct Inactive {
    /// The attribute whose condition does not hold.
    pub condition: Span,
    pub part: TopLevel,
}

pub enum TopLevel {
    Declaration(Declaration),
    Definition(Definition),
}

/// A name, a type or the content of a string, with its place.
#[derive(Clone)]
pub struct Text {
    pub text: String,
    pub span: Span,
}

/// A grammar symbol as it is written.
#[derive(Clone)]
pub struct Symbol {
    pub spelling: Spelling,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Spelling {
    Name(String),
    /// `'+'`
    Character(String),
    /// `"+"`
    String(String),
}

pub struct Declaration {
    pub kind: DeclarationKind,
    /// The `%mode` block that it stands in.
    pub mode: Option<Text>,
    /// The directive alone.
    pub keyword: Span,
    pub span: Span,
}

pub enum DeclarationKind {
    /// `%{ … %}` or `%code { … }`: the code inside.
    Prologue(Span),
    Tokens(Vec<TokenDeclaration>),
    /// `%type`, or `%nterm` with `are_nonterminals`.
    Types {
        symbols: Vec<TypeDeclaration>,
        are_nonterminals: bool,
    },
    Precedence(Associativity, Vec<TokenDeclaration>),
    Start(Vec<Text>),
    Expect(Expectation),
    Define {
        name: Text,
        value: Option<Text>,
    },
    /// `%default-prec` or `%no-default-prec`.
    DefaultPrecedence(bool),
    Glr,
    Include(Text),
    Parameters(Vec<Text>),
    Generics(Text),
    Lexer(Text),
    Skip(Vec<Pattern>, Option<Effect>),
    /// `%pattern NAME r"…"`
    Pattern {
        name: Text,
        regex: Text,
    },
    /// The head of a `%mode` block. The declarations inside follow it in the list.
    Mode(Text),
    Layout(Layout),
    External(Vec<TokenDeclaration>),
    IgnoreCase(Vec<Symbol>),
    Fallback {
        identifier: Symbol,
        keywords: Vec<Symbol>,
    },
    Reclassify {
        from: Symbol,
        to: Symbol,
        condition: Code,
    },
    Placeholder(Vec<Symbol>, Code),
    Binding(Vec<Symbol>, Code),
    Entry(Entry),
    Class(Text, Vec<Symbol>),
    Panic(Vec<Symbol>),
    Inline(Vec<Text>),
    /// A directive that concerns only another generator's output.
    Foreign,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
    NonAssociative,
    /// `%precedence`
    Unstated,
}

pub struct TokenDeclaration {
    pub symbol: Symbol,
    pub tag: Option<Text>,
    pub number: Option<u64>,
    pub alias: Option<Text>,
    pub patterns: Vec<Pattern>,
    pub effect: Option<Effect>,
    /// `field(…)`: the fields of the user's variant that hold the value.
    pub fields: Vec<Text>,
    /// The block that makes the value.
    pub conversion: Option<Code>,
}

pub struct Pattern {
    pub regex: Text,
    pub tail: Option<Tail>,
}

/// `until("…")` or `nested("…")`
pub struct Tail {
    pub closer: Text,
    pub nests: bool,
}

/// What follows `->`.
pub enum Effect {
    Push(Text),
    Pop,
    Switch(Text),
}

/// `%layout NEWLINE INDENT DEDENT inside '(' ')'`
pub struct Layout {
    pub tokens: [Symbol; 3],
    pub brackets: Vec<[Symbol; 2]>,
}

pub struct TypeDeclaration {
    pub symbol: Symbol,
    /// In `%type <Vec<X>> list(X)`.
    pub arguments: Vec<Element>,
    pub tag: Option<Text>,
}

/// `%expect` or `%expect-rr`.
#[derive(Clone, Copy, Debug)]
pub struct Expectation {
    pub kind: ConflictKind,
    pub count: usize,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ConflictKind {
    ShiftReduce,
    ReduceReduce,
}

/// `%error NAME "message" …`
pub struct Entry {
    pub name: Text,
    pub message: String,
    pub on: Vec<Symbol>,
    pub at: Vec<Item>,
    pub like: Vec<Text>,
    pub remedy: Remedy,
}

pub enum Remedy {
    Insert(Symbol),
    Replace(Symbol),
    Skip,
    MessageOnly,
}

/// `LHS: … . …`, or the same without its left side.
pub struct Item {
    pub lhs: Option<Element>,
    pub rhs: Vec<Element>,
    pub dot: usize,
    pub span: Span,
}

/// `name: … | … ;`
pub struct Definition {
    pub name: Text,
    /// In `expr[sum]:`.
    pub label: Option<Text>,
    pub parameters: Vec<Text>,
    pub is_inline: bool,
    /// grmtools' `-> Type`.
    #[cfg(feature = "cli")]
    pub arrow: Option<Span>,
    pub alternatives: Vec<Alternative>,
    /// The alternatives that `#[cfg]` has turned off, those of groups too, each with its attribute.
    pub inactive: Vec<(Span, Alternative)>,
}

#[derive(Default)]
pub struct Alternative {
    /// With the final action, if there is one.
    pub elements: Vec<Element>,
    pub precedence: Option<Symbol>,
    pub dprec: Option<u64>,
    /// `%variant NAME`
    pub variant: Option<Text>,
    /// The function's name, and the span of the whole `%merge <name>`.
    pub merge: Option<Text>,
    pub expectations: Vec<Expectation>,
    /// The symbols, without the final action.
    pub span: Span,
}

pub struct Element {
    pub kind: ElementKind,
    /// In `expr[left]`.
    pub label: Option<Text>,
    /// Before an action or a group.
    pub tag: Option<Text>,
    pub span: Span,
}

pub enum ElementKind {
    Symbol(Symbol),
    Action(Code),
    /// Bison's `%?{ … }`.
    Predicate,
    Call(Text, Vec<Element>),
    Group(Vec<Alternative>),
    Repeat(Box<Element>, Repetition),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repetition {
    Optional,
    ZeroOrMore,
    OneOrMore,
}

impl File {
    /// The text of the `///` lines that stand directly before `offset`.
    pub fn doc_before(&self, source: &Source, mut offset: usize) -> Vec<String> {
        let before = &self.comments[..self.comments.partition_point(|it| it.end <= offset)];
        let mut lines = Vec::new();
        for comment in before.iter().rev() {
            let is_blank = |start: usize, end: usize| source.text[start..end].trim().is_empty();
            let is_adjacent = is_blank(comment.end, offset)
                && source.line(offset) == source.line(comment.start) + 1
                && is_blank(source.lines_around(*comment).start, comment.start);
            match source.slice(*comment).strip_prefix("///") {
                Some(text) if is_adjacent && !text.starts_with('/') => lines.push(text.to_owned()),
                _ => break,
            }
            offset = comment.start;
        }
        lines.reverse();
        lines
    }
}

impl Associativity {
    pub fn directive(self) -> &'static str {
        match self {
            Self::Left => "%left",
            Self::Right => "%right",
            Self::NonAssociative => "%nonassoc",
            Self::Unstated => "%precedence",
        }
    }
}

impl ConflictKind {
    pub fn directive(self) -> &'static str {
        match self {
            Self::ShiftReduce => "%expect",
            Self::ReduceReduce => "%expect-rr",
        }
    }

    pub fn noun(self) -> &'static str {
        match self {
            Self::ShiftReduce => "shift/reduce conflict",
            Self::ReduceReduce => "reduce/reduce conflict",
        }
    }
}

impl Repetition {
    pub fn sign(self) -> char {
        match self {
            Self::Optional => '?',
            Self::ZeroOrMore => '*',
            Self::OneOrMore => '+',
        }
    }
}

impl Definition {
    /// With those that `#[cfg]` has turned off.
    #[cfg(any(test, feature = "cli"))]
    pub fn all_alternatives(&self) -> impl Iterator<Item = &Alternative> {
        self.alternatives.iter().chain(self.inactive.iter().map(|it| &it.1))
    }
}

impl Alternative {
    /// The elements before the final action, and that action.
    pub fn split(&self) -> (&[Element], Option<&Code>) {
        match self.elements.split_last() {
            Some((Element { kind: ElementKind::Action(code), .. }, rest)) => (rest, Some(code)),
            _ => (&self.elements, None),
        }
    }

    /// Calls `visit` on every element, nested ones too.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Element)) {
        for element in &self.elements {
            element.walk(visit);
        }
    }
}

impl Symbol {
    /// `None` for a literal.
    pub fn name(&self) -> Option<&str> {
        if let Spelling::Name(name) = &self.spelling { Some(name) } else { None }
    }
}

impl Element {
    /// Whether it is or holds an action.
    pub fn has_code(&self) -> bool {
        let mut has_code = false;
        self.walk(&mut |it| {
            has_code |= matches!(it.kind, ElementKind::Action(_) | ElementKind::Predicate)
        });
        has_code
    }

    fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Self)) {
        visit(self);
        match &self.kind {
            ElementKind::Call(_, arguments) => {
                for it in arguments.iter() {
                    it.walk(visit);
                }
            }
            ElementKind::Group(alternatives) => {
                for it in alternatives.iter() {
                    it.walk(visit);
                }
            }
            ElementKind::Repeat(element, _) => element.walk(visit),
            ElementKind::Symbol(_) | ElementKind::Action(_) | ElementKind::Predicate => {}
        }
    }
}

impl std::fmt::Display for Spelling {
    /// Literals are written in one form, whichever escapes the grammar used.
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (text, quote) = match self {
            Self::Name(name) => return formatter.write_str(name),
            Self::Character(text) => (text, "'"),
            Self::String(text) => (text, "\""),
        };
        let escaped = text.replace('\\', "\\\\").replace(quote, &format!("\\{quote}"));
        write!(formatter, "{quote}{}{quote}", crate::text::one_line(&escaped))
    }
}
