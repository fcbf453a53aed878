//! Resolves `$1`, `$name`, `@$` and the like in the user's code.

use super::missing_types::MissingTypes;
use super::settings::Parameter;
use super::slot::Slot;
use super::{
    Action, ActionId, ActionKind, Argument, Operation, Origin, Reference, Symbol, SymbolId, Type,
};
use crate::diagnostic::{Concern, Diagnostic, Diagnostics};
use crate::lists::CollectVec;
use crate::rust_names::is_free_variable;
use crate::source::{Source, Span};
use crate::syntax::code::{Code, Marker, MarkerKind, Target};
use crate::text::{count, has_word};

/// Where a block of code stands.
pub struct Context {
    pub kind: ActionKind,
    pub title: String,
    /// `$1`, `$2` and so on.
    pub slots: Vec<Slot>,
    pub result: Slot,
}

/// The `n` of an action that is nothing but `$n` or `$$ = $n;`, counted from 0.
pub fn passed_position(code: &Code) -> Option<usize> {
    let text = code.masked.trim();
    let assigned = text.strip_prefix("$$").and_then(|rest| rest.trim_start().strip_prefix('='));
    let value = assigned.map_or(text, |value| value.trim_end_matches(';').trim());
    value.strip_prefix('$').filter(|it| !it.starts_with('+'))?.parse::<usize>().ok()?.checked_sub(1)
}

/// The blocks that have been resolved so far. Each pass that meets code adds to them.
pub struct Actions<'a> {
    source: &'a Source,
    parameters: Vec<Parameter>,
    list: Vec<Action>,
    /// The type of `error`, which it has only once an action reads it.
    pub error_type: Option<Type>,
    pub missing_types: MissingTypes<'a>,
}

impl<'a> Actions<'a> {
    pub fn new(
        source: &'a Source,
        parameters: &[Parameter],
        missing_types: MissingTypes<'a>,
    ) -> Self {
        Self {
            source,
            parameters: parameters.to_vec(),
            list: Vec::new(),
            error_type: None,
            missing_types,
        }
    }

    /// Reports the types that the blocks have found missing.
    pub fn finish(self, diagnostics: &mut Diagnostics) -> Vec<Action> {
        self.missing_types.report(diagnostics);
        self.list
    }

    pub fn span(&self, action: ActionId) -> Span {
        self.list[action].code.span
    }

    /// An action that only passes a value on, or does nothing, needs no function.
    pub fn add_final(
        &mut self,
        code: &Code,
        context: Context,
        symbols: &[Symbol],
        diagnostics: &mut Diagnostics,
    ) -> Operation {
        let key = |slot: &Slot| slot.ty.as_ref().map(Type::key);
        let passed =
            passed_position(code).filter(|&it| context.slots.get(it).and_then(key).is_some());
        match (passed, key(&context.result)) {
            (Some(position), result @ Some(_)) if result == key(&context.slots[position]) => {
                Operation::Pass(position)
            }
            (None, None) if code.masked.trim().is_empty() => Operation::Nothing,
            (Some(position), None)
                if !code.masked.contains("$$")
                    && key(&context.slots[position]).as_deref() != Some("()") =>
            {
                let ty = Type::text_of(context.slots[position].ty.as_ref());
                let message =
                    format!("this action gives a value, but `{}` has no type", context.result.name);
                let error = Diagnostic::error(code.span, message);
                let error = self.missing_types.with_help(error, &context.result, Some(ty), symbols);
                self.missing_types.add(
                    error.concerning(Concern::Types),
                    &context.result,
                    symbols,
                    diagnostics,
                );
                Operation::Nothing
            }
            _ => Operation::Action(self.add(code, context, symbols, diagnostics)),
        }
    }

