//! Makes a map for Tera whose keys are known when the program is compiled.

use serde::ser::{Serialize, SerializeStruct, Serializer};
use tera::Value;

/// Tera fills its map once from a struct, and keeps the values as they are. A map of ours it would hash again.
struct Record(Vec<(&'static str, Value)>);

impl Serialize for Record {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("", self.0.len())?;
        self.0.iter().try_for_each(|(name, value)| fields.serialize_field(name, value))?;
        fields.end()
    }
}

/// Of two entries with one name, the later wins.
pub(super) fn record(entries: impl IntoIterator<Item = (&'static str, Value)>) -> Value {
    Value::from_serializable(&Record(entries.into_iter().collect()))
}
