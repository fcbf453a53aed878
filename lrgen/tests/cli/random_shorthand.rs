//! Random grammars with shorthand, each beside its expansion by hand, as docs/grammar.md defines it.
//! The expansion shares nothing with lrgen's.

use fastrand::Rng;

const TOKENS: [&str; 3] = ["a", "b", "c"];
const PRECEDENCES: [&str; 2] = ["LO", "HI"];
const DECLARATIONS: &str = "%token <char> a r\"a\" b r\"b\" c r\"c\"\n%precedence LO\n%left a\n%right b\n%precedence HI\n%start s\n";

#[derive(Clone, PartialEq)]
enum Element {
    /// A token, `s`, `t`, or one of [`PRECEDENCES`].
    Name(&'static str),
    /// `X`, or for `%prec` `P`.
    Parameter(&'static str),
    Repeat(Box<Element>, char),
    Separated(Box<Element>, &'static str, bool),
    Group(Vec<Alternative>),
    /// The index of a rule with parameters, and what `X` and `P` stand for.
    Call(usize, Box<Element>, Box<Element>),
}

#[derive(Clone, PartialEq)]
struct Alternative {
    elements: Vec<Element>,
    precedence: Option<Element>,
    /// What its action puts before the values. `None` if it has no action.
    mark: Option<usize>,
}

struct Template {
    is_inline: bool,
    alternatives: Vec<Alternative>,
}

/// The grammar with shorthand, and without.
pub fn pair(random: &mut Rng) -> [String; 2] {
    let mut maker = Maker { random, marks: 0, templates: 0, has_parameters: true };
    let mut templates = Vec::new();
    for index in 0..2 {
        maker.templates = index;
        let (is_inline, has_actions) = (maker.random.bool(), maker.random.bool());
        templates.push(Template { is_inline, alternatives: maker.alternatives(1, has_actions) });
    }
    (maker.templates, maker.has_parameters) = (2, false);
    let mut start = maker.alternatives(2, true);
    // One rule with parameters, used with each precedence.
    let (template, argument) = (maker.random.usize(..2), maker.element(0));
    for (token, precedence) in TOKENS.into_iter().zip(PRECEDENCES) {
        let call = Element::Call(
            template,
            Box::new(argument.clone()),
            Box::new(Element::Name(precedence)),
        );
        let elements = vec![Element::Name("c"), Element::Name(token), call, maker.element(0)];
        start.push(Alternative { elements, precedence: None, mark: Some(maker.mark()) });
    }
    let rules = [("s", start), ("t", maker.alternatives(1, true))];

    let mut short = format!("{DECLARATIONS}%type <String> s t\n");
    let mut body = String::new();
    for (index, Template { is_inline, alternatives }) in templates.iter().enumerate() {
        if alternatives[0].mark.is_some() {
            short += &format!("%type <String> f{index}(X, P)\n");
        }
        body += &format!(
            "{} f{index}(X, P) : {} ;\n",
            if *is_inline { "%inline" } else { "" },
            written(alternatives)
        );
    }
    let mut hand = Hand {
        templates: &templates,
        known: Vec::new(),
        types: String::new(),
        rules: String::new(),
    };
    for (name, alternatives) in &rules {
        body += &format!("{name} : {} ;\n", written(alternatives));
        let ways = hand.ways_of(alternatives);
        hand.define(name, &ways);
    }
    [format!("{short}%%\n{body}"), format!("{DECLARATIONS}{}%%\n{}", hand.types, hand.rules)]
}

struct Maker<'a> {
    random: &'a mut Rng,
    marks: usize,
    /// How many rules with parameters may be called.
    templates: usize,
    has_parameters: bool,
}

impl Maker<'_> {
    fn mark(&mut self) -> usize {
        self.marks += 1;
        self.marks
    }

    /// Without actions, all are made of tokens alone or there is only one, so that their type is known.
    fn alternatives(&mut self, depth: usize, has_actions: bool) -> Vec<Alternative> {
        let (count, length) = (self.random.usize(1..3), self.random.usize(1..3));
        let mut alternative = |_| {
            let elements = match (has_actions, count) {
                (true, _) => (0..self.random.usize(..4)).map(|_| self.element(depth)).collect(),
                (false, 1) => (0..length).map(|_| self.element(depth)).collect(),
                (false, _) => {
                    (0..length).map(|_| Element::Name(TOKENS[self.random.usize(..3)])).collect()
                }
            };
            let precedence = (self.random.u8(..5) < 2).then(|| self.precedence());
            Alternative { elements, precedence, mark: has_actions.then(|| self.mark()) }
        };
        (0..count).map(&mut alternative).collect()
    }

    fn precedence(&mut self) -> Element {
        match self.has_parameters && self.random.u8(..4) > 0 {
            true => Element::Parameter("P"),
            false => Element::Name(PRECEDENCES[self.random.usize(..2)]),
        }
    }

    fn element(&mut self, depth: usize) -> Element {
        match self.random.u8(..if depth == 0 { 7 } else { 14 }) {
            0 | 1 if self.has_parameters => Element::Parameter("X"),
            2 => Element::Name(["s", "t"][self.random.usize(..2)]),
            7 | 8 => Element::Repeat(
                Box::new(self.element(depth - 1)),
                ['?', '*', '+'][self.random.usize(..3)],
            ),
            9 => Element::Separated(
                Box::new(self.element(depth - 1)),
                TOKENS[self.random.usize(..3)],
                self.random.bool(),
            ),
            10 | 11 => {
                let has_actions = self.random.u8(..3) == 0;
                Element::Group(self.alternatives(depth - 1, has_actions))
            }
            12 | 13 if self.templates > 0 => {
                let template = self.random.usize(..self.templates);
                Element::Call(
                    template,
                    Box::new(self.element(depth - 1)),
                    Box::new(self.precedence()),
                )
            }
            _ => Element::Name(TOKENS[self.random.usize(..3)]),
        }
    }
}

fn action(mark: usize, values: &[String]) -> String {
    let arguments: String = values.iter().map(|it| format!(", {it}")).collect();
    format!("format!(\"<{mark}{}>\"{arguments})", " {:?}".repeat(values.len()))
}

fn written(alternatives: &[Alternative]) -> String {
    let one = |Alternative { elements, precedence, mark }: &Alternative| {
        let mut words: Vec<String> = elements.iter().map(Element::written).collect();
        words.extend(precedence.iter().map(|it| format!("%prec {}", it.written())));
        let values: Vec<String> = (1..=elements.len()).map(|it| format!("${it}")).collect();
        words.extend(mark.map(|mark| format!("{{ {} }}", action(mark, &values))));
        words.join(" ")
    };
    alternatives.iter().map(one).collect::<Vec<_>>().join(" | ")
}

impl Element {
    fn written(&self) -> String {
        match self {
            Self::Name(name) | Self::Parameter(name) => name.to_string(),
            Self::Repeat(item, sign) => format!("{}{sign}", item.written()),
            Self::Separated(item, separator, may_be_empty) => {
                format!(
                    "separated{}({}, {separator})",
                    if *may_be_empty { "" } else { "1" },
                    item.written()
                )
            }
            Self::Group(all) => {
                format!("{}({})", if all[0].mark.is_some() { "<String>" } else { "" }, written(all))
            }
            Self::Call(index, x, p) => format!("f{index}({}, {})", x.written(), p.written()),
        }
    }

