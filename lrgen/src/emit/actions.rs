//! The user's code: each block becomes a function of the values that it uses.

use super::{Emitter, Lines, comment};
use crate::grammar::{Action, ActionId, ActionKind, Operand, Operation, Recipe, Reference, Type};
use crate::rust_type::{INPUT, SIGNATURES, substitute};
use crate::text::has_word;
use std::collections::BTreeSet;

/// Something that an action's function takes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Input {
    Value(usize),
    Span(usize),
    WholeSpan,
    Text,
    Source,
    Control,
    /// An index into the `%parse-param`s.
    Parameter(usize),
}

/// An action's code without its markers, to look for the user's own names in.
fn own_text(emitter: &Emitter, action: &Action) -> String {
    let mut text: String = emitter.source.slice(action.code.span).to_owned();
    for marker in action.code.markers.iter().rev() {
        text.replace_range(
            marker.span.start - action.code.span.start..marker.span.end - action.code.span.start,
            " ",
        );
    }
    text
}

/// Whether `$$` starts out as `$1`, as in yacc. That moves `$1`, so it does only if the action needs
/// it: it reads `$$` before assigning it, or may skip the assignment and can spare `$1`.
fn inherits_result(action: &Action) -> bool {
    let (Some(Some(first)), ActionKind::Final) = (action.arguments.first(), action.kind) else {
        return false;
    };
    let (code, start): (&str, usize) = (&action.code.masked, action.code.span.start);
    let uses =
        action.code.markers.iter().zip(&action.references).filter(|it| *it.1 == Reference::Result);
    let mut ends = uses.map(|(marker, _)| marker.span.end - start).peekable();
    let Some(&end) = ends.peek() else { return false };
    let is_assigned = |end: usize| {
        code[end..].trim_start().strip_prefix('=').is_some_and(|it| !it.starts_with('='))
    };
    let statement_end: usize = code[end..].find(';').map_or(code.len(), |length| end + length);
    let is_read: bool = ends.take_while(|&it| it <= statement_end).any(|it| !is_assigned(it));
    let is_nested: bool = code[..end].matches('{').count() > code[..end].matches('}').count();
    let is_spare: bool = first.is_copy() || !action.uses(Reference::Value(0));
    let fits: bool = action.result.as_ref().is_some_and(|result| result.key() == first.key());
    (is_read && (fits || !is_assigned(end))) || (is_nested && is_spare && fits)
}

