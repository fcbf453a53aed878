//! The conditionals of the C preprocessor. Which names are defined is up to the compiler's command
//! line and to headers, so only `#if 0` and `#if 1` are known.

use crate::text::word_length;
use std::collections::HashMap;

/// The most forms of one action that are looked at.
const MAX_FORMS: usize = 64;

/// The name of the directive on `line`, and what follows it.
pub fn directive(line: &str) -> Option<(&str, &str)> {
    let text = line.trim_start().strip_prefix('#')?.trim_start();
    Some(text.split_at(word_length(text)))
}

/// How many conditionals `line` opens: 1, 0 or -1.
pub fn opened_by(line: &str) -> isize {
    match directive(line) {
        Some(("if" | "ifdef" | "ifndef", _)) => 1,
        Some(("endif", _)) => -1,
        _ => 0,
    }
}

/// The first line that opens a conditional whose outcome is not known.
pub fn first_conditional(code: &str) -> Option<&str> {
    let is_known = |line: &str| directive(line).is_some_and(|it| ["0", "1"].contains(&it.1.trim()));
    let is_test =
        |line: &str| directive(line).is_some_and(|it| it.0.contains("if") && it.0 != "endif");
    code.lines().find(|line| is_test(line) && !is_known(line)).map(str::trim)
}

/// Each text that the compiler may see for `code`, which has no comments and no continued lines. The
/// error says why an action with this code cannot be carried over.
pub fn forms(code: &str) -> Result<Vec<String>, String> {
    let assumed = HashMap::from([("0".to_owned(), false), ("1".to_owned(), true)]);
    let mut forms = vec![Form { text: String::new(), open: Vec::new(), assumed }];
    let unmatched = || "its action holds only a part of an `#if`".to_owned();
    for line in code.lines() {
        let mut forks = Vec::new();
        for form in &mut forms {
            match directive(line) {
                Some((name @ ("if" | "ifdef" | "ifndef"), condition)) => {
                    form.open.push(if form.is_active() { Branch::Awaited } else { Branch::Past });
                    forks.extend(form.test(name, condition));
                }
                Some((name @ ("else" | "elif" | "elifdef" | "elifndef"), condition)) => {
                    let branch = form.open.last_mut().ok_or_else(unmatched)?;
                    if *branch == Branch::Taken {
                        *branch = Branch::Past;
                    }
                    forks.extend(form.test(name, if name == "else" { "1" } else { condition }));
                }
                Some(("endif", _)) => _ = form.open.pop().ok_or_else(unmatched)?,
                _ if !form.is_active() => {}
                Some(("include", _)) => return Err("its action includes another file".into()),
                Some(_) => {}
                None => form.text.extend([line, "\n"]),
            }
        }
        forms.extend(forks);
        if forms.len() > MAX_FORMS {
            return Err("lrgen cannot tell what its action does, as it has too many `#if`s".into());
        }
    }
    if forms.iter().any(|it| !it.open.is_empty()) {
        return Err(unmatched());
    }
    Ok(forms.into_iter().map(|it| it.text).collect())
}

/// The code so far, for one choice of which conditions hold.
#[derive(Clone)]
struct Form {
    text: String,
    open: Vec<Branch>,
    assumed: HashMap<String, bool>,
}

/// Where the branch is that an open conditional takes.
#[derive(Clone, Copy, PartialEq)]
enum Branch {
    Awaited,
    Taken,
    Past,
}

impl Form {
    fn is_active(&self) -> bool {
        self.open.last().is_none_or(|&it| it == Branch::Taken)
    }

    /// Takes the branch that starts here, if one is awaited and its condition holds. A new condition is
    /// assumed to hold, and the form in which it does not is returned.
    fn test(&mut self, directive: &str, condition: &str) -> Option<Self> {
        if self.open.last() != Some(&Branch::Awaited) {
            return None;
        }
        let prefix = if directive.ends_with("def") { "defined " } else { "" };
        let (question, wanted) =
            (format!("{prefix}{}", condition.trim()), !directive.ends_with("ndef"));
        let mut other = None;
        if !self.assumed.contains_key(&question) {
            other.insert(self.clone()).assumed.insert(question.clone(), !wanted);
        }
        if *self.assumed.entry(question).or_insert(wanted) == wanted {
            self.open.pop();
            self.open.push(Branch::Taken);
        }
        other
    }
}
