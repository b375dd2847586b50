//! Chooses the fields by which a person would name a row.

use super::{Field, Kind, Name};

/// Last words that mark a column as a reference to something.
pub const KEY_WORDS: [&str; 9] = ["id", "no", "number", "num", "code", "key", "uuid", "fk", "ref"];

/// Words for a thing's name, best first.
const NAMES: [&str; 17] = [
    "displayname",
    "fullname",
    "name",
    "title",
    "label",
    "labeltext",
    "subject",
    "headline",
    "caption",
    "nom",
    "nombre",
    "nome",
    "libelle",
    "titre",
    "titulo",
    "titel",
    "bezeichnung",
];
const HANDLES: [&str; 6] = ["username", "login", "email", "emailaddress", "sku", "slug"];
const DESCRIPTIONS: [&str; 6] = ["description", "desc", "address", "addressline1", "street", "summary"];
const PERSONS: [(&str, &str); 6] = [
    ("firstname", "lastname"),
    ("firstname", "surname"),
    ("givenname", "familyname"),
    ("forename", "surname"),
    ("prenom", "nom"),
    ("vorname", "nachname"),
];

pub enum Label<'a> {
    /// Texts that name the row by themselves.
    Texts(Vec<&'a Field>),
    /// The key, and perhaps a field that says more about the row.
    Key(Vec<&'a Field>, Option<&'a Field>),
}

impl<'a> Label<'a> {
    pub fn fields(&self) -> Vec<&'a Field> {
        match self {
            Self::Texts(fields) => fields.clone(),
            Self::Key(keys, more) => keys.iter().chain(more).copied().collect(),
        }
    }
}

pub fn choose<'a>(entity: &Name, fields: &'a [Field]) -> Label<'a> {
    let own = || fields.iter().filter(|field| !field.secret && !field.foreign && !field.version);
    let texts: Vec<_> = own().filter(|field| field.kind == Kind::Text && field.searchable).collect();
    let letters = |field: &Field| field.name.pascal.to_lowercase();
    let exact = |word: &str| texts.iter().copied().find(|field| letters(field) == word);
    let ending = |word: &str| texts.iter().copied().find(|field| letters(field).ends_with(word));
    let thing = entity.pascal.to_lowercase();
    let thing = thing.strip_suffix("record").unwrap_or(&thing);
    let person = |find: &dyn Fn(&str) -> Option<&'a Field>| {
        PERSONS.iter().find_map(|(first, last)| Some(vec![find(first)?, find(last)?]).filter(|both| both[0] != both[1]))
    };
    let keys: Vec<_> = fields.iter().filter(|field| field.key).collect();
    // Such a row is a fact about its parents, whatever texts it has.
    let is_detail = keys.len() > 1 && keys.iter().any(|key| key.foreign);
    let is_short = |field: &&Field| field.max_length.is_none_or(|most| most <= 255);
    let names = NAMES.iter().filter_map(|word| exact(word).or_else(|| exact(&format!("{thing}{word}"))));
    let named = || names.min_by_key(|field| field.optional && !field.generated);
    let other = || {
        let is_name = |field: &&Field| letters(field).ends_with("name") || letters(field).ends_with("title");
        // `ship_name` in an order is someone else's, where `company_name` in a customer is its own.
        let is_own =
            |field: &&Field| field.required || field.unique || texts.iter().find(|text| !text.key) == Some(field);
        (exact(thing).or_else(|| HANDLES.iter().find_map(|word| exact(word))))
            .or_else(|| {
                texts.iter().copied().filter(is_name).find(|field| is_own(field) && !letters(field).starts_with("ship"))
            })
            .or_else(|| texts.iter().copied().find(|field| field.unique && !field.key))
            .or_else(|| {
                DESCRIPTIONS.iter().find_map(|word| ending(word).filter(|field| field.required && is_short(field)))
            })
    };
    let chosen = person(&exact).or_else(|| named().map(|field| vec![field])).or_else(|| person(&ending));
    match chosen.or_else(|| other().filter(|_| !is_detail).map(|field| vec![field])) {
        Some(texts) => Label::Texts(texts),
        None if matches!(&keys[..], [only] if texts.contains(only) && !only.defaulted) => Label::Texts(keys),
        None => {
            let is_date = |field: &&Field| matches!(field.kind, Kind::Date | Kind::DateTime | Kind::Timestamp);
            let is_stamp =
                |field: &Field| ["update", "modif", "chang"].iter().any(|word| letters(field).contains(word));
            let date = own().filter(is_date).find(|field| !field.key && !is_stamp(field));
            let text = texts.iter().copied().find(|field| !field.key && field.required && is_short(field));
            let more = date.filter(|date| !date.optional).or(text).or(date).filter(|_| keys.len() == 1);
            Label::Key(keys, more)
        }
    }
}