    fn has_action(&self) -> bool {
        match self {
            Self::Name(_) | Self::Parameter(_) => false,
            Self::Repeat(item, _) | Self::Separated(item, ..) | Self::Call(_, item, _) => {
                item.has_action()
            }
            Self::Group(all) => {
                all.iter().any(|it| it.mark.is_some() || it.elements.iter().any(Self::has_action))
            }
        }
    }

    /// With the parameters replaced. `instance` tells apart the copies of a group with an action.
    fn bound(&self, x: &Self, p: &Self, instance: usize) -> Self {
        let inner = |it: &Self| Box::new(it.bound(x, p, instance));
        match self {
            Self::Name(_) => self.clone(),
            Self::Parameter(name) => if *name == "X" { x } else { p }.clone(),
            Self::Repeat(item, sign) => Self::Repeat(inner(item), *sign),
            Self::Separated(item, separator, empty) => {
                Self::Separated(inner(item), separator, *empty)
            }
            Self::Call(index, first, second) => Self::Call(*index, inner(first), inner(second)),
            Self::Group(all) => {
                let mut all: Vec<_> = all.iter().map(|it| it.bound(x, p, instance)).collect();
                if self.has_action() {
                    all.push(Alternative {
                        elements: Vec::new(),
                        precedence: None,
                        mark: Some(COPY + instance),
                    });
                }
                Self::Group(all)
            }
        }
    }
}

/// An alternative with a mark from here on only numbers a copy of its group.
const COPY: usize = 1000;

impl Alternative {
    fn bound(&self, x: &Element, p: &Element, instance: usize) -> Self {
        Self {
            elements: self.elements.iter().map(|it| it.bound(x, p, instance)).collect(),
            precedence: self.precedence.as_ref().map(|it| it.bound(x, p, instance)),
            mark: self.mark,
        }
    }
}

/// One way to write something out: its symbols, and its value with a `#` for that of each.
#[derive(Clone, Default)]
struct Way {
    symbols: Vec<String>,
    value: String,
    ty: String,
    precedence: Option<String>,
}

struct Hand<'a> {
    templates: &'a [Template],
    known: Vec<(Element, Vec<Way>)>,
    types: String,
    rules: String,
}

