//! Whole automata against `bison --xml`, up to the numbers of states and rules.

use crate::{files, lrgen, run, scratch, write};
use pretty_assertions::assert_eq;
use std::collections::{BTreeMap, HashMap};
use std::process::Command;

/// For each state, the winning action by symbol: `s3`, `r` and the rule's text, or `acc`.
type Automaton = Vec<BTreeMap<String, String>>;

/// `None` if Bison refuses the grammar.
fn bisons(path: &str, folder: &std::path::Path) -> Option<Automaton> {
    let xml = folder.join("out.xml");
    let mut bison = Command::new("bison");
    bison
        .current_dir(crate::root())
        .args(["-Wnone", "-Flr.default-reduction=accepting", "-o"])
        .arg(folder.join("out.c"));
    (run(bison.arg(format!("--xml={}", xml.display())).arg(path), "").status == 0).then_some(())?;
    let text = std::fs::read_to_string(xml).unwrap();
    let document = roxmltree::Document::parse(&text).unwrap();
    let named = |name| document.descendants().filter(move |it| it.has_tag_name(name));
    let rules: Vec<String> = named("rule")
        .map(|rule| {
            let words =
                rule.descendants().filter(|it| it.has_tag_name("lhs") || it.has_tag_name("symbol"));
            words.map(|it| it.text().unwrap()).collect::<Vec<_>>().join(" ")
        })
        .collect();
    let row = |state: roxmltree::Node| {
        let cell = |action: roxmltree::Node| {
            let text = match action.tag_name().name() {
                "transition" => format!("s{}", action.attribute("state")?),
                "reduction" if action.attribute("enabled") == Some("true") => {
                    format!("r{}", rules[action.attribute("rule")?.parse::<usize>().ok()?])
                }
                _ => return None,
            };
            let symbol = action.attribute("symbol")?.to_owned();
            let accepts = symbol == "$end" && text.starts_with('s');
            Some((symbol, if accepts { "acc".into() } else { text }))
        };
        let errors: Vec<_> = state
            .descendants()
            .filter(|it| it.has_tag_name("error"))
            .filter_map(|it| it.attribute("symbol"))
            .collect();
        state
            .descendants()
            .filter_map(cell)
            .filter(|(symbol, _)| !errors.contains(&symbol.as_str()))
            .collect()
    };
    Some(named("state").map(row).collect())
}

/// Bison calls a token by its alias, if it has one.
fn ours(path: &str) -> Automaton {
    let source = crate::read(path);
    let aliases: HashMap<_, _> = source
        .lines()
        .filter_map(|line| line.strip_prefix("%token ")?.split_once(' '))
        .filter(|it| it.1.starts_with('"'))
        .collect();
    let name = |word: &str| aliases.get(word).map_or(word, |alias| alias).to_owned();
    let listing = lrgen(&["table", path, "-a", "lalr", "-f", "text"]).succeeded().stdout;
    let rules: HashMap<String, String> = listing
        .lines()
        .take_while(|it| !it.is_empty())
        .map(|line| {
            let (number, rule) = line.trim().split_once("  ").unwrap();
            let words = rule
                .replacen(": ", " ", 1)
                .replace(" %empty", "")
                .split(' ')
                .map(name)
                .collect::<Vec<_>>();
            (format!("r{number}"), format!("r{}", words.join(" ")))
        })
        .collect();
    let cell = |(symbol, text): (String, String)| {
        let winner = text.split('/').next().filter(|it| !it.is_empty() && symbol != "state")?;
        let action = if winner.parse::<u32>().is_ok() {
            format!("s{winner}")
        } else {
            rules.get(winner).map_or(winner, |it| it).to_owned()
        };
        Some((name(&symbol), action))
    };
    lrgen(&["table", path, "-a", "lalr"])
        .rows()
        .into_iter()
        .map(|row| row.into_iter().filter_map(cell).collect())
        .collect()
}

