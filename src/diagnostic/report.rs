//! How problems are shown: to people in the manner of rustc, and to programs as JSON.

use std::fmt;

use serde_json::json;

use super::{Problem, Problems};

/// A longer line is cut down to the stretch around the problem.
const WIDEST_EXCERPT: usize = 140;

impl Problem {
    fn severity(&self) -> &'static str {
        if self.is_warning() { "warning" } else { "error" }
    }

    /// How many characters to mark: those of a name that the message quotes, if it stands at the place.
    fn width(&self) -> usize {
        let Some((place, line)) = self.place().and_then(|place| Some((place, place.excerpt()?))) else { return 1 };
        let rest: String = line.chars().skip(place.column() - 1).take(WIDEST_EXCERPT).collect();
        let quoted = self.what().split('`').skip(1).step_by(2);
        quoted.filter(|name| rest.starts_with(name)).map(|name| name.chars().count()).max().unwrap_or(1).max(1)
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.severity(), self.what())?;
        let number = self.place().map(|place| place.line().to_string()).unwrap_or_default();
        let margin = " ".repeat(number.len().max(1));
        if let Some(place) = self.place() {
            write!(f, "\n{margin}--> {place}")?;
            if let Some(line) = place.excerpt().map(|line| super::masked(place.file(), line)) {
                let is_long = line.chars().nth(WIDEST_EXCERPT).is_some();
                let skipped = if is_long { place.column().saturating_sub(WIDEST_EXCERPT / 2) } else { 0 };
                let printable = |c: char| if c.is_control() { ' ' } else { c };
                let shown: String = line.chars().skip(skipped).take(WIDEST_EXCERPT).map(printable).collect();
                let (indent, marks) = (" ".repeat(place.column() - 1 - skipped), "^".repeat(self.width()));
                write!(f, "\n{margin} |\n{number} | {shown}\n{margin} | {indent}{marks}")?;
            }
        }
        self.hint().map_or(Ok(()), |hint| write!(f, "\n{margin} = hint: {hint}"))
    }
}

impl Problems {
    /// How many there are, as in `2 errors, 1 warning`.
    pub fn summary(&self) -> String {
        let warnings = self.iter().filter(|problem| problem.is_warning()).count();
        let counted = |count: usize, kind: &str| format!("{count} {kind}{}", if count == 1 { "" } else { "s" });
        match (self.iter().count() - warnings, warnings) {
            (0, 0) => "No problems found".to_owned(),
            (0, warnings) => format!("No errors, {}", counted(warnings, "warning")),
            (errors, 0) => counted(errors, "error"),
            (errors, warnings) => format!("{}, {}", counted(errors, "error"), counted(warnings, "warning")),
        }
    }

    /// One line with an array of objects, whose members are `severity`, `message`, `file`, `line`,
    /// `column`, `end_column` and `hint`. Those that a problem lacks are null.
    pub fn to_json(&self) -> String {
        let object = |problem: &Problem| {
            let place = problem.place();
            json!({
                "severity": problem.severity(),
                "message": problem.what(),
                "file": place.map(|place| place.file()),
                "line": place.map(|place| place.line()),
                "column": place.map(|place| place.column()),
                "end_column": place.map(|place| place.column() + problem.width()),
                "hint": problem.hint(),
            })
        };
        serde_json::Value::from_iter(self.iter().map(object)).to_string()
    }
}

impl fmt::Display for Problems {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, problem) in self.iter().enumerate() {
            write!(f, "{}{problem}", if index == 0 { "" } else { "\n\n" })?;
        }
        Ok(())
    }
}

// `unwrap` and `expect` print this form, and it should be as readable as the other.
impl fmt::Debug for Problems {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
