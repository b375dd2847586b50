//! Chooses how a value and its text convert: by a component, by a format, or by the type alone.

use std::collections::HashMap;

use crate::container::Contexts;
use crate::diagnostic::Result;
use crate::el::{Environment, Expression, Operand};
use crate::i18n::{DateConverter, Spec, Subject};
use crate::reflect::{Name, Reflect, Type, Value};

/// How text becomes a value, where the bound type's own way will not do.
pub(crate) enum Converter {
    Type(Type),
    /// JSF's converter of dates, with its default options.
    Dates,
    /// The bound type's own way, whatever default converter it has.
    Own,
    /// Gives an object with the methods `as_object` and `as_string`.
    Component(Expression),
    /// Takes only these texts, whose values have been found already.
    Known(HashMap<String, Value>),
}

/// A converter for one type, with its component found.
pub(crate) enum Conversion {
    Component(Operand),
    /// The framework reads the text as this type, by these options if there are any.
    Standard(Type, Option<Spec>),
}

impl Converter {
    /// The short names that [`Self::named`] knows.
    pub const STANDARD: [&'static str; 14] = [
        "bigDecimal",
        "bigInteger",
        "boolean",
        "byte",
        "dateTime",
        "decimal",
        "double",
        "enum",
        "float",
        "integer",
        "long",
        "number",
        "short",
        "uuid",
    ];

    /// One of the standard converters, by its short or its Java name.
    pub fn named(id: &str) -> Option<Self> {
        let of_seam = || {
            let class = id.strip_prefix("org.jboss.seam.ui.")?;
            class.strip_prefix("converter.").unwrap_or(class).strip_suffix("Converter")
        };
        let simple = id.strip_prefix("javax.faces.").or(id.strip_prefix("jakarta.faces.")).or_else(of_seam);
        Some(Self::Type(match simple.unwrap_or(id).to_ascii_lowercase().as_str() {
            "datetime" => return Some(Self::Dates),
            "enum" => return Some(Self::Own),
            "byte" => i8::reflected_type(),
            "short" => i16::reflected_type(),
            "integer" | "atomicinteger" => i32::reflected_type(),
            "long" | "atomiclong" => i64::reflected_type(),
            "biginteger" => Type::Int { min: i128::MIN, max: i128::MAX },
            "float" | "double" => Type::Float,
            "bigdecimal" | "decimal" | "number" => Type::Decimal,
            "boolean" | "atomicboolean" => Type::Bool,
            "uuid" => Type::Uuid,
            _ => return None,
        }))
    }

    /// What converts values of `ty`: `converter`, or else the type's default one.
    pub async fn resolve(converter: Option<&Self>, contexts: &Contexts, ty: Type) -> Result<Conversion> {
        let component = match converter {
            Some(Self::Type(declared)) => return Ok(Conversion::Standard(*declared, None)),
            Some(Self::Dates) => {
                let spec = Spec::new(Subject::Dates).with("type", super::notation::shown_of(ty).unwrap_or("date"));
                return Ok(Conversion::Standard(ty, Some(spec)));
            }
            Some(Self::Own | Self::Known(_)) => None,
            Some(Self::Component(component)) => Some(component),
            None => contexts.container().default_converter(ty),
        };
        let Some(component) = component else { return Ok(Conversion::Standard(ty, None)) };
        let component = contexts.evaluator(&[]).operand(component).await?;
        let dates = component.value().downcast_ref::<DateConverter>().map(DateConverter::spec);
        Ok(match dates {
            Some(spec) => Conversion::Standard(ty, Some(spec)),
            None => Conversion::Component(component),
        })
    }

    /// The text that converts back to `value` in every locale, for an address, a hidden field or an option.
    pub async fn text(converter: Option<&Self>, contexts: &Contexts, value: Value) -> Result<String> {
        if value.is_null() {
            return Ok(String::new());
        }
        match Self::resolve(converter, contexts, value.current_type()).await? {
            Conversion::Component(converter) => {
                Ok(Environment::call(contexts, converter, &Name::stored("asString"), vec![value]).await?.to_string())
            }
            Conversion::Standard(..) => Ok(crate::data::choice::key_text(&value).unwrap_or_else(|| value.to_string())),
        }
    }
}
