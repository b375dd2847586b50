//! What a browser makes of HTML, as far as is needed to write some that it will not repair.
//!
//! The lists here go beyond what is allowed by default, because a sanitiser can allow more.

/// What a link that may leave the site is marked with.
pub(super) const REL: &str = "nofollow ugc noopener";

/// Plain text as HTML, fit for an element's content or a value in double quotes.
pub fn escape(text: &str) -> String {
    let mut html = String::with_capacity(text.len());
    push_escaped(&mut html, text);
    html
}

pub(super) fn push_escaped(html: &mut String, text: &str) {
    for c in text.chars() {
        match c {
            '&' => html.push_str("&amp;"),
            '<' => html.push_str("&lt;"),
            '>' => html.push_str("&gt;"),
            '"' => html.push_str("&quot;"),
            other => html.push(other),
        }
    }
}

/// A start tag up to its `>`.
pub(super) fn start_tag(element: &str, mut attributes: Vec<(String, String)>) -> String {
    if attributes.iter().any(|(name, value)| name == "href" && is_absolute(value)) {
        match attributes.iter_mut().find(|(name, _)| name == "rel") {
            Some((_, own)) if own.contains(REL) => {}
            Some((_, own)) => own.extend([" ", REL]),
            None => attributes.push(("rel".to_owned(), REL.to_owned())),
        }
    }
    let mut tag = format!("<{element}");
    attributes.iter().for_each(|(name, value)| tag.extend([" ", name, "=\"", &escape(value), "\""]));
    tag
}

/// Reads numeric references and the names that escaping needs. Any other stays as written, and is escaped again on
/// output, so a browser sees exactly the value that was checked.
pub(crate) fn unescape(value: &str) -> String {
    let mut parts = value.split('&');
    let mut text = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        match part.split_once(';').and_then(|(name, rest)| Some((character(name)?, rest))) {
            Some((c, rest)) => text.extend(std::iter::once(c).chain(rest.chars())),
            None => text.extend(["&", part]),
        }
    }
    text
}

fn character(name: &str) -> Option<char> {
    let Some(number) = name.strip_prefix('#') else {
        let named = [("amp", '&'), ("lt", '<'), ("gt", '>'), ("quot", '"'), ("apos", '\''), ("nbsp", '\u{a0}')];
        return named.iter().find(|(known, _)| *known == name).map(|(_, c)| *c);
    };
    let code = number.strip_prefix(['x', 'X']).map_or_else(|| number.parse(), |hex| u32::from_str_radix(hex, 16));
    char::from_u32(code.ok()?).filter(|c| !matches!(c, '\0' | '\r'))
}

pub(super) fn is_scheme_character(c: char) -> bool {
    c.is_ascii_alphanumeric() || matches!(c, '+' | '-' | '.')
}

pub(super) fn scheme(url: &str) -> Option<&str> {
    let (scheme, _) = url.split_once(':')?;
    (scheme.starts_with(|c: char| c.is_ascii_alphabetic()) && scheme.chars().all(is_scheme_character)).then_some(scheme)
}

/// A browser reads a backslash as a slash.
pub(super) fn names_host(url: &str) -> bool {
    matches!(url.as_bytes(), [b'/' | b'\\', b'/' | b'\\', ..])
}

pub(super) fn is_absolute(url: &str) -> bool {
    let url = url.trim_matches(' ');
    scheme(url).is_some() || names_host(url)
}

pub(super) fn holds_url(attribute: &str) -> bool {
    matches!(
        attribute,
        "href" | "src" | "cite" | "action" | "background" | "data" | "formaction" | "longdesc" | "poster" | "usemap"
    )
}

pub(super) fn is_void(element: &str) -> bool {
    matches!(element, "area" | "br" | "col" | "embed" | "hr" | "img" | "input" | "source" | "track" | "wbr")
}

/// What decides where an element can stand.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Role {
    #[default]
    Inline,
    Link,
    Block,
    Paragraph,
    Heading,
    List,
    Item,
    Definitions,
    Definition,
    Table,
    Caption,
    Columns,
    Column,
    Rows,
    Row,
    Cell,
}

impl Role {
    pub fn of(element: &str) -> Self {
        match element {
            "a" => Self::Link,
            "p" => Self::Paragraph,
            "h1" | "h2" | "h3" | "h4" | "h5" | "h6" => Self::Heading,
            "dir" | "menu" | "ol" | "ul" => Self::List,
            "li" => Self::Item,
            "dl" => Self::Definitions,
            "dd" | "dt" => Self::Definition,
            "table" => Self::Table,
            "caption" => Self::Caption,
            "colgroup" => Self::Columns,
            "col" => Self::Column,
            "tbody" | "tfoot" | "thead" => Self::Rows,
            "tr" => Self::Row,
            "td" | "th" => Self::Cell,
            "address" | "article" | "aside" | "blockquote" | "center" | "details" | "dialog" | "div" | "fieldset"
            | "figcaption" | "figure" | "footer" | "form" | "header" | "hgroup" | "hr" | "legend" | "main" | "nav"
            | "pre" | "search" | "section" | "summary" => Self::Block,
            _ => Self::Inline,
        }
    }

    /// Whether it ends a paragraph.
    pub fn is_block(self) -> bool {
        !matches!(self, Self::Inline | Self::Link)
    }

    /// The only parents that it can have. Most can have any, and list none.
    pub fn parents(self) -> &'static [Self] {
        match self {
            Self::Item => &[Self::List],
            Self::Definition => &[Self::Definitions],
            Self::Caption | Self::Columns | Self::Rows => &[Self::Table],
            Self::Column => &[Self::Table, Self::Columns],
            Self::Row => &[Self::Table, Self::Rows],
            Self::Cell => &[Self::Row],
            _ => &[],
        }
    }

    /// Whether it holds only other parts of a table.
    pub fn is_grid(self) -> bool {
        matches!(self, Self::Table | Self::Columns | Self::Rows | Self::Row)
    }
}

/// What encloses a piece of HTML.
#[derive(Clone, Copy, Default)]
pub(super) struct Around {
    pub depth: usize,
    pub parent: Role,
    pub in_paragraph: bool,
    pub in_heading: bool,
    pub in_link: bool,
}

impl Around {
    /// Whether a browser would leave such an element here, and close no other for it.
    pub fn admits(self, role: Role) -> bool {
        let is_barred = match role {
            Role::Link => self.in_link,
            Role::Heading if self.in_heading => true,
            _ => self.in_paragraph && role.is_block(),
        };
        !is_barred && (role.parents().is_empty() || role.parents().contains(&self.parent))
    }

    pub fn inside(self, role: Role) -> Self {
        Self {
            depth: self.depth + 1,
            parent: role,
            in_paragraph: self.in_paragraph || role == Role::Paragraph,
            in_heading: self.in_heading || role == Role::Heading,
            in_link: self.in_link || role == Role::Link,
        }
    }
}
