//! Makes what an earlier build stored fit this build's types, by adding the fields that it lacks.

use serde_json::Value as Json;

use super::{Type, TypeInfo, Value, same_word};

/// Gives each struct in `stored` its missing fields from its type's `Default`, if it has one.
pub(super) fn fill_in(stored: &mut Json, ty: Type) {
    match (ty.present(), stored) {
        (Type::List(item), Json::Array(items)) => items.iter_mut().for_each(|each| fill_in(each, item())),
        (Type::Map(item), Json::Object(entries)) => entries.values_mut().for_each(|each| fill_in(each, item())),
        (Type::Named(info), Json::Object(fields)) if matches!(info.shape, super::Shape::Struct(_)) => {
            for (name, field) in fields.iter_mut() {
                let member = info.members.iter().find(|(member, _)| same_word(member, name));
                member.and_then(|(_, ty)| ty()).into_iter().for_each(|ty| fill_in(field, ty));
            }
            for (name, default) in defaults(info).into_iter().flatten() {
                fields.entry(name).or_insert(default);
            }
        }
        _ => {}
    }
}

fn defaults(info: &TypeInfo) -> Option<serde_json::Map<String, Json>> {
    let Value::Object(default) = (info.default)()? else { return None };
    serde_json::from_str(((info.codec)()?.encode)(default.as_ref()).ok()?.get()).ok()
}

#[cfg(test)]
mod tests {
    use serde::{Deserialize, Serialize};

    use crate::Reflect;
    use crate::reflect::{Codecs, Encoded};

    #[derive(Clone, Debug, PartialEq, Reflect, Serialize, Deserialize)]
    struct Trip {
        legs: Vec<Option<Leg>>,
    }

    #[derive(Clone, Debug, PartialEq, Reflect, Serialize, Deserialize)]
    struct Leg {
        pub to: String,
        pub seats: u8,
    }

    impl Default for Leg {
        fn default() -> Self {
            Self { to: String::new(), seats: 2 }
        }
    }

    fn load(json: &str) -> crate::Result<Trip> {
        let stored = Encoded::Object(concat!(module_path!(), "::Trip").into(), serde_json::from_str(json)?);
        Codecs::linked().decode(&stored)?.to()
    }

    #[test]
    fn a_new_field_takes_its_default_however_deep_it_is() {
        let trip = load(r#"{"legs": [{"to": "Oslo", "removed": 1}, null]}"#).unwrap();
        assert_eq!(trip.legs, [Some(Leg { to: "Oslo".into(), seats: 2 }), None]);
    }

    #[test]
    fn a_field_with_no_default_or_of_another_type_is_refused() {
        for json in ["{}", r#"{"legs": [{"to": 7}]}"#] {
            assert!(load(json).unwrap_err().to_string().contains("does not fit this build's type"));
        }
    }
}
