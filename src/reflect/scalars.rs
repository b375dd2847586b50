//! [`Reflect`] for booleans, numbers, text, dates and `Option`.

use chrono::{DateTime, FixedOffset, NaiveDate, NaiveDateTime, NaiveTime, Utc};
use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;
use uuid::Uuid;

use super::{Object, Peek, Reflect, Step, Type, Value};
use crate::diagnostic::Result;

/// Implements `Reflect` from a type's description, its way into a value and its way back.
macro_rules! scalar {
    ($rust:ty, $ty:expr, |$own:ident| $into:expr, $($pattern:pat => $from:expr),+) => {
        impl Reflect for $rust {
            fn from_value(value: Value) -> Result<Self> {
                let value = Self::reflected_type().coerce(value)?;
                let read = match value {
                    $($pattern => $from,)+
                    _ => None,
                };
                read.ok_or_else(|| Self::reflected_type().refuse(&value))
            }

            fn into_value(self) -> Value {
                let $own = self;
                $into
            }

            fn reflected_type() -> Type {
                $ty
            }

            fn reflect(&self) -> Peek<'_> {
                Peek::Scalar(self.into_value())
            }
        }
    };
}

macro_rules! plain {
    ($($rust:ty => $variant:ident),*) => {$(
        scalar!($rust, Type::$variant, |own| Value::$variant(own), Value::$variant(own) => Some(own));
    )*};
}

macro_rules! whole {
    ($($rust:ty),*) => {$(
        scalar!(
            $rust,
            Type::Int { min: <$rust>::MIN as i128, max: <$rust>::MAX as i128 },
            |own| i64::try_from(own as i128).map_or_else(|_| Value::Decimal(own.into()), Value::Int),
            Value::Int(number) => Self::try_from(i128::from(number)).ok(),
            Value::Decimal(number) => number.to_i128().and_then(|number| Self::try_from(number).ok())
        );
    )*};
}

plain!(bool => Bool, f64 => Float, Decimal => Decimal, Uuid => Uuid, NaiveDate => Date, NaiveTime => Time);
plain!(NaiveDateTime => DateTime, DateTime<Utc> => Timestamp);
whole!(i8, i16, i32, i64, isize, u8, u16, u32, u64, usize);
scalar!(
    f32,
    Type::Float,
    // By its text, so that 0.1 is not shown as 0.10000000149.
    |own| Value::Float(own.to_string().parse().unwrap_or(f64::NAN)),
    Value::Float(number) => Some(number as f32).filter(|number| number.is_finite())
);
scalar!(
    DateTime<FixedOffset>,
    Type::Timestamp,
    |own| Value::Timestamp(own.to_utc()),
    Value::Timestamp(instant) => Some(instant.fixed_offset())
);

impl Reflect for () {
    fn from_value(_: Value) -> Result<Self> {
        Ok(())
    }

    fn into_value(self) -> Value {
        Value::Null
    }

    fn reflected_type() -> Type {
        Type::Any
    }

    fn reflect(&self) -> Peek<'_> {
        Peek::Null
    }
}

impl Reflect for String {
    fn from_value(value: Value) -> Result<Self> {
        Ok(Type::Text.coerce(value)?.to_string())
    }

    fn into_value(self) -> Value {
        Value::Text(self.into())
    }

    fn reflected_type() -> Type {
        Type::Text
    }

    fn reflect(&self) -> Peek<'_> {
        Peek::Text(self)
    }
}

impl<T: Reflect> Reflect for Option<T> {
    fn from_value(value: Value) -> Result<Self> {
        match Self::reflected_type().coerce(value)? {
            Value::Null => Ok(None),
            present => T::from_value(present).map(Some),
        }
    }

    fn into_value(self) -> Value {
        self.map_or(Value::Null, T::into_value)
    }

    fn reflected_type() -> Type {
        Type::Option(T::reflected_type)
    }

    fn reflect(&self) -> Peek<'_> {
        self.as_ref().map_or(Peek::Null, T::reflect)
    }

    fn part(&self, step: &Step) -> Option<&dyn Object> {
        self.as_ref()?.part(step)
    }

    fn part_mut(&mut self, step: &Step) -> Option<&mut dyn Object> {
        self.as_mut()?.part_mut(step)
    }

    fn each_item(&self, visit: &mut dyn FnMut(Option<&str>, &dyn Object)) {
        if let Some(present) = self {
            present.each_item(visit);
        }
    }

    fn put_entry(&mut self, key: &str, value: Value) -> Result<()> {
        let present = self.as_mut().ok_or_else(|| T::reflected_type().refuse(&Value::Null))?;
        present.put_entry(key, value)
    }
}

impl<T: Reflect> Reflect for Box<T> {
    fn from_value(value: Value) -> Result<Self> {
        T::from_value(value).map(Box::new)
    }

    fn into_value(self) -> Value {
        T::into_value(*self)
    }

    fn reflected_type() -> Type {
        T::reflected_type()
    }

    fn reflect(&self) -> Peek<'_> {
        T::reflect(self)
    }

    fn part(&self, step: &Step) -> Option<&dyn Object> {
        T::part(self, step)
    }

    fn part_mut(&mut self, step: &Step) -> Option<&mut dyn Object> {
        T::part_mut(self, step)
    }

    fn each_item(&self, visit: &mut dyn FnMut(Option<&str>, &dyn Object)) {
        T::each_item(self, visit);
    }

    fn put_entry(&mut self, key: &str, value: Value) -> Result<()> {
        T::put_entry(self, key, value)
    }
}