impl Hand<'_> {
    /// Writes the rule, and returns the way that stands for it.
    fn define(&mut self, name: &str, ways: &[Way]) -> Way {
        self.types += &format!("%type <{}> {name}\n", ways[0].ty);
        for Way { symbols, value, precedence, .. } in ways {
            let value = (1..=symbols.len())
                .fold(value.clone(), |value, it| value.replacen('#', &format!("${it}"), 1));
            let precedence = precedence.as_ref().map_or(String::new(), |it| format!("%prec {it}"));
            self.rules += &format!("{name} : {} {precedence} {{ {value} }} ;\n", symbols.join(" "));
        }
        symbol(name, &ways[0].ty)
    }

    fn ways_of(&mut self, alternatives: &[Alternative]) -> Vec<Way> {
        let mut ways = Vec::new();
        for Alternative { elements, precedence, mark } in
            alternatives.iter().filter(|it| it.mark < Some(COPY))
        {
            let mut choices: Vec<Vec<Way>> = vec![Vec::new()];
            for element in elements {
                let own = self.ways(element);
                choices = choices
                    .iter()
                    .flat_map(|before| {
                        own.iter().map(move |it| [&before[..], std::slice::from_ref(it)].concat())
                    })
                    .collect();
            }
            for parts in choices {
                let values: Vec<String> = parts.iter().map(|it| it.value.clone()).collect();
                let types: Vec<&str> = parts.iter().map(|it| it.ty.as_str()).collect();
                let (value, ty) = match mark {
                    Some(mark) => (action(*mark, &values), "String".to_owned()),
                    None if parts.len() == 1 => (values[0].clone(), types[0].to_owned()),
                    None => (format!("({})", values.join(", ")), format!("({})", types.join(", "))),
                };
                let inherited = parts.iter().rev().find_map(|it| it.precedence.clone());
                let symbols = parts.into_iter().flat_map(|it| it.symbols).collect();
                ways.push(Way {
                    symbols,
                    value,
                    ty,
                    precedence: precedence.as_ref().map(Element::written).or(inherited),
                });
            }
        }
        ways
    }

    /// There are several only for a call of an `%inline` rule.
    fn ways(&mut self, element: &Element) -> Vec<Way> {
        if let Element::Name(name) = element {
            return vec![symbol(name, if TOKENS.contains(name) { "char" } else { "String" })];
        }
        if let Some((_, ways)) = self.known.iter().find(|it| it.0 == *element) {
            return ways.clone();
        }
        let number = self.known.len();
        self.known.push((element.clone(), Vec::new()));
        let name = format!("n{number}");
        let rules = match element {
            Element::Repeat(item, '?') => {
                let items = self.ways(item);
                let ty = format!("Option<{}>", items[0].ty);
                let present = items.into_iter().map(|it| Way {
                    value: format!("Some({})", it.value),
                    ty: ty.clone(),
                    ..it
                });
                [Way { value: "None".into(), ty: ty.clone(), ..Way::default() }]
                    .into_iter()
                    .chain(present)
                    .collect()
            }
            Element::Repeat(item, '*') => self.or_empty(&Element::Repeat(item.clone(), '+')),
            Element::Separated(item, separator, true) => {
                self.or_empty(&Element::Separated(item.clone(), separator, false))
            }
            Element::Repeat(item, _) => self.list(&name, item, None),
            Element::Separated(item, separator, false) => self.list(&name, item, Some(separator)),
            Element::Group(alternatives) => self.ways_of(alternatives),
            Element::Call(index, x, p) => {
                let bound: Vec<_> = self.templates[*index]
                    .alternatives
                    .iter()
                    .map(|it| it.bound(x, p, number))
                    .collect();
                self.ways_of(&bound)
            }
            Element::Name(_) | Element::Parameter(_) => unreachable!(),
        };
        let is_inline =
            matches!(element, Element::Call(index, ..) if self.templates[*index].is_inline);
        self.known[number].1 = if is_inline { rules } else { vec![self.define(&name, &rules)] };
        self.known[number].1.clone()
    }

    fn or_empty(&mut self, list: &Element) -> Vec<Way> {
        let list = self.ways(list).remove(0);
        vec![Way { value: "Vec::new()".into(), ty: list.ty.clone(), ..Way::default() }, list]
    }

    fn list(&mut self, name: &str, item: &Element, separator: Option<&str>) -> Vec<Way> {
        let mut ways = Vec::new();
        for item in self.ways(item) {
            let ty = format!("Vec<{}>", item.ty);
            let head = [name].into_iter().chain(separator).map(str::to_owned);
            let value = format!(
                "{{ let mut list = #; {} list.push({}); list }}",
                separator.map_or("", |_| "let _ = #;"),
                item.value
            );
            ways.push(Way {
                symbols: head.chain(item.symbols.clone()).collect(),
                value,
                ty: ty.clone(),
                ..item.clone()
            });
            ways.push(Way { value: format!("vec![{}]", item.value), ty, ..item });
        }
        ways
    }
}

fn symbol(name: &str, ty: &str) -> Way {
    Way {
        symbols: vec![name.to_owned()],
        value: "#".to_owned(),
        ty: ty.to_owned(),
        precedence: None,
    }
}