impl Emitter<'_> {
    pub(super) fn function_name(&self, id: ActionId) -> String {
        let prefix: &str = match self.grammar.actions[id].kind {
            ActionKind::Final | ActionKind::MidRule => "action",
            ActionKind::Placeholder => "placeholder",
            ActionKind::Conversion => "lr_value",
            ActionKind::Condition => "condition",
        };
        format!("{prefix}_{}", id.0 + 1)
    }

    pub(super) fn inputs(&self, action: &Action) -> Vec<Input> {
        if action.kind == ActionKind::Conversion {
            return vec![Input::Text];
        }
        let input = |reference: &Reference| match *reference {
            Reference::Value(position) => Some(Input::Value(position)),
            Reference::Span(position) => Some(Input::Span(position)),
            Reference::WholeSpan => Some(Input::WholeSpan),
            Reference::Source => Some(Input::Source),
            Reference::Errok | Reference::Clearin | Reference::Reject => Some(Input::Control),
            Reference::Result | Reference::Text | Reference::Verbatim => None,
        };
        let mut inputs: BTreeSet<Input> = action.references.iter().filter_map(input).collect();
        inputs.extend(inherits_result(action).then_some(Input::Value(0)));
        for (index, parameter) in self.grammar.settings.parameters.iter().enumerate() {
            // Strings count too, for the sake of `format!("{name}")`.
            inputs.extend(
                has_word(&own_text(self, action), &parameter.name)
                    .then_some(Input::Parameter(index)),
            );
        }
        inputs.into_iter().collect()
    }

    /// The call of an action's function, from a method of `receiver`. `operand` gives the
    /// expressions for values and spans.
    pub(super) fn call(
        &self,
        id: ActionId,
        receiver: &str,
        operand: &mut dyn FnMut(Input) -> String,
    ) -> String {
        let argument = |input: Input| match input {
            Input::Source => format!("{receiver}.source"),
            Input::Parameter(index) => {
                let parameter = &self.grammar.settings.parameters[index];
                let field: String = format!("{receiver}.{}_parameter", parameter.name);
                if parameter.ty.text.starts_with('&') {
                    field
                } else {
                    format!("::core::clone::Clone::clone(&{field})")
                }
            }
            other => operand(other),
        };
        let arguments: Vec<String> =
            self.inputs(&self.grammar.actions[id]).into_iter().map(argument).collect();
        format!("Self::{}({})", self.function_name(id), arguments.join(", "))
    }

    /// The conversions, and an `impl` with the other blocks that the parser can reach.
    pub(super) fn actions(&self) -> String {
        let grammar = self.grammar;
        let mut used: BTreeSet<ActionId> =
            grammar.reclassifications.iter().map(|it| it.condition).collect();
        used.extend(
            self.stacks
                .fields()
                .flat_map(|(_, symbols)| symbols)
                .filter_map(|&it| grammar.symbols[it].placeholder),
        );
        let mut recipes: Vec<&Recipe> =
            grammar.useful_rules().map(|(_, rule)| &*rule.recipe).collect();
        while let Some(recipe) = recipes.pop() {
            if let Operation::Action(action) = recipe.operation {
                used.insert(action);
            }
            recipes.extend(recipe.operands.iter().filter_map(|it| {
                if let Operand::Inlined(inner) = it { Some(&**inner) } else { None }
            }));
        }

        let mut lines = Lines::default();
        for action in grammar.lexed_tokens().filter_map(|token| grammar.symbols[token].conversion) {
            self.function(&mut lines, action);
            lines.line("");
        }
        lines.line("// The grammar's actions.");
        if self.generics.names().any(|name| name.starts_with('\'')) {
            lines.line("#[allow(clippy::elidable_lifetime_names)]");
        }
        lines.open(format!("{} {{", self.values_impl("")));
        for (index, &action) in used.iter().enumerate() {
            if index > 0 {
                lines.line("");
            }
            self.function(&mut lines, action);
        }
        lines.close("}");
        lines.finish()
    }

    fn function(&self, lines: &mut Lines, id: ActionId) {
        let action: &Action = &self.grammar.actions[id];
        let function = Function { emitter: self, action, own_text: own_text(self, action) };
        let (inputs, location): (Vec<Input>, String) =
            (self.inputs(action), self.location(action.code.span.start));
        lines.line(comment(&action.title));
        let lints: Vec<&str> = function.unmendable_lints(&inputs);
        if !lints.is_empty() {
            lines.line(format!("#[allow({})]", lints.join(", ")));
        }
        lines.open(format!(
            "fn {}{} {{ // {location}",
            self.function_name(id),
            function.signature(&inputs)
        ));
        function.hand_over(lines, &inputs);

        let result: String = function.fresh("result");
        // On one line, braces around a lone expression would set off a lint.
        let block = |lines: &mut Lines| {
            lines.line(function.block("{"));
            lines.line("}");
        };
        let wrap = |value: &str| match () {
            () if action.uses(Reference::Reject) => format!("lr::Ok(lr::Some({value}))"),
            () if action.is_fallible() => format!("lr::Ok({value})"),
            () => value.to_owned(),
        };
        if action.uses(Reference::Result) {
            let initial: String = if inherits_result(action) {
                format!(" = {}", function.name(Input::Value(0)))
            } else {
                String::new()
            };
            lines.line("#[allow(unused_mut, unused_assignments, clippy::needless_late_init)]");
            lines.line(format!(
                "let mut {result}: {}{initial}; // {location}",
                function.result_type()
            ));
            block(lines);
            lines.line(format!("{} // {location}", wrap(&result)));
        } else if wrap("").is_empty() {
            if action.code.masked.contains(';') {
                block(lines);
            } else {
                lines.line(function.block("").trim_start());
            }
        } else {
            lines.open(format!(
                "lr::succeed!{{{}",
                if action.uses(Reference::Reject) { " lr::Some," } else { "" }
            ));
            block(lines);
            lines.close("}");
        }
        lines.close("}");
    }
}

/// The function of one action.
struct Function<'a> {
    emitter: &'a Emitter<'a>,
    action: &'a Action,
    own_text: String,
}

