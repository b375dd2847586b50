//! Settings that are a whole number with a unit: durations and sizes.
//!
//! An amount that is too large for its type is refused, never wrapped or clamped.

use std::time::Duration;

use super::Setting;

/// A number of bytes, written `512`, `64KiB` or `1MB`. `KiB`, `MiB` and `GiB` are powers of 1024;
/// `kB`, `MB` and `GB` are powers of 1000.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ByteSize(pub usize);

impl Setting for ByteSize {
    fn from_setting(text: &str) -> Option<Self> {
        const BYTES: &[(&str, u64)] = &[
            ("", 1),
            ("B", 1),
            ("kB", 1_000),
            ("MB", 1_000_000),
            ("GB", 1_000_000_000),
            ("KiB", 1 << 10),
            ("MiB", 1 << 20),
            ("GiB", 1 << 30),
        ];
        amount(text, BYTES)?.try_into().ok().map(Self)
    }

    fn expected() -> String {
        "a size such as `512`, `64KiB` or `10MB`".into()
    }
}

/// A bare number is milliseconds, as in Seam's timeouts.
impl Setting for Duration {
    fn from_setting(text: &str) -> Option<Self> {
        const MILLISECONDS: &[(&str, u64)] =
            &[("", 1), ("ms", 1), ("s", 1_000), ("m", 60_000), ("h", 3_600_000), ("d", 86_400_000)];
        amount(text, MILLISECONDS).map(Self::from_millis)
    }

    fn expected() -> String {
        "a duration such as `500ms`, `30s`, `5m`, `2h` or `1d`".into()
    }
}

fn amount(text: &str, units: &[(&str, u64)]) -> Option<u64> {
    let text = text.trim();
    let (number, unit) = text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let (_, factor) = units.iter().find(|(name, _)| name.eq_ignore_ascii_case(unit.trim_start()))?;
    number.parse::<u64>().ok()?.checked_mul(*factor)
}
