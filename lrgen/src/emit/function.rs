//! The function that one block of the user's code becomes.

use super::calls::{Input, inputs};
use super::identifiers::{is_keyword, snake_case};
use super::items;
use super::lines::{Lines, comment};
use super::locations::with_locations;
use super::names::Names;
use crate::grammar::{Action, ActionId, ActionKind, Generics, Grammar, Reference, Type};
use crate::lists::CollectVec;
use crate::rust_names::may_be_variable;
use crate::rust_type::{INPUT, SIGNATURES, mutable_referent, substitute};
use crate::source::Source;
use crate::text::has_word;
use codegen::Function;

/// clippy's thresholds for `too_many_arguments` and `fn_params_excessive_bools`.
const MAX_ARGUMENTS: usize = 7;
const MAX_BOOLS: usize = 3;

pub struct Block<'a> {
    source: &'a Source,
    grammar: &'a Grammar,
    names: &'a Names<'a>,
    id: ActionId,
    action: &'a Action,
    /// The function's arguments, in order, with their names.
    arguments: Vec<(Input, String)>,
    /// The variable for `$$`.
    result: String,
}

impl<'a> Block<'a> {
    pub fn new(
        source: &'a Source,
        grammar: &'a Grammar,
        names: &'a Names<'a>,
        id: ActionId,
    ) -> Self {
        let (action, parameters) = (&grammar.actions[id], &grammar.settings.parameters);
        let own_text = action.code.own_text(source);
        let mut taken = parameters.iter().map(|it| it.name.clone()).collect_vec();
        // A glob import may bring in a constant or a struct of any plain name, and a pattern would match that.
        let has_glob = names.users.has_glob();
        // A variable must not hide anything that the user's code names.
        let mut claim = |mut name: String| {
            if has_glob && !name.ends_with(|it: char| it.is_ascii_digit()) {
                name.push('_');
            }
            while taken.contains(&name)
                || is_keyword(&name)
                || may_be_variable(&own_text, &name)
                || names.users.may_be_constant(&name)
            {
                name.push('_');
            }
            taken.push(name.clone());
            name
        };
        let mut arguments = Vec::new();
        for input in inputs(action) {
            let name = match input {
                Input::Value(position) => claim(argument_name(action, position, has_glob)),
                Input::Span(position) => {
                    claim(format!("{}_span", argument_name(action, position, false)))
                }
                Input::WholeSpan => claim("whole_span".to_owned()),
                Input::Text => claim("text".to_owned()),
                Input::Source => claim("source".to_owned()),
                Input::Comments => claim("comments".to_owned()),
                Input::Control => claim("control".to_owned()),
                Input::Parameter(index) => parameters[index].name.clone(),
            };
            arguments.push((input, name));
        }
        Self { source, grammar, names, id, action, arguments, result: claim("result".to_owned()) }
    }

    pub fn function(&self) -> Lines {
        let location = self.names.location(self.action.code.span.start);
        let mut lines = Lines::of(comment(&self.action.title));
        lines.append(items::function_at(&location, &self.signature(), self.body(&location)));
        lines
    }

    fn body(&self, location: &str) -> Lines {
        let (action, mut body) = (self.action, Lines::default());
        let lines = &mut body;
        let mutable = self
            .arguments
            .iter()
            .filter(|it| is_mutable(it.0))
            .map(|it| it.1.as_str())
            .collect_vec();
        if !mutable.is_empty() {
            lines.line(format!("lr::may_change!({});", mutable.join(", ")));
        }

        let success = if action.uses(Reference::Reject) {
            Some("lr::succeed! { Some")
        } else if action.is_fallible() {
            Some("lr::succeed! {")
        } else {
            None
        };
        if action.uses(Reference::Result) {
            self.declare_result(lines, location);
            self.write_block(lines);
            let result = &self.result;
            lines.line(match success {
                Some(start) => format!("{start} {{ {result} }} }} // {location}"),
                None => format!("{result} // {location}"),
            });
        } else if let Some(start) = success {
            lines.open(start);
            self.write_block(lines);
            lines.close("}");
        } else if action.code.masked.contains(';') {
            self.write_block(lines);
        } else {
            lines.verbatim(self.code("").trim_start());
        }
        body
    }

