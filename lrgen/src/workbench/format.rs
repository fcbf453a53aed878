//! Lays a grammar out in one style. Only the white space between tokens and comments changes.
//!
//! A declaration keeps its line breaks. A rule has its bars under its colon. Rules with no blank line or
//! comment between them are a paragraph, which has its colons in one column and its actions in another.
//! Alternatives without actions may share a line.

use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::source::{MARK, Source, Span};
use crate::syntax::{self, Dialect, IN_RULES, Kind, Piece};
use unicode_width::UnicodeWidthStr;

/// The indentation of a line that goes on with a declaration, of a mode's lines, and of a rule with a long name.
const INDENT: usize = 4;
/// After a longer name, the colon starts a line of its own.
const MAX_NAME: usize = 16;
/// An action that starts further right does not draw the others of its paragraph after it.
const MAX_ALIGNED: usize = 62;

/// Text of the file, or what the formatter puts between.
#[derive(Clone, Copy)]
pub enum Part {
    Text(Span),
    Spaces(usize),
    LineEnd,
}

/// The parts of the formatted file. `None` if it has syntax errors, which are then in `diagnostics`.
pub fn format(source: &Source, diagnostics: &mut Diagnostics) -> Option<Vec<Part>> {
    let file = syntax::parse_file(source, 0, Dialect::Yacc, diagnostics);
    if file.has_errors {
        return None;
    }
    let pieces = syntax::pieces(source, 0, file.language);
    let mut layout = Layout { source, parts: Vec::new(), column: 0, end: None };
    if source.text.starts_with(MARK) {
        layout.parts.push(Part::Text(Span::new(0, MARK.len_utf8())));
    }
    let (mut rest, mut is_in_mode, mut paragraph) = (&pieces[..], false, Vec::<&[Piece]>::new());
    while let Some(first) = rest.first() {
        let is_rule = first.starts_rule && first.span.start > file.separator;
        let (item, later) = rest.split_at(item_length(source, rest, is_rule, file.separator));
        is_in_mode &= !matches!(first.kind, Some(Kind::Sign('}')));
        let previous = paragraph.last().and_then(|it| it.last());
        let follows_gap =
            previous.is_some_and(|it| source.line(it.span.end) + 1 < source.line(first.span.start));
        if follows_gap || !is_rule {
            layout.paragraph(&std::mem::take(&mut paragraph));
        }
        if is_rule {
            paragraph.push(item);
        } else {
            layout.declaration(item, if is_in_mode { INDENT } else { 0 });
        }
        is_in_mode |= item.iter().any(|it| matches!(it.kind, Some(Kind::Sign('{'))));
        rest = later;
    }
    layout.paragraph(&paragraph);
    if file.epilogues.is_empty() {
        layout.parts.push(Part::LineEnd);
    }
    let formatted = Source::decode(source.path(), text(source, &layout.parts).as_bytes());
    if !has_same_pieces(source, &pieces, &formatted) {
        diagnostics.push(Diagnostic::error(
            Span::default(),
            "formatting would change what this file says",
        ));
        return None;
    }
    Some(layout.parts)
}

pub fn text(source: &Source, parts: &[Part]) -> String {
    let mut text = String::new();
    for part in parts {
        match *part {
            Part::Text(span) => text += source.slice(span),
            Part::Spaces(count) => text += &" ".repeat(count),
            Part::LineEnd => text += source.line_end(0),
        }
    }
    text
}

fn has_same_pieces(source: &Source, pieces: &[Piece], formatted: &Source) -> bool {
    let file = syntax::parse_file(formatted, 0, Dialect::Yacc, &mut Diagnostics::default());
    let others = syntax::pieces(formatted, 0, file.language);
    !file.has_errors
        && others
            .iter()
            .map(|it| formatted.slice(it.span).trim_end())
            .eq(pieces.iter().map(|it| source.slice(it.span).trim_end()))
}

/// How many of `pieces` make one rule, one declaration, or one comment or attribute that stands before either.
fn item_length(source: &Source, pieces: &[Piece], is_rule: bool, separator: usize) -> usize {
    let starts_item = |piece: &Piece| match &piece.kind {
        _ if piece.stands_alone || (piece.starts_rule && piece.span.start > separator) => true,
        Some(Kind::Directive(name)) => !is_rule || !IN_RULES.contains(&name.as_str()),
        Some(Kind::Prologue(_) | Kind::Separator | Kind::Sign('}')) => true,
        _ => false,
    };
    if pieces[0].kind.is_none() {
        return 1;
    }
    if pieces[0].stands_alone {
        let is_remark = |it: &&Piece| {
            it.kind.is_none() && source.line(it.span.start) == source.line(pieces[0].span.end)
        };
        return 1 + pieces[1..].iter().take_while(is_remark).count();
    }
    let mut length = (1..pieces.len()).find(|&it| starts_item(&pieces[it])).unwrap_or(pieces.len());
    // The comments at its end belong to what follows, from the first on that starts a line.
    let tokens = pieces[..length].iter().rposition(|it| it.kind.is_some()).map_or(1, |it| it + 1);
    let starts_line =
        |&it: &usize| source.line(pieces[it - 1].span.end) < source.line(pieces[it].span.start);
    length = (tokens..length).find(starts_line).unwrap_or(length);
    length
}