/// The automaton with its states numbered in the order of a walk from the start.
fn normalised(automaton: &Automaton) -> Automaton {
    let (mut order, mut rows) = (vec![0], Vec::new());
    while let Some(mut row) = order.get(rows.len()).map(|&state: &usize| automaton[state].clone()) {
        for action in row.values_mut().filter(|it| it.starts_with('s')) {
            let target = action[1..].parse().unwrap();
            order.extend((!order.contains(&target)).then_some(target));
            *action = format!("s{}", order.iter().position(|&it| it == target).unwrap());
        }
        rows.push(row);
    }
    rows
}

#[test]
#[ignore = "needs Bison and ../shared"]
fn real_grammars() {
    let folder = scratch("bison-real");
    let smaller = ["awk", "c11", "cmake-java", "jq", "plpgsql", "promql", "thrift", "yara"]
        .map(|it| format!("../shared/corpus/{it}.y"));
    for path in files("grammars/textbook", ".y")
        .into_iter()
        .filter(|it| !it.contains("error-entries"))
        .chain(smaller)
    {
        assert!(normalised(&ours(&path)) == normalised(&bisons(&path, &folder).unwrap()), "{path}");
    }
}

#[test]
#[ignore = "needs Bison"]
fn random_grammars_with_precedence() {
    let (folder, mut random) = (scratch("bison-random"), fastrand::Rng::with_seed(3));
    let mut compared = 0;
    for _ in 0..150 {
        let mut text = String::from("%token a b c d\n");
        for token in ["a", "b", "c"] {
            text += &format!(
                "%{} {token}\n",
                random.choice(["left", "right", "nonassoc", "precedence"]).unwrap()
            );
        }
        text += "%%\n";
        for _ in 0..8 {
            let rhs: Vec<_> = (0..random.usize(..4))
                .map(|_| random.choice(["a", "b", "c", "d", "error", "S", "A", "B"]).unwrap())
                .collect();
            text += &format!(
                "{}: {} {};\n",
                random.choice(["S", "A", "B"]).unwrap(),
                rhs.join(" "),
                random.choice(["", "", "", "%prec b"]).unwrap()
            );
        }
        let path = write(&folder, "random.y", &text);
        match bisons(&path, &folder) {
            Some(theirs) => assert_eq!(normalised(&ours(&path)), normalised(&theirs), "{text}"),
            None => assert_eq!(lrgen(&["table", &path]).status, 1, "{text}"),
        }
        compared += usize::from(lrgen(&["table", &path]).status == 0);
    }
    assert!(compared > 80);
}

#[test]
#[ignore = "needs Bison"]
fn expectations_in_rules_are_met_where_bisons_are() {
    let (folder, mut random) = (scratch("bison-expect"), crate::seeded());
    let mut verdicts = [0, 0];
    for _ in 0..400 {
        let mut text = String::from("%glr-parser\n%%\ns : 'a' | t 'c' ;\nt : 'b' ;\n");
        for _ in 0..3 {
            let mut words: Vec<_> = (0..random.usize(1..4))
                .map(|_| random.choice(["'a'", "'a'", "'b' s", "{}", "t"]).unwrap())
                .collect();
            if random.u8(..3) == 0 {
                let expectation =
                    random.choice(["%expect 0", "%expect 1", "%expect-rr 0", "%expect-rr 1"]);
                words.insert(random.usize(..=words.len()), expectation.unwrap());
            }
            text +=
                &format!("{} : {} 'b' ;\n", random.choice(["s", "t"]).unwrap(), words.join(" "));
        }
        let path = write(&folder, "random.y", &text);
        let is_met = bisons(&path, &folder).is_some();
        let said = lrgen(&["check", &path, "-a", "lalr", "--no-explain"]).stderr;
        assert_eq!(!said.contains("error: expected"), is_met, "{text}\n{said}");
        verdicts[usize::from(is_met)] += usize::from(text.contains("%expect"));
    }
    assert!(verdicts.iter().all(|&count| count > 40), "{verdicts:?}");
}