    fn declare_result(&self, lines: &mut Lines, location: &str) {
        let mut declaration = format!("let mut {}: {}", self.result, self.result_type());
        if self.action.inherits_result() {
            declaration += &format!(" = {}", self.name(Input::Value(0)));
        }
        lines.line("#[allow(unused_mut, unused_assignments, clippy::needless_late_init)]");
        lines.line(format!("{declaration}; // {location}"));
    }

    /// The brace stands on a line of its own, as the code ends with a comment.
    fn write_block(&self, lines: &mut Lines) {
        lines.verbatim(self.code("{"));
        lines.line("}");
    }

    fn name(&self, input: Input) -> String {
        self.arguments.iter().find(|it| it.0 == input).map(|it| it.1.clone()).unwrap_or_default()
    }

    /// A token's block is a free function. If its only lifetime is the input's, that needs no name.
    fn names_input(&self) -> bool {
        self.action.kind != ActionKind::Conversion
            || self.action.code.masked.contains(INPUT)
            || !self.action.parameters.is_empty()
            || self.grammar.conversion_generics(self.action).has_others()
            || self
                .action
                .result
                .as_ref()
                .is_some_and(|ty| SIGNATURES.iter().any(|it| has_word(&ty.text, it)))
    }

    fn result_type(&self) -> String {
        let ty = Type::code_of(self.action.result.as_ref());
        if self.names_input() {
            ty.to_owned()
        } else {
            substitute(ty, |word| (word == INPUT).then_some("'_")).replace("&'_ ", "&")
        }
    }

    fn input_type(&self, input: Input) -> String {
        let text = self.grammar.input_type();
        match input {
            Input::Value(position) => {
                let ty = Type::code_of(self.action.arguments[position].ty.as_ref());
                match self.action.kind {
                    ActionKind::MidRule => format!("&mut {ty}"),
                    ActionKind::Condition => format!("&{ty}"),
                    _ => ty.to_owned(),
                }
            }
            Input::Span(_) | Input::WholeSpan => "lr::Span".to_owned(),
            Input::Text | Input::Source if self.names_input() => format!("&{INPUT} {text}"),
            Input::Text | Input::Source => format!("&{text}"),
            Input::Comments => format!("&lr::Comments<{INPUT}, {text}>"),
            Input::Control => "&mut lr::Control".to_owned(),
            Input::Parameter(index) => {
                // A mutable reference is lent for the call only.
                let ty = &self.grammar.generics.parameter_types[index];
                mutable_referent(ty)
                    .map_or(ty.to_owned(), |(_, referent)| format!("&mut {referent}"))
            }
        }
    }

    fn signature(&self) -> Function {
        let (action, value) = (self.action, self.result_type());
        let is_conversion = action.kind == ActionKind::Conversion;
        let mut signature = items::signature(&self.names.function(self.id), &self.generics());
        for (input, name) in &self.arguments {
            let binding = if is_mutable(*input) { "mut " } else { "" };
            signature.arg(format!("{binding}{name}"), self.input_type(*input));
        }
        let error =
            if is_conversion { "::lrgen_runtime::BoxedError" } else { self.names.error_type() };
        if action.uses(Reference::Reject) {
            signature.ret(format!("lr::Result<lr::Option<{value}>, {error}>"));
        } else if action.is_fallible() {
            signature.ret(format!("lr::Result<{value}, {error}>"));
        } else if value != "()" {
            signature.ret(value);
        }
        signature
    }

