//! What fields and enum variants are called in the user's language.

use super::Message;
use super::languages::Languages;
use crate::container::Contexts;
use crate::reflect::{Field, Name, Registered, TypeInfo};

/// The bundle's `label.Type.member`, else its `label.member`, else `default`. A field may be spelt either way.
pub(crate) async fn of_member(contexts: &Contexts, owner: Option<&TypeInfo>, member: &str, default: String) -> String {
    let Some(languages) = Languages::of(contexts) else { return default };
    let snake = member.starts_with(char::is_lowercase).then(|| Name::stored(member).snake()).filter(|it| it != member);
    let mut caption = default;
    for start in [String::new()].into_iter().chain(owner.map(|owner| type_name(owner) + ".")) {
        for key in snake.as_deref().into_iter().chain([member]).map(|member| format!("label.{start}{member}")) {
            if languages.bundles.has(&key, false) {
                caption = Message::key(key).or(caption).resolve(contexts).await;
            }
        }
    }
    caption
}

pub(crate) async fn of_field(contexts: &Contexts, field: &'static Field) -> String {
    /// By the address of each field.
    static OWNERS: std::sync::LazyLock<foldhash::HashMap<usize, &'static TypeInfo>> = std::sync::LazyLock::new(|| {
        let of = |info: &'static TypeInfo| info.fields().iter().map(move |it| (std::ptr::from_ref(it).addr(), info));
        inventory::iter::<Registered>().flat_map(|known| of(known.0)).collect()
    });
    let owner = OWNERS.get(&std::ptr::from_ref(field).addr()).copied();
    of_member(contexts, owner, field.canonical().as_str(), field.caption()).await
}

pub(crate) async fn of_variant(contexts: &Contexts, owner: &TypeInfo, variant: &str) -> String {
    let own = owner.variant_label(variant).map_or_else(|| Name::stored(variant).caption(), str::to_owned);
    of_member(contexts, Some(owner), variant, own).await
}

/// Every sea-orm model is called `Model`, so it goes by its module: `room_type::Model` is `RoomType`.
fn type_name(info: &TypeInfo) -> String {
    let name = Name::new(info.label().trim_end_matches("::Model"));
    let mut letters = name.as_str().chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