struct Layout<'a> {
    source: &'a Source,
    parts: Vec<Part>,
    column: usize,
    /// That of the last piece that has been written.
    end: Option<usize>,
}

/// What goes before a piece of a rule.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    /// After the previous piece, with this many spaces.
    After(usize),
    /// On a new line, in this column.
    Line(usize),
    /// In the column of the actions.
    Action,
}

impl Layout<'_> {
    fn line_ends_before(&self, piece: &Piece) -> usize {
        self.end.map_or(0, |end| self.source.line(piece.span.start) - self.source.line(end))
    }

    /// Starts a line for `piece`, after one blank line if it had any.
    fn new_line(&mut self, piece: &Piece, column: usize) {
        let count = if self.end.is_some() { self.line_ends_before(piece).clamp(1, 2) } else { 0 };
        self.parts.extend(std::iter::repeat_n(Part::LineEnd, count));
        self.column = 0;
        self.write(piece, column);
    }

    fn write(&mut self, piece: &Piece, spaces: usize) {
        let mut span = piece.span;
        if piece.kind.is_none() {
            span.end = span.start + self.source.slice(span).trim_end().len();
        }
        self.parts.extend([Part::Spaces(spaces), Part::Text(span)]);
        (self.column, self.end) =
            (advanced(self.column + spaces, self.source.slice(span)), Some(span.end));
    }

    fn declaration(&mut self, pieces: &[Piece], column: usize) {
        self.new_line(&pieces[0], column);
        for (previous, piece) in pieces.iter().zip(&pieces[1..]) {
            if self.line_ends_before(piece) > 0 {
                self.new_line(piece, self.own_column(piece).unwrap_or(column + INDENT));
            } else {
                self.write(piece, usize::from(previous.span.end < piece.span.start));
            }
        }
    }

    /// Code or a comment of several lines stays in its column, as its other lines do.
    fn own_column(&self, piece: &Piece) -> Option<usize> {
        let is_block = matches!(piece.kind, None | Some(Kind::Code(_)))
            && self.source.slice(piece.span).contains('\n');
        let line = self.source.lines_around(Span::new(piece.span.start, piece.span.start));
        is_block.then(|| advanced(0, &self.source.text[line.start..piece.span.start]))
    }

    /// The column of an action whose code starts beside its brace and goes on under that.
    fn hanging_column(&self, action: &Piece) -> Option<usize> {
        let first_line = self.source.slice(action.span).lines().next()?;
        self.own_column(action).filter(|_| first_line.trim().len() > 1)
    }

    fn paragraph(&mut self, rules: &[&[Piece]]) {
        let heads = rules.iter().map(|it| self.head(it).1);
        let names = heads.flatten().filter(|&it| it <= MAX_NAME).max().unwrap_or(0);
        let places = rules.iter().flat_map(|it| it.iter().zip(self.places(it, names)));
        let places: Vec<(&Piece, Place)> = places.collect();
        let (mut column, mut actions) = (0, 0);
        for &(piece, place) in &places {
            match place {
                Place::After(spaces) => column += spaces,
                Place::Line(start) => column = start,
                Place::Action => {
                    let wanted = self.hanging_column(piece).unwrap_or(0).max(column + 2);
                    if wanted <= MAX_ALIGNED {
                        actions = actions.max(wanted);
                    }
                }
            }
            column = advanced(column, self.source.slice(piece.span));
        }
        for (piece, place) in places {
            match place {
                Place::After(spaces) => self.write(piece, spaces),
                Place::Line(column) => self.new_line(piece, column),
                Place::Action => {
                    let wanted = self.hanging_column(piece).unwrap_or(0).max(actions);
                    self.write(piece, wanted.saturating_sub(self.column).max(2));
                }
            }
        }
    }

    /// The places of what stands before a rule's colon, and its width unless it holds a comment or a line end.
    fn head(&self, pieces: &[Piece]) -> (Vec<Place>, Option<usize>) {
        let colon =
            pieces.iter().position(|it| matches!(it.kind, Some(Kind::Sign(':')))).unwrap_or(0);
        let (mut places, mut width) =
            (vec![Place::Line(0)], Some(self.source.slice(pieces[0].span).width()));
        for (previous, piece) in pieces.iter().zip(&pieces[1..colon.max(1)]) {
            let breaks = self.source.line(previous.span.end) < self.source.line(piece.span.start);
            let spaces = spaces(previous, piece);
            places.push(if breaks { Place::Line(0) } else { Place::After(spaces) });
            width = width
                .filter(|_| !breaks && piece.kind.is_some())
                .map(|it| it + spaces + self.source.slice(piece.span).width());
        }
        (places, width)
    }

    /// `names` is the width of the names in the rule's paragraph.
    fn places(&self, pieces: &[Piece], names: usize) -> Vec<Place> {
        let is_sign = |index: usize, sign: char| matches!(pieces[index].kind, Some(Kind::Sign(it)) if it == sign);
        let breaks = |index: usize| {
            self.source.line(pieces[index - 1].span.end)
                < self.source.line(pieces[index].span.start)
        };
        let depths = depths(pieces);
        let is_bar = |index: usize| depths[index] == 0 && is_sign(index, '|');
        let is_action =
            |index: usize| depths[index] == 0 && matches!(pieces[index].kind, Some(Kind::Code(_)));
        let next_token =
            |index: usize| (index + 1..pieces.len()).find(|&it| pieces[it].kind.is_some());
        let is_final = |index: usize| {
            is_action(index) && next_token(index).is_none_or(|it| is_bar(it) || is_sign(it, ';'))
        };

        let (mut places, name) = self.head(pieces);
        let colon = places.len();
        let has_actions = (0..pieces.len()).any(is_action);
        // A symbol that starts an alternative moves up to its colon or bar.
        let moves_up = |index: usize| {
            let follows_head = index - 1 == colon || is_bar(index - 1);
            follows_head
                && !matches!(pieces[index].kind, None | Some(Kind::Attribute))
                && !is_action(index)
        };
        let is_tall = (colon + 1..pieces.len()).any(|it| {
            if is_bar(it) {
                has_actions || breaks(it)
            } else {
                breaks(it) && !is_sign(it, ';') && !moves_up(it)
            }
        });
        let bars = match name.filter(|&it| it <= MAX_NAME || !is_tall) {
            Some(name) => {
                places.push(Place::After(names.saturating_sub(name) + 1));
                names.max(name) + 1
            }
            None => {
                places.push(Place::Line(INDENT));
                INDENT
            }
        };

        for index in colon + 1..pieces.len() {
            let (previous, piece) = (&pieces[index - 1], &pieces[index]);

            places.push(match piece.kind {
                _ if is_bar(index) && (has_actions || breaks(index)) => Place::Line(bars),
                Some(Kind::Sign(';')) if is_tall || (previous.kind.is_none() && breaks(index)) => {
                    Place::Line(bars)
                }
                Some(Kind::Sign(';')) => Place::After(1),
                Some(Kind::Attribute) if breaks(index) && next_token(index).is_some_and(is_bar) => {
                    Place::Line(bars)
                }
                None if breaks(index) => {
                    let is_before_bar = next_token(index).is_some_and(is_bar);
                    Place::Line(self.own_column(piece).unwrap_or(if is_before_bar {
                        bars
                    } else {
                        bars + 2
                    }))
                }
                _ if breaks(index) && is_action(index) => {
                    Place::Line(self.own_column(piece).unwrap_or(bars + 2 + INDENT))
                }
                _ if breaks(index) && !moves_up(index) => Place::Line(bars + 2 + 2 * depths[index]),
                _ if is_final(index) && !matches!(previous.kind, Some(Kind::Tag(_))) => {
                    Place::Action
                }
                _ => Place::After(spaces(previous, piece)),
            });
        }
        places
    }
}