impl Function<'_> {
    /// `name`, changed if the user's code has it.
    fn fresh(&self, name: &str) -> String {
        let mut name: String = name.to_owned();
        while has_word(&self.own_text, &name) {
            name.push('_');
        }
        name
    }

    fn name(&self, input: Input) -> String {
        match input {
            Input::Value(position) => self.fresh(&format!("v{}", position + 1)),
            Input::Span(position) => self.fresh(&format!("at{}", position + 1)),
            Input::WholeSpan => self.fresh("whole"),
            Input::Text => self.fresh("text"),
            Input::Source => self.fresh("source"),
            Input::Control => self.fresh("control"),
            Input::Parameter(index) => self.emitter.grammar.settings.parameters[index].name.clone(),
        }
    }

    /// A token's block is a free function. If its only lifetime is the input's, that needs no name.
    fn names_input(&self) -> bool {
        self.action.kind != ActionKind::Conversion
            || self.action.code.masked.contains(INPUT)
            || self.emitter.grammar.conversion_generics(self.action).has_others()
            || self
                .action
                .result
                .as_ref()
                .is_some_and(|ty| SIGNATURES.iter().any(|it| has_word(&ty.text, it)))
    }

    fn result_type(&self) -> String {
        let ty: &str = Type::code_of(self.action.result.as_ref());
        if self.names_input() {
            ty.to_owned()
        } else {
            substitute(ty, |word| (word == INPUT).then_some("'_")).replace("&'_ ", "&")
        }
    }

    fn input_type(&self, input: Input) -> String {
        match input {
            Input::Value(position) => {
                let ty: &str = Type::code_of(self.action.arguments[position].as_ref());
                match self.action.kind {
                    ActionKind::MidRule => format!("&mut {ty}"),
                    ActionKind::Condition => format!("&{ty}"),
                    _ => ty.to_owned(),
                }
            }
            Input::Span(_) | Input::WholeSpan => "lr::Span".to_owned(),
            Input::Text | Input::Source if self.names_input() => format!("&{INPUT} str"),
            Input::Text | Input::Source => "&str".to_owned(),
            Input::Control => "&mut lr::Control".to_owned(),
            Input::Parameter(index) => {
                // A mutable reference is lent for the call only.
                let ty: &str = &self.emitter.generics.parameter_types[index];
                let referent = ty
                    .strip_prefix("&'")
                    .and_then(|it| it.split_once(' ')?.1.trim_start().strip_prefix("mut "));
                referent.map_or(ty.to_owned(), |referent| format!("&mut {referent}"))
            }
        }
    }

    fn signature(&self, inputs: &[Input]) -> String {
        let (action, value) = (self.action, self.result_type());
        let is_conversion: bool = action.kind == ActionKind::Conversion;
        let error: &str =
            if is_conversion { "::lrgen_runtime::BoxedError" } else { self.emitter.error_type() };
        let result: String = match () {
            () if action.uses(Reference::Reject) => {
                format!(" -> lr::Result<lr::Option<{value}>, {error}>")
            }
            () if action.is_fallible() => format!(" -> lr::Result<{value}, {error}>"),
            () if value == "()" => String::new(),
            () => format!(" -> {value}"),
        };
        let inputs: Vec<String> = inputs
            .iter()
            .map(|&it| format!("{}: {}", self.name(it), self.input_type(it)))
            .collect();
        let lifetime: String = if is_conversion && self.names_input() {
            self.emitter.grammar.conversion_generics(action).declaration()
        } else {
            String::new()
        };
        format!("{lifetime}({}){result}", inputs.join(", "))
    }

    /// Binds the arguments anew, as the code may change them or not.
    fn hand_over(&self, lines: &mut Lines, inputs: &[Input]) {
        let is_rebound =
            |input: &&Input| matches!(input, Input::Value(_) | Input::Parameter(_) | Input::Text);
        let names: Vec<String> =
            inputs.iter().filter(is_rebound).map(|&input| self.name(input)).collect();
        // A parameter's name may only seem to be used.
        let may_be_unused: bool =
            inputs.iter().any(|it| matches!(it, Input::Parameter(_) | Input::Text));
        if !names.is_empty() {
            lines.line(format!(
                "#[allow(unused_mut{})]",
                if may_be_unused { ", unused_variables" } else { "" }
            ));
            lines.line(match names.as_slice() {
                [only] => format!("let mut {only} = {only};"),
                all => format!("let (mut {}) = ({});", all.join(", mut "), all.join(", ")),
            });
        }
    }

    /// The lints that lrgen's part of the function may set off, and that the user could not mend:
    /// those about the signature, `$1` that cannot stand in a format string, and the `*` before a
    /// borrowed `$1`.
    fn unmendable_lints(&self, inputs: &[Input]) -> Vec<&'static str> {
        let action: &Action = self.action;
        let types = || {
            inputs.iter().filter_map(|it| {
                if let Input::Value(at) = it { action.arguments[*at].as_ref() } else { None }
            })
        };
        let is_inferred: bool = types().chain(&action.result).any(|ty| ty.is_inferred);
        let is_borrowed: bool = matches!(action.kind, ActionKind::MidRule | ActionKind::Condition)
            && types().next().is_some();
        let text = Type::text_of(action.result.as_ref());
        let lints = [
            (
                action.code.masked.contains('!')
                    && action.code.masked.contains("\",")
                    && !action.references.is_empty(),
                "clippy::uninlined_format_args",
            ),
            (types().any(|ty| ty.text.starts_with('[')), "clippy::large_types_passed_by_value"),
            (inputs.len() > 7, "clippy::too_many_arguments"),
            (
                types().filter(|ty| ty.text == "bool").count() > 3,
                "clippy::fn_params_excessive_bools",
            ),
            (is_inferred, "clippy::type_complexity, clippy::vec_box, clippy::option_option"),
            (
                is_borrowed,
                "clippy::trivially_copy_pass_by_ref, clippy::ptr_arg, clippy::ref_option, clippy::borrowed_box, clippy::explicit_auto_deref",
            ),
            (text.starts_with("Box<"), "clippy::unnecessary_box_returns"),
            (
                text.starts_with("Option<") || text.starts_with("Result<") || action.is_fallible(),
                "clippy::unnecessary_wraps",
            ),
        ];
        lints.into_iter().filter(|lint| lint.0).map(|lint| lint.1).collect()
    }

    /// `open` and the code, with the markers replaced.
    fn block(&self, open: &str) -> String {
        let code = &self.action.code;
        let written: &str = self.emitter.source.slice(code.span);
        let (mut text, mut masked) = (open.to_owned(), open.to_owned());
        let mut copied: usize = 0;
        for (marker, &reference) in code.markers.iter().zip(&self.action.references) {
            let (start, end) =
                (marker.span.start - code.span.start, marker.span.end - code.span.start);
            let replacement: String =
                self.replacement(reference, &written[start..end], code.masked[end..].trim_start());
            text += &(written[copied..start].to_owned() + &replacement);
            // Masked as a string, which it may hold, so that no comment is put into it.
            masked += &(code.masked[copied..start].to_owned() + &"\"".repeat(replacement.len()));
            copied = end;
        }
        self.emitter.with_locations(
            &(text + written[copied..].trim_end()),
            &(masked + &code.masked[copied..]),
            code.span.start,
        )
    }

    fn replacement(&self, reference: Reference, written: &str, after: &str) -> String {
        let control: String = self.name(Input::Control);
        let is_borrowed: bool = self.action.kind != ActionKind::Final;
        let follows_reference: bool =
            after.starts_with('[') || (after.starts_with('.') && !after.starts_with(".."));
        match reference {
            Reference::Result => self.fresh("result"),
            Reference::Value(position) if is_borrowed && !follows_reference => {
                format!("*{}", self.name(Input::Value(position)))
            }
            Reference::Value(position) => self.name(Input::Value(position)),
            Reference::Span(position) => format!("{}.range()", self.name(Input::Span(position))),
            Reference::WholeSpan => format!("{}.range()", self.name(Input::WholeSpan)),
            Reference::Source => self.name(Input::Source),
            Reference::Text => self.name(Input::Text),
            Reference::Errok => format!("{control}.errok()"),
            Reference::Clearin => format!("{control}.clearin()"),
            Reference::Reject if after.starts_with('(') => format!("return {control}.reject"),
            Reference::Reject => format!("return {control}.reject(\"syntax error\")"),
            Reference::Verbatim => written.to_owned(),
        }
    }
}