    pub fn add(
        &mut self,
        code: &Code,
        mut context: Context,
        symbols: &[Symbol],
        diagnostics: &mut Diagnostics,
    ) -> ActionId {
        let mut references = Vec::new();
        for marker in &code.markers {
            match self.reference(marker, code, &mut context, symbols, diagnostics) {
                Ok(reference) => references.push(reference),
                Err(error) => {
                    diagnostics.push(error);
                    references.push(Reference::Verbatim);
                }
            }
        }
        let argument = |Slot { label, ty, symbol, .. }| Argument { label, ty, symbol };
        let action = Action {
            kind: context.kind,
            title: context.title,
            code: code.clone(),
            references,
            arguments: context.slots.into_iter().map(argument).collect_vec(),
            result: context.result.ty,
            parameters: self.used_parameters(code, context.kind),
        };
        self.list.push(action);
        ActionId::new(self.list.len() - 1)
    }

    fn used_parameters(&self, code: &Code, kind: ActionKind) -> Vec<usize> {
        let own_text = code.own_text(self.source);
        let is_used = |name: &str| match kind {
            // A parameter changes the signature of `tokenize`, so a mere likeness of names must not count.
            ActionKind::Conversion => is_free_variable(&code.masked, name),
            // Strings count too, for the sake of `format!("{name}")`.
            _ => has_word(&own_text, name),
        };
        let parameters = &self.parameters;
        (0..parameters.len()).filter(|&index| is_used(&parameters[index].name)).collect_vec()
    }

    pub fn add_infallible(
        &mut self,
        code: &Code,
        context: Context,
        symbols: &[Symbol],
        diagnostics: &mut Diagnostics,
    ) -> ActionId {
        let action = self.add(code, context, symbols, diagnostics);
        if self.list[action].is_fallible() {
            let message = "this block cannot fail, so `?` has no meaning in it";
            diagnostics.push(Diagnostic::error(code.span, message));
        }
        action
    }

    fn reference(
        &mut self,
        marker: &Marker,
        code: &Code,
        context: &mut Context,
        symbols: &[Symbol],
        diagnostics: &mut Diagnostics,
    ) -> Result<Reference, Diagnostic> {
        let span = marker.span;
        let written = &code.masked[span.start - code.span.start..span.end - code.span.start];
        let is_rule = matches!(context.kind, ActionKind::Final | ActionKind::MidRule);
        let misplaced = || {
            Diagnostic::error(span, format!("`{written}` has a meaning only in a rule's action"))
                .concerning(Concern::Actions)
        };
        let (target, is_value) = match &marker.kind {
            MarkerKind::Value(target, _) => (target, true),
            MarkerKind::Location(Target::Result) if context.kind == ActionKind::Placeholder => {
                return Ok(Reference::WholeSpan);
            }
            _ if !is_rule => return Err(misplaced()),
            MarkerKind::Location(target) => (target, false),
            MarkerKind::Errok => return Ok(Reference::Errok),
            MarkerKind::Clearin => return Ok(Reference::Clearin),
            MarkerKind::Reject => return Ok(Reference::Reject),
        };
        let position = match target {
            Target::Result => None,
            Target::Position(_) if !is_rule && context.slots.is_empty() => return Err(misplaced()),
            Target::Position(number) => Some(position(*number, written, span, context)?),
            Target::Name(name) => match labelled(name, context).as_slice() {
                [only] => *only,
                [] if is_value && name == "text" && context.kind == ActionKind::Conversion => {
                    return Ok(Reference::Text);
                }
                [] if is_value && name == "source" && is_rule => return Ok(Reference::Source),
                [] if is_value
                    && name == "comments"
                    && is_rule
                    && !has_word(&code.masked, "macro_rules") =>
                {
                    return Ok(Reference::Comments);
                }
                [] if has_word(&code.masked, "macro_rules") => return Ok(Reference::Verbatim),
                [] if is_value && name == "report" && is_rule => return Ok(Reference::Report),
                [] => return Err(unknown_name(name, written, span, context)),
                _ => {
                    let error = Diagnostic::error(
                        span,
                        format!(
                            "`{written}` is ambiguous: this rule, with its left side, has more than one `{name}`"
                        ),
                    );
                    return Err(error
                        .help(format!(
                            "name the one you mean, as in `{name}[left]`, or use its number"
                        ))
                        .concerning(Concern::Actions));
                }
            },
        };
        let is_inlined = |slot: &Slot| slot.symbol.is_none();
        if context.kind == ActionKind::MidRule
            && position.is_some_and(|from| context.slots[from..].iter().any(is_inlined))
        {
            let message = format!(
                "a mid-rule action cannot reach `{written}` at or across an `%inline` symbol"
            );
            return Err(Diagnostic::error(span, message).concerning(Concern::Actions));
        }
        if !is_value {
            return Ok(position.map_or(Reference::WholeSpan, Reference::Span));
        }
        let slot = position.map_or(&mut context.result, |position| &mut context.slots[position]);
        if slot.symbol == Some(SymbolId::ERROR) {
            slot.ty = Some(Type::new("::lrgen_runtime::SyntaxError", span));
            self.error_type.clone_from(&slot.ty);
        }
        if slot.ty.is_none() && slot.is_parameter {
            slot.ty = Some(Type::new("()", span));
        }
        if slot.ty.is_none() {
            let has_cast = matches!(marker.kind, MarkerKind::Value(_, Some(_)));
            let message = format!("`{written}` is the value of `{}`, which has no type", slot.name);
            let error = Diagnostic::error(span, message);
            let mut error = self.missing_types.with_help(error, slot, None, symbols);
            let slot = slot.clone();
            let is_literal = slot.symbol.is_some_and(|it| symbols[it].origin == Origin::Quoted);
            let next = position.and_then(|it| Some((it + 2, context.slots.get(it + 1)?)));
            if let Some((number, next)) = next.filter(|(_, next)| is_literal && next.ty.is_some()) {
                error =
                    error.note(format!("literals are counted too: `{}` is `${number}`", next.name));
            }
            let concern = if has_cast { Concern::Rust } else { Concern::Types };
            self.missing_types.add(error.concerning(concern), &slot, symbols, diagnostics);
            return Ok(Reference::Verbatim);
        }
        Ok(position.map_or(Reference::Result, Reference::Value))
    }
}

