//! Keeps what an application under test logs.

use std::io;
use std::sync::{Arc, Mutex};

use crate::container::locked;

#[derive(Clone)]
pub(super) struct Log {
    text: Arc<Mutex<String>>,
    is_printed: bool,
}

impl Log {
    pub fn new(is_printed: bool) -> Self {
        Self { text: Arc::default(), is_printed }
    }

    pub fn len(&self) -> usize {
        locked(&self.text).len()
    }

    /// What has been logged since it had this length.
    pub fn since(&self, length: usize) -> String {
        locked(&self.text)[length..].to_owned()
    }
}

impl io::Write for Log {
    fn write(&mut self, record: &[u8]) -> io::Result<usize> {
        let text = String::from_utf8_lossy(record);
        if self.is_printed {
            // The test runner holds back what this macro prints, and shows it if the test fails.
            eprint!("{text}");
        }
        locked(&self.text).push_str(&text);
        Ok(record.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
