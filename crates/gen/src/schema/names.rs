//! Gives out names that nothing else in a project has, in any spelling.

use std::collections::HashSet;

use crate::names::{is_keyword, is_reserved};

/// Types in the preludes of Rust, sea-orm and the framework, and those that sea-orm makes for an entity.
const TYPES: &str = "
    AsMut AsRef Box Clone Copy Debug Default Drop Eq Err Extend Fn From Future Into Iterator None Ok Option Ord
    PartialEq Result Self Send Sized Some String Sync Vec Serialize Deserialize
    ActiveEnum ActiveModel BelongsTo Column ColumnDef ColumnType DatabaseConnection Date DateTime DateTimeUtc DbConn DbErr
    Decimal Entity EntityName EnumIter Expr HasMany HasOne Iden Json Linked Model PrimaryKey QueryFilter QueryResult
    Related Relation RelationDef Select StringLen Time Uuid Value
    App Clock Config Contexts Controller Conversation Credentials EntityManager Error ErrorKind Events Expression Expressions
    File Filter Home Identity In InOut Key Message Messages Module Out Query Redirect Reflect Scope Severity Staged
    Transaction Use Browser TestApp";

/// Crates, primitive types, the project's own modules and pages, and files that Windows refuses.
const MODULES: &str = "
    alloc chrono core sea_orm seam serde std tokio bool char str i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 usize
    access authenticator components entities layout lib login main menu migrations prelude static support
    aux con nul prn";

/// `label` is every entity's method. As variants of `Column`, the others hide types that sea-orm's own code names.
const MEMBERS: &str = "label err iterator entity_name value_type column";

/// Words of expressions and templates, which cannot follow a dot either.
const OPERATORS: &str =
    "and or not eq ne lt gt le ge div mod empty null true false instanceof is in none loop self continue break";

/// Methods that a model has already, which a getter would hide.
const METHODS: &str =
    "clone default delete eq find_related fmt get into new part reflect serialize set to_owned to_string";

/// Built-in variables that are common names of tables. Their entities keep them, and pages say `row` instead.
const EVERYDAY: &str = "actor locale org theme transition";

/// The endings of the names of an entity's components and pages.
const ENDINGS: [&str; 5] = ["", "list", "edit", "home", "query"];

/// `Foo` and `foo`, or `line_1` and `line1`, would be one file or one variant.
fn letters(name: &str) -> String {
    name.chars().filter(char::is_ascii_alphanumeric).map(|c| c.to_ascii_lowercase()).collect()
}

fn lists(list: &str, name: &str) -> bool {
    let name = letters(name);
    list.split_whitespace().any(|word| word.len() >= name.len() && letters(word) == name)
}

pub fn is_free_for_entity(snake: &str) -> bool {
    is_free_for_type(snake)
        && !lists(MODULES, snake)
        && !lists(OPERATORS, snake)
        && !is_keyword(snake)
        && !["list", "home", "query"].iter().any(|ending| is_reserved(&format!("{snake}_{ending}")))
        && (!is_reserved(snake) || lists(EVERYDAY, snake))
}

pub fn is_free_for_type(snake: &str) -> bool {
    !lists(TYPES, snake)
}

pub fn is_free_for_field(snake: &str) -> bool {
    !is_keyword(snake) && !lists(OPERATORS, snake) && !lists(MEMBERS, snake)
}

pub fn is_free_for_getter(snake: &str) -> bool {
    is_free_for_field(snake) && !lists(METHODS, snake)
}

/// The names that have been given out in one scope.
#[derive(Default)]
pub struct Names {
    taken: HashSet<String>,
    endings: &'static [&'static str],
}

impl Names {
    /// A scope in which a name also takes those of its components and pages.
    pub fn of_entities() -> Self {
        Self { endings: &ENDINGS[1..], ..Self::default() }
    }

    fn forms(&self, name: &str) -> Vec<String> {
        let name = letters(name);
        [""].iter().chain(self.endings).map(|ending| format!("{name}{ending}")).collect()
    }

    pub fn is_free(&self, name: &str) -> bool {
        self.forms(name).iter().all(|form| !self.taken.contains(form))
    }

    pub fn take(&mut self, name: &str) {
        self.taken.extend(self.forms(name));
    }

    /// Takes this one name, without those of pages.
    pub fn take_only(&mut self, name: &str) {
        self.taken.insert(letters(name));
    }

    /// Takes the first of the wishes that is free and allowed, or else the last with a number.
    pub fn pick(&mut self, wishes: &[String], is_allowed: impl Fn(&str) -> bool) -> String {
        let last = wishes.last().map_or("name", String::as_str);
        let numbered = (2_u32..).map(|number| format!("{last}_{number}"));
        let name = wishes.iter().cloned().chain(numbered).find(|name| self.is_free(name) && is_allowed(name));
        let name = name.unwrap_or_default();
        self.take(&name);
        name
    }
}
