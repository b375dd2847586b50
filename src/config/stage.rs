//! The stage that an application runs in.

use std::fmt;

use super::SettingEnum;

/// What the application is being run for, from the setting `stage`. It is fixed for the
/// application's life.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// Tests in process, as the test harness runs them. Also written `test`.
    UnitTest,
    /// A developer's machine, and the default of a debug build. Also written `dev`.
    Development,
    /// Tests of the whole application.
    SystemTest,
    /// Tests with other systems.
    IntegrationTest,
    /// A rehearsal of production.
    Staging,
    /// Real use, and the default of a release build. Also written `prod`.
    Production,
}

impl Stage {
    /// Whether this is one of the three stages in which mock components are installed.
    pub fn is_test(self) -> bool {
        matches!(self, Self::UnitTest | Self::SystemTest | Self::IntegrationTest)
    }

    /// The stage that a key is limited to, and the key without it.
    pub(super) fn split_from(key: &str) -> Option<(&str, Self)> {
        let (key, suffix) = key.rsplit_once('.')?;
        let mut stages = Self::VARIANTS.iter().map(|(_, stage)| *stage);
        stages.find(|stage| stage.to_string() == suffix).map(|stage| (key, stage))
    }
}

impl Default for Stage {
    fn default() -> Self {
        if cfg!(debug_assertions) { Self::Development } else { Self::Production }
    }
}

impl SettingEnum for Stage {
    const VARIANTS: &[(&str, Self)] = &[
        ("UnitTest", Self::UnitTest),
        ("Development", Self::Development),
        ("SystemTest", Self::SystemTest),
        ("IntegrationTest", Self::IntegrationTest),
        ("Staging", Self::Staging),
        ("Production", Self::Production),
        ("test", Self::UnitTest),
        ("dev", Self::Development),
        ("prod", Self::Production),
    ];
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}
