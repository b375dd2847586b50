//! Finds a text and fills it in.

use std::borrow::Cow;
use std::cell::Cell;
use std::collections::BTreeSet;
use std::rc::Rc;

use futures_util::future::LocalBoxFuture;

use super::bundles::{Bundle, Found};
use super::{Entries, Entry, Operand, Piece, Style, markers};
use crate::Reflect;
use crate::container::Contexts;
use crate::el::Expression;
use crate::el::ast::Part;
use crate::i18n::{Languages, Locale, PageTexts, Region};
use crate::reflect::{Type, Value};

/// How deep texts may use other texts, and how many one message may use in all.
const DEEPEST: usize = 8;
const MOST_TEXTS: usize = 200;

/// The marker for the input that a text is about. Without such an argument, it is the text `seam.theField`.
pub(in crate::i18n) const THE_FIELD: &str = "theField";

/// The key for both bounds, whose rewording holds for the key of one bound too.
pub(in crate::i18n) fn general_key(key: &str) -> Option<&str> {
    let general = key.strip_suffix(".min").or_else(|| key.strip_suffix(".max"))?;
    matches!(general, "validator.length" | "validator.size").then_some(general)
}

tokio::task_local! {
    /// An expression can reach a bundle by any detour, so the way there cannot be passed along.
    static TRAIL: Trail;
}

/// The texts that are being filled in, outermost first.
#[derive(Clone, Default)]
struct Trail {
    open: Vec<usize>,
    used: Rc<Cell<usize>>,
}

/// An argument that is markup already.
#[derive(Clone, Reflect)]
pub(crate) struct Html {
    pub markup: String,
}

#[derive(Clone, Debug, Default)]
pub(in crate::i18n) struct Arguments {
    pub numbered: Vec<Value>,
    /// The last of a name wins.
    pub named: Vec<(Cow<'static, str>, Value)>,
}

impl Arguments {
    /// Under which the text of the argument at a position is kept. No marker can name it.
    pub fn name_of_text(position: &str) -> String {
        format!("text of {position}")
    }

    /// The text that was given for a marker's argument, if the marker names no format.
    fn text_for(&self, piece: &Piece) -> Option<&Value> {
        let position = match piece {
            Piece::Insert(Operand::Marker { name, .. }, Style::Exact | Style::Plain) => name.as_str(),
            Piece::Insert(Operand::Variable(name), Style::Natural) => name.strip_prefix("arg")?,
            _ => return None,
        };
        self.get(&Self::name_of_text(position), "")
    }

    /// `number` is the part of the name that may be a position.
    fn get(&self, name: &str, number: &str) -> Option<&Value> {
        let named = self.named.iter().rfind(|(known, _)| known == name).map(|(_, value)| value);
        named.or_else(|| self.numbered.get(number.parse::<usize>().ok()?))
    }
}

/// What one text is filled in with.
#[derive(Clone, Copy)]
struct Frame<'a> {
    /// For the log.
    name: &'a str,
    arguments: &'a Arguments,
    plurals: &'a Locale,
    is_term: bool,
}

/// Writes texts for one user on one view.
pub(in crate::i18n) struct Writer<'a> {
    languages: Option<&'a Languages>,
    /// Without them an expression gives nothing, and nothing is ever waited for.
    contexts: Option<&'a Contexts>,
    region: Region,
    bundles: Vec<&'a Bundle>,
    is_theme: bool,
    /// Whether the text is HTML, in which all that is inserted must be escaped.
    pub is_markup: bool,
}

impl<'a> Writer<'a> {
    pub fn new(
        languages: Option<&'a Languages>,
        contexts: Option<&'a Contexts>,
        region: Region,
        page: Option<&PageTexts>,
    ) -> Self {
        let bundles = languages.map(|languages| languages.bundles.seen_from(page)).unwrap_or_default();
        Self { languages, contexts, region, bundles, is_theme: false, is_markup: false }
    }

