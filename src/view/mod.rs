//! Views: Tera templates with `<s:…>` tags, and the forms and links that they send back.
//!
//! A template is compiled to plain Tera when it loads. What cannot be said in Tera becomes a call
//! to one of the functions in [`render`], with the number of an entry in [`sites::Sites`].

mod ahead;
mod binding;
mod compile;
mod drafts;
pub(crate) mod fitting;
mod formatters;
mod html;
mod ids;
pub(crate) mod images;
mod items;
mod load;
mod offered;
mod offers;
mod order;
pub(crate) mod outline;
mod paging;
mod reference;
mod refusals;
mod render;
mod sites;
mod spent;
mod submission;
mod themes;
mod token;
mod typed;
mod untouched;
mod uploads;

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use crate::diagnostic::Source;
use crate::i18n::Languages;

pub(crate) use formatters::Formatters;
pub(crate) use offers::{Offer, Target};
pub(crate) use submission::{Part, Submission};
pub(crate) use typed::Typed;
pub(crate) use uploads::{UploadLimit, size_message};

/// The page for a request that is refused or fails.
pub(crate) const ERROR_PAGE: &str = "_error.html";
/// The framework's own error page, for when the application's cannot render.
const PLAIN_ERROR_PAGE: &str = "_seam/error.html";

/// Gives the address of a file in `static/`.
type AssetUrl = Arc<dyn Fn(&str) -> String + Send + Sync>;

/// An application's compiled templates.
pub(crate) struct Views {
    tera: tera::Tera,
    /// The same templates under each further layout that a theme names.
    themed: HashMap<String, tera::Tera>,
    languages: Arc<Languages>,
    sites: Arc<sites::Sites>,
    sources: HashMap<String, Source>,
    outlines: BTreeMap<String, outline::Outline>,
    /// The template that defines each Tera component, and each tag as `s.name`.
    definitions: HashMap<String, String>,
    /// The variables to fetch before each template renders.
    ahead: HashMap<String, Vec<crate::reflect::Name>>,
    asset_url: AssetUrl,
}
