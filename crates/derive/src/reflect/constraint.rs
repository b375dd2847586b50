//! `#[constraint(…)]` on a field. A rule that could never hold, or never run, does not compile.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Attribute, Expr, ExprLit, ExprUnary, Lit, Type, UnOp};

use self::Sort::{Bool, Collection, Number, Text, Time};
use crate::errors::{Errors, error};
use crate::options::{self, Setting};
use crate::{emit, types};

/// Each rule, and the sorts of type that it fits. An empty list fits all.
const RULES: &[(&str, &[Sort])] = &[
    ("not_null", &[]),
    ("length", &[Text]),
    ("size", &[Collection]),
    ("min", &[Number, Text]),
    ("max", &[Number, Text]),
    ("range", &[Number, Text]),
    ("pattern", &[Text, Number]),
    ("email", &[Text]),
    ("past", &[Time]),
    ("future", &[Time]),
    ("assert_true", &[Bool]),
    ("assert_false", &[Bool]),
    ("custom", &[]),
];

#[derive(Clone, Copy, PartialEq)]
enum Sort {
    Text,
    Number,
    Bool,
    Time,
    Collection,
}

/// The field's `Constraint` values, in the order written.
pub fn read<'a>(
    attributes: impl Iterator<Item = &'a Attribute>,
    owner: &Ident,
    ty: &Type,
    errors: &mut Errors,
) -> Vec<TokenStream> {
    let keys: Vec<&str> = RULES.iter().map(|(name, _)| *name).chain(["message"]).collect();
    let ty = types::present(ty);
    let (mut constraints, mut all) = (Vec::new(), Vec::new());
    for attribute in attributes {
        let before = errors.count();
        let settings = options::settings(options::arguments(attribute), "constraint", &keys, errors);
        let (message, rules): (Vec<_>, Vec<_>) = settings.into_iter().partition(|setting| setting.name == "message");
        if rules.is_empty() && errors.count() == before {
            errors.add(attribute, "name a rule in this attribute, as in `#[constraint(not_null, message = \"…\")]`");
        }
        let message = emit::optional(message.first().and_then(|message| errors.keep(message.text())));
        for setting in &rules {
            let rule = fits(setting, ty).and_then(|()| rule(setting, owner, ty, errors));
            if let Some(rule) = errors.keep(rule) {
                constraints.push(quote!(__seam::Constraint { rule: __seam::Rule::#rule, message: #message }));
            }
        }
        all.extend(rules);
    }
    errors.keep(ordered(&all));
    constraints
}

fn rule(setting: &Setting, owner: &Ident, ty: &Type, errors: &mut Errors) -> syn::Result<TokenStream> {
    let none = emit::optional(None::<bool>);
    let bare = |rule| match setting.is_bare() {
        true => Ok(rule),
        false => {
            Err(error(&setting.name, format!("`{}` takes no value; put `message = \"…\"` beside it", setting.name)))
        }
    };
    match setting.key().as_str() {
        "length" => bounds(setting, count, errors).map(|bounds| quote!(Length #bounds)),
        "size" => bounds(setting, count, errors).map(|bounds| quote!(Size #bounds)),
        "range" => bounds(setting, number, errors).map(|bounds| quote!(Range #bounds)),
        "min" => {
            number(setting).map(|min| emit::optional(Some(min))).map(|min| quote!(Range { min: #min, max: #none }))
        }
        "max" => {
            number(setting).map(|max| emit::optional(Some(max))).map(|max| quote!(Range { min: #none, max: #max }))
        }
        "pattern" => pattern(setting),
        "custom" => custom(setting, owner, ty),
        "not_null" => bare(quote!(NotNull)),
        "email" => bare(quote!(Email)),
        "past" => bare(quote!(Past)),
        "future" => bare(quote!(Future)),
        "assert_true" => bare(quote!(AssertTrue)),
        _ => bare(quote!(AssertFalse)),
    }
}

fn fits(setting: &Setting, ty: &Type) -> syn::Result<()> {
    let suited = RULES.iter().find(|(name, _)| setting.name == name).map_or(&[][..], |(_, sorts)| sorts);
    let (Some(sort), Some(wanted)) = (Sort::of(ty), suited.first()) else { return Ok(()) };
    if suited.contains(&sort) {
        return Ok(());
    }
    let (rule, shown) = (&setting.name, types::shown(ty));
    Err(error(rule, format!("`{rule}` is for {}; `{shown}` takes {}", wanted.described(), sort.rules())))
}

fn bounds<T: ToTokens>(
    setting: &Setting,
    read: fn(&Setting) -> syn::Result<T>,
    errors: &mut Errors,
) -> syn::Result<TokenStream> {
    if setting.value().is_some() || setting.arguments().is_empty() {
        return Err(error(&setting.name, format!("write `{}(min = …, max = …)`, with either or both", setting.name)));
    }
    let given = options::settings(setting.arguments(), &setting.key(), &["min", "max"], errors);
    let bound = |key| given.iter().find(|bound| bound.name == key).map(read).transpose().map(emit::optional);
    let (min, max) = (bound("min")?, bound("max")?);
    ordered(&given)?;
    Ok(quote!({ min: #min, max: #max }))
}

fn ordered(settings: &[Setting]) -> syn::Result<()> {
    let bound = |key| {
        let setting = settings.iter().find(|setting| setting.name == key)?;
        Some((setting, number(setting).ok()?.parse::<f64>().ok()?))
    };
    match (bound("min"), bound("max")) {
        (Some((setting, min)), Some((_, max))) if min > max => {
            Err(setting.refuse(format!("no value is at least {min} and at most {max}; swap `min` and `max`")))
        }
        _ => Ok(()),
    }
}

fn count(setting: &Setting) -> syn::Result<usize> {
    setting.whole().ok_or_else(|| setting.refuse("expected a whole number that is not negative"))
}

/// The number in the form that a decimal parses.
fn number(setting: &Setting) -> syn::Result<String> {
    let (sign, value) = match setting.value() {
        Some(Expr::Unary(ExprUnary { op: UnOp::Neg(_), expr, .. })) => ("-", Some(expr.as_ref())),
        other => ("", other),
    };
    let digits = match value {
        Some(Expr::Lit(ExprLit { lit: Lit::Int(whole), .. })) => whole.base10_digits(),
        Some(Expr::Lit(ExprLit { lit: Lit::Float(real), .. })) => real.base10_digits().trim_end_matches('.'),
        _ => "",
    };
    // A bound that a decimal cannot hold would be dropped without a word.
    const MOST_DIGITS: usize = 28;
    if digits.is_empty() || digits.contains(['e', 'E']) || digits.replace('.', "").len() > MOST_DIGITS {
        return Err(
            setting.refuse(format!("expected a plain number such as 10 or -0.5, of up to {MOST_DIGITS} digits"))
        );
    }
    Ok(format!("{sign}{digits}"))
}

fn pattern(setting: &Setting) -> syn::Result<TokenStream> {
    let text = setting.text()?;
    let written = text.value();
    // Both forms: anchoring would accept `a)(b`, and a trailing `(?x)` comment would swallow the anchor.
    for regex in [written.clone(), format!(r"\A(?:{written})\z")] {
        if let Err(mistake) = regex::Regex::new(&regex) {
            let mistake = mistake.to_string();
            let reason = mistake.lines().last().unwrap_or_default().trim_start_matches("error: ");
            return Err(error(text, format!("this is not a regular expression: {reason}")));
        }
    }
    Ok(quote!(Pattern { regex: #text, compiled: ::std::sync::OnceLock::new() }))
}

fn custom(setting: &Setting, owner: &Ident, ty: &Type) -> syn::Result<TokenStream> {
    let Some(Expr::Path(function)) = setting.value() else {
        return Err(setting.refuse("name a function, without quotes, as in `custom = check_isbn`"));
    };
    let (probe, span) = (emit::probe(ty), function.span());
    let function = types::outside(function, owner);
    // A closure, so that `&String` reaches a function that takes `&str`.
    let call = quote_spanned!(proc_macro2::Span::call_site().located_at(span)=> |typed| #function(typed));
    Ok(quote!(Custom(|value| #probe::validate(value, #call))))
}

impl Sort {
    fn of(ty: &Type) -> Option<Self> {
        Some(match types::head(ty).as_str() {
            "String" => Text,
            "bool" => Bool,
            "NaiveDate" | "NaiveTime" | "NaiveDateTime" | "DateTime" | "DateTimeUtc" | "Date" | "Time" => Time,
            name if name == "Decimal" || types::NUMBERS.contains(&name) => Number,
            name if types::COLLECTIONS.contains(&name) => Collection,
            _ => return None,
        })
    }

    fn described(self) -> &'static str {
        match self {
            Text => "text",
            Number => "numbers",
            Bool => "`bool`",
            Time => "dates and times",
            Collection => "lists, sets and maps",
        }
    }

    fn rules(self) -> &'static str {
        match self {
            Text => "`length`, `pattern` or `email`",
            Number => "`min`, `max` or `range`",
            Bool => "`assert_true` or `assert_false`",
            Time => "`past` or `future`",
            Collection => "`size`",
        }
    }
}