    /// The parameters of a token's block. Any other has those of its `impl`.
    fn generics(&self) -> Generics {
        if self.action.kind == ActionKind::Conversion && self.names_input() {
            self.grammar.conversion_generics(self.action)
        } else {
            Generics::default()
        }
    }

    /// Whether a token's function names the input's lifetime only in the type of its text.
    fn names_input_once(&self) -> bool {
        let generics = self.generics();
        let mut others =
            generics.list().iter().chain(generics.predicates()).filter(|it| *it != INPUT);
        generics.names().any(|name| name == INPUT)
            && !others.any(|it| it.contains(INPUT) && !it.starts_with(INPUT))
            && !self.result_type().contains(INPUT)
            && !self.action.code.masked.contains(INPUT)
    }

    /// The lints that lrgen's part of the function may set off, and that the user could not mend.
    pub fn unmendable_lints(&self) -> Vec<&'static str> {
        let (action, code) = (self.action, &self.action.code.masked);
        let mut types = Vec::new();
        for (input, _) in &self.arguments {
            if let Input::Value(position) = *input {
                types.extend(&action.arguments[position].ty);
            }
        }
        let result = Type::text_of(action.result.as_ref());
        let mut lints = Vec::new();
        if !types.is_empty() {
            // These are about the arguments' names.
            lints.extend(["clippy::similar_names", "clippy::many_single_char_names"]);
        }
        if self.arguments.iter().any(|(_, name)| ["foo", "baz", "quux"].contains(&name.as_str())) {
            lints.push("clippy::disallowed_names");
        }
        if self.arguments.iter().any(|(_, name)| code.contains(&format!("{name}:"))) {
            lints.push("clippy::redundant_field_names");
        }
        // `$1` cannot stand in a format string.
        if code.contains('!') && code.contains("\",") && !action.references.is_empty() {
            lints.push("clippy::uninlined_format_args");
        }
        if types.iter().any(|ty| ty.text.starts_with('[')) {
            lints.push("clippy::large_types_passed_by_value");
        }
        if self.arguments.len() > MAX_ARGUMENTS {
            lints.push("clippy::too_many_arguments");
        }
        if types.iter().filter(|ty| ty.text == "bool").count() > MAX_BOOLS {
            lints.push("clippy::fn_params_excessive_bools");
        }
        if types.iter().copied().chain(&action.result).any(|ty| ty.is_inferred) {
            lints.extend(["clippy::type_complexity", "clippy::vec_box", "clippy::option_option"]);
        }
        // These blocks borrow their values, and `$1` is `*name`.
        if matches!(action.kind, ActionKind::MidRule | ActionKind::Condition) && !types.is_empty() {
            lints.extend([
                "clippy::trivially_copy_pass_by_ref",
                "clippy::ptr_arg",
                "clippy::ref_option",
                "clippy::borrowed_box",
                "clippy::explicit_auto_deref",
            ]);
        }
        if action.uses(Reference::Reject) {
            lints.push("clippy::diverging_sub_expression");
        }
        if !self.generics().list().is_empty() {
            lints.extend(["clippy::elidable_lifetime_names", "clippy::needless_lifetimes"]);
        }
        if result.starts_with("Box<") {
            lints.push("clippy::unnecessary_box_returns");
        }
        if result.starts_with("Option<") || result.starts_with("Result<") || action.is_fallible() {
            lints.push("clippy::unnecessary_wraps");
        }
        if self.names_input_once()
            || (action.kind == ActionKind::Conversion && !action.parameters.is_empty())
        {
            lints.push("single_use_lifetimes");
        }
        if action.kind == ActionKind::Conversion && !action.parameters.is_empty() {
            lints.extend(["unused_lifetimes", "clippy::extra_unused_lifetimes"]);
        }
        lints
    }

    /// `open` and the code, with the markers replaced.
    fn code(&self, open: &str) -> String {
        let code = &self.action.code;
        let written = self.source.slice(code.span);
        let (mut text, mut masked) = (open.to_owned(), open.to_owned());
        let mut copied = 0;
        for (marker, &reference) in code.markers.iter().zip(&self.action.references) {
            let (start, end) =
                (marker.span.start - code.span.start, marker.span.end - code.span.start);
            let replacement = self.replacement(
                reference,
                code.masked[..start].trim_end(),
                &written[start..end],
                code.masked[end..].trim_start(),
            );
            text += &(written[copied..start].to_owned() + &replacement);
            // Masked as a string, which it may hold, so that no comment is put into it.
            masked += &(code.masked[copied..start].to_owned() + &"\"".repeat(replacement.len()));
            copied = end;
        }
        with_locations(
            self.source,
            &(text + written[copied..].trim_end()),
            &(masked + &code.masked[copied..]),
            code.span.start,
        )
    }

    /// Whether this is the block of a `%binding`, and the token's value is known not to be `Copy`.
    fn binds_owner(&self, position: usize) -> bool {
        const OWNERS: [&str; 6] = ["String", "Box", "Rc", "Arc", "Vec", "Cow"];
        let owns = |ty: &Type| {
            OWNERS.contains(
                &ty.text
                    .split('<')
                    .next()
                    .unwrap_or_default()
                    .rsplit("::")
                    .next()
                    .unwrap_or_default(),
            )
        };
        self.grammar.bindings.iter().any(|it| it.1 == self.id)
            && self.action.arguments[position].ty.as_ref().is_some_and(owns)
    }

    fn replacement(
        &self,
        reference: Reference,
        before: &str,
        written: &str,
        after: &str,
    ) -> String {
        let control = self.name(Input::Control);
        let is_borrowed = self.action.kind != ActionKind::Final;
        let follows_reference =
            after.starts_with('[') || (after.starts_with('.') && !after.starts_with(".."));
        match reference {
            Reference::Result => self.result.clone(),
            // `powers.of($1)` could not move a `String`, and so lends it.
            Reference::Value(position)
                if before.ends_with(['(', ','])
                    && after.starts_with([')', ','])
                    && self.binds_owner(position) =>
            {
                self.name(Input::Value(position))
            }
            Reference::Value(position) if is_borrowed && !follows_reference => {
                format!("*{}", self.name(Input::Value(position)))
            }
            Reference::Value(position) => self.name(Input::Value(position)),
            Reference::Span(position) => format!("{}.range()", self.name(Input::Span(position))),
            Reference::WholeSpan => format!("{}.range()", self.name(Input::WholeSpan)),
            Reference::Source => self.name(Input::Source),
            Reference::Comments => format!("{}.before", self.name(Input::Comments)),
            Reference::Text => self.name(Input::Text),
            Reference::Report => format!("{control}.report"),
            Reference::Errok => format!("{control}.errok()"),
            Reference::Clearin => format!("{control}.clearin()"),
            Reference::Reject if after.starts_with('(') => format!("return {control}.reject"),
            Reference::Reject => format!("return {control}.reject(\"syntax error\")"),
            Reference::Verbatim => written.to_owned(),
        }
    }
}

/// `key` for `NAME[key]`, `expr` for the only `expr` of a rule, and `expr_3` for one of several.
fn argument_name(action: &Action, position: usize, needs_number: bool) -> String {
    let label = &action.arguments[position].label;
    let is_unique = action.arguments.iter().filter(|it| it.label == *label).count() == 1;
    // rustc has lints against some characters, which only a whole crate can turn off.
    match label.as_deref().filter(|label| label.is_ascii()) {
        Some(label) if is_unique && !needs_number => snake_case(label),
        label => format!("{}_{}", snake_case(label.unwrap_or("value")), position + 1),
    }
}

fn is_mutable(input: Input) -> bool {
    matches!(input, Input::Value(_) | Input::Parameter(_) | Input::Text)
}
