//! Which URLs, elements, attributes and values a text may hold.

use super::{html, style};

const SCHEMES: &[&str] = &["http", "https", "ftp", "mailto", "tel"];

const ELEMENTS: &str = "a abbr acronym b bdo big br cite code del dfn em font i img ins kbd label q s samp small span \
    strike strong sub sup tt u var wbr address blockquote center div h1 h2 h3 h4 h5 h6 hr legend p pre dd dir dl dt li \
    menu ol ul caption col colgroup table tbody td tfoot th thead tr area map";

/// Stands for every element.
const ANY: &str = "*";

/// The elements that can have an attribute.
fn owners(attribute: &str) -> &'static str {
    match attribute {
        "class" | "dir" | "lang" | "style" | "title" => ANY,
        "abbr" | "colspan" | "rowspan" | "scope" => "td th",
        "align" => "caption col colgroup div h1 h2 h3 h4 h5 h6 hr img legend p table tbody td tfoot th thead tr",
        "alt" => "area img",
        "border" => "img table",
        "cellpadding" | "cellspacing" | "summary" => "table",
        "cite" => "blockquote del ins q",
        "color" | "size" => "font hr",
        "coords" | "href" | "hreflang" | "shape" => "a area",
        "datetime" => "del ins",
        "height" => "img table td th tr",
        "span" => "col colgroup",
        "src" => "img",
        "start" => "ol",
        "type" => "a li ol ul",
        "valign" => "col colgroup tbody td tfoot th thead tr",
        "width" => "col colgroup hr img pre table td th",
        _ => "",
    }
}

fn lists(words: &str, word: &str) -> bool {
    words.split_ascii_whitespace().any(|known| known == word)
}

/// Decides what a text may hold. Every check has the standard [`AllowList`] as its default, so implement only those
/// that differ. Names come in lower case, and values as the browser will read them.
///
/// ```
/// use seam::text::{AllowList, Formatter, Sanitizer};
///
/// struct NoImages;
///
/// impl Sanitizer for NoImages {
///     fn allows_element(&self, element: &str) -> bool {
///         element != "img" && AllowList::new().allows_element(element)
///     }
/// }
///
/// let formatter = Formatter::new().sanitizer(NoImages);
/// assert_eq!(formatter.try_to_html(r#"<img src="/a.png"/>"#).unwrap_err().name(), "img");
/// ```
pub trait Sanitizer: Send + Sync {
    /// The URL of a `[text=>url]`, or of an attribute such as `href`, `src` or `cite`.
    fn allows_url(&self, url: &str) -> bool {
        AllowList::new().allows_url(url)
    }

    /// An element, whatever its attributes.
    fn allows_element(&self, element: &str) -> bool {
        AllowList::new().allows_element(element)
    }

    /// An attribute of an allowed element, whatever its value.
    fn allows_attribute(&self, element: &str, attribute: &str) -> bool {
        AllowList::new().allows_attribute(element, attribute)
    }

    /// The value of an allowed attribute. A URL has passed [`allows_url`](Self::allows_url) already.
    fn allows_value(&self, element: &str, attribute: &str, value: &str) -> bool {
        AllowList::new().allows_value(element, attribute, value)
    }
}

/// The standard sanitiser, whose lists can be extended. What is added is trusted: nothing stops you from allowing
/// `script`.
///
/// ```
/// use seam::text::{AllowList, Formatter};
///
/// let allowed = AllowList::new().elements(["figure", "figcaption"]).attributes("img", ["loading"]).schemes(["geo"]);
/// assert!(Formatter::new().sanitizer(allowed).try_to_html("<figure>[Here=>geo:48.2,16.4]</figure>").is_ok());
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct AllowList {
    schemes: Vec<String>,
    elements: Vec<String>,
    attributes: Vec<(String, String)>,
    properties: Vec<String>,
}

impl AllowList {
    /// The standard lists.
    pub fn new() -> Self {
        Self::default()
    }

    /// Allows URLs with these schemes too.
    pub fn schemes(mut self, schemes: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.schemes.extend(lowered(schemes));
        self
    }

    /// Allows these elements too.
    pub fn elements(mut self, elements: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.elements.extend(lowered(elements));
        self
    }

    /// Allows these attributes too, on one element, or on all for `*`.
    pub fn attributes(mut self, element: &str, attributes: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.attributes.extend(lowered(attributes).map(|attribute| (element.to_ascii_lowercase(), attribute)));
        self
    }

    /// Allows these properties in `style` too, with the same kinds of value as the others.
    pub fn style_properties(mut self, properties: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.properties.extend(lowered(properties));
        self
    }
}

fn lowered(names: impl IntoIterator<Item = impl AsRef<str>>) -> impl Iterator<Item = String> {
    names.into_iter().map(|name| name.as_ref().to_ascii_lowercase())
}

impl Sanitizer for AllowList {
    fn allows_url(&self, url: &str) -> bool {
        let url = url.trim_matches(' ');
        let mut schemes = SCHEMES.iter().copied().chain(self.schemes.iter().map(String::as_str));
        match html::scheme(url) {
            // A browser skips tabs and line ends, which could hide a scheme or a second slash.
            _ if url.contains(char::is_control) => false,
            Some(scheme) => schemes.any(|known| known.eq_ignore_ascii_case(scheme)),
            None => url.starts_with(['/', '#']) && !html::names_host(url),
        }
    }

    fn allows_element(&self, element: &str) -> bool {
        lists(ELEMENTS, element) || self.elements.iter().any(|added| added == element)
    }

    fn allows_attribute(&self, element: &str, attribute: &str) -> bool {
        let added = self.attributes.iter().filter(|(_, added)| added == attribute).map(|(owner, _)| owner.as_str());
        added.chain([owners(attribute)]).any(|owners| owners == ANY || lists(owners, element))
    }

    fn allows_value(&self, _: &str, attribute: &str, value: &str) -> bool {
        attribute != "style" || style::is_plain(value, &self.properties)
    }
}

/// The first URL in an attribute that the sanitiser refuses.
pub(super) fn refused_url<'a>(sanitizer: &dyn Sanitizer, attribute: &str, value: &'a str) -> Option<&'a str> {
    let is_refused = |url: &&str| !sanitizer.allows_url(url);
    match attribute {
        "srcset" => value.split(',').filter_map(|source| source.split_ascii_whitespace().next()).find(is_refused),
        _ => html::holds_url(attribute).then_some(value).filter(is_refused),
    }
}
