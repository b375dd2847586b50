//! The log of an application that runs from its own command line, or under test.

use std::io::{self, Write};

use tracing::Dispatch;
use tracing::level_filters::LevelFilter;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::fmt::MakeWriter;
use tracing_subscriber::layer::SubscriberExt;

use crate::config::{Config, SettingEnum};

/// Libraries that report their routine at `info`.
const TALKATIVE: [&str; 3] = ["actix_server", "sea_orm_migration", "sqlx::postgres::notice"];

/// The setting `log.level`.
#[derive(Clone)]
pub(super) struct Level(LevelFilter);

impl SettingEnum for Level {
    const VARIANTS: &[(&str, Self)] = &[
        ("off", Self(LevelFilter::OFF)),
        ("error", Self(LevelFilter::ERROR)),
        ("warn", Self(LevelFilter::WARN)),
        ("info", Self(LevelFilter::INFO)),
        ("debug", Self(LevelFilter::DEBUG)),
        ("trace", Self(LevelFilter::TRACE)),
    ];
}

/// Writes each record at or above `log.level`.
pub(crate) fn to(writer: impl for<'a> MakeWriter<'a> + Send + Sync + 'static, config: &Config) -> Dispatch {
    let level = config.get::<Level>("log.level").ok().flatten().map_or(LevelFilter::INFO, |level| level.0);
    let of_libraries = if level == LevelFilter::INFO { LevelFilter::WARN } else { level };
    let filter = Targets::new().with_default(level).with_targets(TALKATIVE.map(|target| (target, of_libraries)));
    let lines = tracing_subscriber::fmt::layer().with_ansi(false).with_target(false).with_writer(Indented(writer));
    Dispatch::new(tracing_subscriber::registry().with(filter).with(lines))
}

/// Indents all but a record's first line, so that a user's text in an error cannot pass for a record.
struct Indented<W>(W);

impl<'a, W: MakeWriter<'a>> MakeWriter<'a> for Indented<W> {
    type Writer = Indented<W::Writer>;

    fn make_writer(&'a self) -> Self::Writer {
        Indented(self.0.make_writer())
    }
}

impl<W: Write> Write for Indented<W> {
    // A record arrives whole.
    fn write(&mut self, record: &[u8]) -> io::Result<usize> {
        let text = String::from_utf8_lossy(record.strip_suffix(b"\n").unwrap_or(record));
        self.0.write_all((text.replace('\r', "\\r").replace('\n', "\n    ") + "\n").as_bytes())?;
        Ok(record.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
