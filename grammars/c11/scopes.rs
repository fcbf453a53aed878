//! Which names are typedef names, scope by scope (C11, 6.2.1).

use std::collections::HashMap;

#[derive(Debug)]
pub struct Scopes<'input> {
    /// For each open scope, whether each name declared in it is a typedef name. The file's is first.
    open: Vec<HashMap<&'input str, bool>>,
}

/// What a declarator says about scopes.
#[derive(Debug)]
pub struct Declarator<'input> {
    pub name: &'input str,
    /// The parameters nearest to the name, which a function's body sees.
    parameters: Option<Scope<'input>>,
}

#[derive(Debug, Default)]
pub struct Scope<'input>(HashMap<&'input str, bool>);

impl<'input> Scopes<'input> {
    /// `built_in` are the typedef names that the compiler has without a declaration.
    #[must_use]
    pub fn new(built_in: &[&'input str]) -> Self {
        Self { open: vec![built_in.iter().map(|&name| (name, true)).collect()] }
    }

    #[must_use]
    pub fn is_type(&self, name: &str) -> bool {
        self.open.iter().rev().find_map(|scope| scope.get(name)).is_some_and(|&is_type| is_type)
    }

    pub fn declare(&mut self, name: &'input str, is_type: bool) {
        if let Some(scope) = self.open.last_mut() {
            scope.insert(name, is_type);
        }
    }

    pub fn open(&mut self) {
        self.open.push(HashMap::new());
    }

    pub fn close(&mut self) -> Scope<'input> {
        Scope(self.open.pop().unwrap_or_default())
    }

    /// Declares a function, and opens the scope of its body.
    pub fn define(&mut self, function: Declarator<'input>) {
        self.declare(function.name, false);
        self.open.push(function.parameters.unwrap_or_default().0);
    }
}

impl<'input> Declarator<'input> {
    #[must_use]
    pub fn new(name: &'input str) -> Self {
        Self { name, parameters: None }
    }

    #[must_use]
    pub fn with_parameters(self, parameters: Scope<'input>) -> Self {
        Self { parameters: self.parameters.or(Some(parameters)), ..self }
    }
}