    /// With a theme's bundle in place of all others.
    pub fn of_theme(self, theme: &str) -> Self {
        let bundles = self.languages.and_then(|languages| languages.bundles.of_theme(theme)).into_iter().collect();
        Self { bundles, is_theme: true, ..self }
    }

    fn find(&self, key: &str) -> Option<Found<'_, '_>> {
        let (languages, locale) = (self.languages?, &self.region.locale);
        let (bundles, default) = (&languages.bundles, &languages.options.default);
        if self.is_theme {
            return self.bundles.iter().find_map(|bundle| bundle.find(key, locale, default));
        }
        bundles.text(&self.bundles, key, locale, default)
    }

    pub fn has(&self, key: &str) -> bool {
        self.find(key).is_some()
    }

    /// Those that it has a text for.
    pub fn keys(&self) -> BTreeSet<&'a str> {
        let bundles = self.bundles.iter().copied().chain(self.languages.map(|languages| &languages.bundles.supplied));
        bundles.flat_map(Bundle::files).flat_map(Entries::keys).filter(|key| self.has(key)).collect()
    }

    /// `None` if no bundle has the key.
    pub async fn text(&self, key: &str, arguments: &Arguments) -> Option<String> {
        let (entry, plurals) = self.find(key)?;
        Some(self.entry(entry, Frame { name: key, arguments, plurals, is_term: key.starts_with('-') }).await)
    }

    pub async fn template(&self, template: &Expression, arguments: &Arguments) -> String {
        let Ok(parts) = template.parts() else { return self.plain(template.text()) };
        let frame = Frame { name: template.text(), arguments, plurals: &self.region.locale, is_term: false };
        let mut text = String::new();
        for part in parts {
            match (part, self.contexts) {
                (Part::Text(literal), _) => text += &self.pieces(&markers::read_literal(literal), frame).await,
                (Part::Eval(node), Some(contexts)) => {
                    let value = contexts.evaluator(&[]).value_of(node).await;
                    text += &self.shown(&or_nothing(value, frame), &Style::Exact, frame);
                }
                (Part::Eval(_), None) => {}
            }
        }
        text
    }

    /// Text that is no template.
    pub fn plain(&self, text: &str) -> String {
        let mut escaped = Vec::new();
        match self.is_markup && tera::escape_html(text, &mut escaped).is_ok() {
            true => String::from_utf8_lossy(&escaped).into_owned(),
            false => text.to_owned(),
        }
    }

    async fn entry(&self, entry: &Entry, frame: Frame<'_>) -> String {
        if let Some(text) = entry.as_literal() {
            return text.to_owned();
        }
        let (mut trail, identity) =
            (TRAIL.try_with(Trail::clone).unwrap_or_default(), std::ptr::from_ref(entry).addr());
        trail.used.update(|used| used + 1);
        if trail.open.contains(&identity) || trail.open.len() >= DEEPEST || trail.used.get() > MOST_TEXTS {
            tracing::warn!("{}: the message `{}` uses itself, or too many others", entry.place, frame.name);
            return self.plain(frame.name);
        }
        trail.open.push(identity);
        TRAIL.scope(trail, self.pieces(&entry.pieces, frame)).await
    }

    fn pieces<'s>(&'s self, pieces: &'s [Piece], frame: Frame<'s>) -> LocalBoxFuture<'s, String> {
        Box::pin(async move {
            let isolates = pieces.len() > 1 && self.languages.is_some_and(|languages| languages.options.isolates);
            let mut text = String::new();
            for piece in pieces {
                let (Piece::Insert(operand, _) | Piece::Choice(operand, _) | Piece::Select(operand, ..)) = piece else {
                    text.extend(if let Piece::Text(literal) = piece { Some(literal.as_str()) } else { None });
                    continue;
                };
                let value = match frame.arguments.text_for(piece) {
                    Some(text) => Ok(text.clone()),
                    None => self.value(operand, frame).await,
                };
                text += &match (piece, &value) {
                    (Piece::Select(_, style, variants, default), _) => {
                        let keys: Vec<&str> = variants.iter().map(|(key, _)| key.as_str()).collect();
                        let chosen = value.as_ref().ok().and_then(|value| style.select(value, &keys, frame.plurals));
                        self.pieces(&variants[chosen.unwrap_or(*default)].1, frame).await
                    }
                    (_, Err(stand_in)) => stand_in.clone(),
                    (Piece::Choice(_, branches), Ok(value)) => {
                        let number = Type::Float.coerce(value.clone()).ok().and_then(|it| it.as_float());
                        let number = number.unwrap_or(f64::NAN);
                        let mut reached = branches.iter().filter(|(limit, _)| {
                            number > limit.number || (limit.is_inclusive && number == limit.number)
                        });
                        self.pieces(&reached.next_back().unwrap_or(&branches[0]).1, frame).await
                    }
                    (Piece::Insert(Operand::Reference { .. }, _), Ok(markup)) => markup.to_string(),
                    (Piece::Insert(_, style), Ok(value)) if isolates && style.is_fluents() => {
                        format!("\u{2068}{}\u{2069}", self.shown(value, style, frame))
                    }
                    (Piece::Insert(_, style), Ok(value)) => self.shown(value, style, frame),
                    (Piece::Text(_), _) => String::new(),
                };
            }
            text
        })
    }

    /// The error is what stands in for a value that is missing.
    async fn value(&self, operand: &Operand, frame: Frame<'_>) -> Result<Value, String> {
        match operand {
            Operand::Constant(value) => Ok(value.clone()),
            Operand::Marker { name, written } if name == THE_FIELD && frame.arguments.get(name, "").is_none() => {
                let text = self.text("seam.theField", frame.arguments).await;
                text.map(|markup| Value::of(Html { markup })).ok_or_else(|| written.clone())
            }
            Operand::Marker { name, written } => {
                frame.arguments.get(name, name).cloned().ok_or_else(|| written.clone())
            }
            Operand::Variable(name) => {
                frame.arguments.get(name, name.strip_prefix("arg").unwrap_or_default()).cloned().ok_or_else(|| {
                    if !frame.is_term {
                        tracing::warn!("the message `{}` is not given its argument `${name}`", frame.name);
                    }
                    format!("{{${name}}}")
                })
            }
            Operand::Expression(expression) => Ok(match self.contexts {
                Some(contexts) => or_nothing(contexts.evaluator(&[]).value(expression).await, frame),
                None => Value::Null,
            }),
            Operand::Reference { key, own } => {
                let named = own.iter().flatten().map(|(name, value)| (name.clone().into(), value.clone())).collect();
                let of_term = Arguments { numbered: Vec::new(), named };
                let text = self.text(key, if own.is_some() { &of_term } else { frame.arguments }).await;
                text.map(Value::from).ok_or_else(|| {
                    tracing::warn!("the message `{}` uses `{key}`, which no bundle has here", frame.name);
                    format!("{{{key}}}")
                })
            }
        }
    }

    fn shown(&self, value: &Value, style: &Style, frame: Frame<'_>) -> String {
        if let Some(html) = value.downcast_ref::<Html>() {
            return html.markup.clone();
        }
        let written = self.languages.map(|languages| style.write(value, &languages.formats, &self.region));
        self.plain(&written.unwrap_or_else(|| Ok(value.to_string())).unwrap_or_else(|why| {
            tracing::warn!("an argument of the message `{}` is left unformatted: {why}", frame.name);
            value.to_string()
        }))
    }
}

fn or_nothing(value: crate::diagnostic::Result<Value>, frame: Frame<'_>) -> Value {
    let warn = |error: &_| tracing::warn!("part of the message `{}` is left empty: {error}", frame.name);
    value.inspect_err(warn).unwrap_or_default()
}
