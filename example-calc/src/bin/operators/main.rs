//! Computes its argument, which may first declare operators as Haskell does.

use std::collections::HashMap;
use std::process::ExitCode;

lrgen_runtime::include_parser!(operators);

#[derive(Clone, Copy)]
enum Fixity {
    Left,
    Right,
    None,
}

/// The left and the right binding power of each declared operator.
struct Operators(HashMap<String, (u16, u16)>);

impl Operators {
    fn new() -> Self {
        let built_in = [("+", (12, 13)), ("-", (12, 13)), ("*", (14, 15)), ("/", (14, 15))];
        Self(built_in.into_iter().map(|(name, powers)| (name.to_owned(), powers)).collect())
    }

    fn declare(&mut self, name: &str, fixity: Fixity, level: f64) -> Result<(), String> {
        let power = (0..=9).find(|&it| f64::from(it) == level).ok_or("a level is from 0 to 9")? * 2;
        let powers = match fixity {
            Fixity::Left => (power, power + 1),
            Fixity::Right => (power + 1, power),
            Fixity::None => (power, power),
        };
        self.0.insert(name.to_owned(), powers);
        Ok(())
    }

    /// An operator that is not declared binds tightest, and so is reported at once.
    fn powers(&self, name: &str) -> (u16, u16) {
        self.0.get(name).copied().unwrap_or((u16::MAX - 1, u16::MAX))
    }

    fn apply(&self, name: &str, left: f64, right: f64) -> Result<f64, String> {
        match name {
            _ if !self.0.contains_key(name) => Err(format!("`{name}` is not declared")),
            "+" => Ok(left + right),
            "-" => Ok(left - right),
            "*" => Ok(left * right),
            "/" => Ok(left / right),
            "%" => Ok(left % right),
            "**" | "^" => Ok(left.powf(right)),
            "<" => Ok((left < right).into()),
            ">" => Ok((left > right).into()),
            _ => Err(format!("`{name}` has no meaning")),
        }
    }
}

fn main() -> ExitCode {
    let program = std::env::args().skip(1).collect::<Vec<String>>().join(" ");
    match operators::parse(&program, &mut Operators::new()) {
        Ok(value) => {
            println!("{value}");
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("{}", error.render(&program));
            ExitCode::FAILURE
        }
    }
}
