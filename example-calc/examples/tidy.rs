//! Formats a program of the if-else language from standard input, by the typed views of its tree.

use std::io;
use std::process::ExitCode;
use tidy::typed::{self, Expr, ExprVariant, Node, Stmt, StmtVariant};
use tidy::{Document, Kind};

lrgen_runtime::include_parser!(tidy);

/// The printer recurses, so it refuses a deeper tree.
const MAX_DEPTH: usize = 500;

fn main() -> io::Result<ExitCode> {
    let source = io::read_to_string(io::stdin())?;
    let document = Document::new(&source);
    if let Some(error) = document.errors().first() {
        eprintln!("{}", error.render(&source));
        return Ok(ExitCode::FAILURE);
    }
    let program = typed::root(&document);
    if depth(*program) > MAX_DEPTH {
        eprintln!("error: the program is nested more than {MAX_DEPTH} levels deep");
        return Ok(ExitCode::FAILURE);
    }
    let mut printer = Printer { text: String::new(), level: 0 };
    for stmt in program.stmt() {
        printer.line(stmt);
    }
    printer.comments(program.children().last().filter(|it| it.kind() == Kind::Trivia));
    print!("{}", printer.text);
    Ok(ExitCode::SUCCESS)
}

struct Printer {
    text: String,
    level: usize,
}

impl Printer {
    /// A statement on a line of its own, after its comments.
    fn line(&mut self, stmt: Stmt) {
        self.comments(stmt.trivia_before());
        self.inner_comments(*stmt);
        self.indent();
        self.stmt(stmt);
        self.text += "\n";
    }

    fn stmt(&mut self, whole: Stmt) {
        match whole.variant() {
            Some(StmtVariant::Assign { name, expr }) => {
                self.text += &format!("{name} = {};", show(expr))
            }
            Some(StmtVariant::Print { expr }) => self.text += &format!("print {};", show(expr)),
            Some(StmtVariant::If { expr, stmt }) => {
                self.clause(&format!("if ({})", show(expr)), stmt)
            }
            Some(StmtVariant::While { expr, stmt }) => {
                self.clause(&format!("while ({})", show(expr)), stmt)
            }
            Some(StmtVariant::IfElse { expr, then, otherwise }) => {
                self.clause(&format!("if ({})", show(expr)), then);
                self.clause(" else", otherwise);
            }
            Some(StmtVariant::Block { stmt }) => {
                self.text += "{\n";
                self.level += 1;
                for inner in stmt {
                    self.line(inner);
                }
                self.comments(whole.children().last().and_then(|closer| closer.trivia_before()));
                self.level -= 1;
                self.indent();
                self.text += "}";
            }
            None => self.text += &whole.to_string(),
        }
    }

    fn clause(&mut self, head: &str, body: Stmt) {
        self.text += &format!("{head} ");
        self.stmt(body);
    }

    /// Comments inside a statement move before it. A block keeps its own.
    fn inner_comments(&mut self, node: Node) {
        if Stmt::cast(node)
            .is_some_and(|it| matches!(it.variant(), Some(StmtVariant::Block { .. })))
        {
            return;
        }
        for child in node.children() {
            self.comments(Some(child).filter(|it| it.kind() == Kind::Trivia));
            self.inner_comments(child);
        }
    }

    fn comments(&mut self, trivia: Option<Node>) {
        let skipped = trivia.map_or(String::new(), |it| it.to_string());
        for comment in skipped.lines().map(str::trim).filter(|it| !it.is_empty()) {
            self.indent();
            self.text += &format!("{comment}\n");
        }
    }

    fn indent(&mut self) {
        self.text += &"    ".repeat(self.level);
    }
}

fn show(whole: Expr) -> String {
    match whole.variant() {
        Some(ExprVariant::Binary { left, operator, right }) => {
            format!("{} {operator} {}", show(left), show(right))
        }
        Some(ExprVariant::Minus { expr }) => format!("-{}", show(expr)),
        Some(ExprVariant::Group { expr }) => format!("({})", show(expr)),
        Some(ExprVariant::Number { .. } | ExprVariant::Name { .. }) | None => whole.to_string(),
    }
}

fn depth(root: Node) -> usize {
    let below = |level: &Vec<_>| {
        Some(Vec::from_iter(level.iter().flat_map(Node::children))).filter(|it| !it.is_empty())
    };
    std::iter::successors(Some(vec![root]), below).count()
}
