//! For `#[serde(with = …)]` on a field of stored state that holds any [`Value`].

use std::sync::LazyLock;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

use super::{Codecs, Encoded, Reflect};

static CODECS: LazyLock<Codecs> = LazyLock::new(Codecs::linked);

/// Writes the value beside the name of its type, which must be serde.
pub fn serialize<T: Reflect, S: Serializer>(value: &T, serializer: S) -> Result<S::Ok, S::Error> {
    value.clone().into_value().encode().map_err(ser::Error::custom)?.serialize(serializer)
}

/// Reads what [`serialize`] wrote. It can make any type, so it must not be given a user's data.
pub fn deserialize<'de, T: Reflect, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    CODECS.decode(&Encoded::deserialize(deserializer)?).and_then(T::from_value).map_err(de::Error::custom)
}