/// For each piece, how many parentheses are open before it.
fn depths(pieces: &[Piece]) -> Vec<usize> {
    let (mut depths, mut depth) = (Vec::new(), 0_usize);
    for piece in pieces {
        depths.push(depth);
        match piece.kind {
            Some(Kind::Sign('(')) => depth += 1,
            Some(Kind::Sign(')')) => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    depths
}

/// Between two pieces of a rule on one line.
fn spaces(previous: &Piece, piece: &Piece) -> usize {
    match (&previous.kind, &piece.kind) {
        (None, _) | (_, None) => 1,
        // With a space it is a group, and without one it holds arguments.
        (Some(Kind::Name), Some(Kind::Sign('('))) => {
            usize::from(previous.span.end < piece.span.start)
        }
        (Some(Kind::Sign('(')), _)
        | (_, Some(Kind::Sign(')' | ',' | '?' | '*' | '+') | Kind::Label(_))) => 0,
        (Some(Kind::Tag(_)), Some(Kind::Sign('(') | Kind::Code(_))) => {
            usize::from(previous.span.end < piece.span.start)
        }
        _ => 1,
    }
}

/// The column after `text`, if it starts in `column`.
fn advanced(column: usize, text: &str) -> usize {
    const TAB_WIDTH: usize = 8;
    let (start, line) = text.rsplit_once('\n').map_or((column, text), |it| (0, it.1));
    let mut stretches = line.split('\t').map(UnicodeWidthStr::width);
    let first = start + stretches.next().unwrap_or(0);
    stretches.fold(first, |column, width| (column + 1).next_multiple_of(TAB_WIDTH) + width)
}