fn position(
    number: i64,
    written: &str,
    span: Span,
    context: &Context,
) -> Result<usize, Diagnostic> {
    let length = context.slots.len();
    if number < 1 {
        let message = format!("`{written}` reaches below its rule, where no type is known");
        let error = Diagnostic::error(span, message);
        return Err(error.help("keep that value in a `%parse-param`").concerning(Concern::Rust));
    }
    usize::try_from(number - 1).ok().filter(|&position| position < length).ok_or_else(|| {
        let place = if context.kind == ActionKind::MidRule {
            "this action follows"
        } else {
            "this rule has"
        };
        Diagnostic::error(
            span,
            format!("`{written}` is out of range: {place} {}", count(length, "symbol")),
        )
        .concerning(Concern::Actions)
    })
}

/// The positions of the slots called `name`. `None` is the result.
fn labelled(name: &str, context: &Context) -> Vec<Option<usize>> {
    let positions = (0..context.slots.len()).map(Some).chain([None]);
    let slots = context.slots.iter().chain([&context.result]);
    positions
        .zip(slots)
        .filter(|(_, slot)| slot.label.as_deref() == Some(name))
        .map(|(position, _)| position)
        .collect_vec()
}

fn unknown_name(name: &str, written: &str, span: Span, context: &Context) -> Diagnostic {
    let error = Diagnostic::error(span, format!("`{written}` names nothing here"))
        .concerning(Concern::Actions);
    let labels =
        context.slots.iter().chain([&context.result]).filter_map(|slot| slot.label.as_deref());
    match context.kind {
        ActionKind::Conversion => error.help("the token's text is `$text`"),
        ActionKind::Final | ActionKind::MidRule if name == "text" => {
            error.help("the text of the rule is `&$source[@$]`")
        }
        _ => match crate::text::closest(name, labels) {
            Some(label) => error.fix(
                format!("did you mean `{label}`?"),
                span,
                &written.replacen(name, label, 1),
            ),
            None => error,
        },
    }
}
