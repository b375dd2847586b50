//! Keeps what an application under test logs.

use std::io;
use std::sync::{Arc, Mutex};

use crate::container::locked;

#[derive(Clone, Default)]
pub(super) struct Log(Arc<Mutex<String>>);

impl Log {
    pub fn text(&self) -> String {
        locked(&self.0).clone()
    }
}

impl io::Write for Log {
    fn write(&mut self, record: &[u8]) -> io::Result<usize> {
        let text = String::from_utf8_lossy(record);
        // The test runner holds back what this macro prints, and shows it if the test fails.
        eprint!("{text}");
        locked(&self.0).push_str(&text);
        Ok(record.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
