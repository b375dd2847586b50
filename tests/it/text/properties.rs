//! Whatever the input, a browser's parser reads the output just as it was written, and finds nothing unsafe in it.

use fastrand::Rng;
use scraper::{ElementRef, Html, Node, Selector};
use seam::text::{clean_html, to_html, try_to_html};

use super::html::{ATTRIBUTES, ELEMENTS};

/// A letter that no markup has, to see that no text is lost.
const WORD: &str = "ж";
const PIECES: &[&str] = &[
    WORD,
    WORD,
    WORD,
    " ",
    "\n",
    "\n",
    "\n\n",
    "\r",
    "\0",
    "*",
    "_",
    "~",
    "^",
    "|",
    "`",
    "\"",
    "\"",
    "'",
    "\\",
    "+",
    "\n+",
    "\n#",
    "\n=",
    "\n\"",
    "\"\n",
    "[",
    "]",
    "=>",
    "[=>/a]",
    "[=>",
    "<",
    ">",
    "</",
    "/>",
    "&",
    "&lt;",
    "<!--",
    "-->",
    "<![CDATA[",
    "🙂",
    " title=\"",
    "javascript:",
    "<a href=\"",
];
/// Those that a browser closes, moves or reopens by itself come often.
const TAGS: &str = "a a b b i font p p div h1 h2 pre ul ol li li dl dd dt table table tbody tr tr td td th caption \
    colgroup col br hr img blockquote legend map area script style svg math textarea select title form plaintext";
const VALUES: &[&str] = &[
    " href=\"/a\"",
    " href=\"https://a.example\"",
    " href=\" jAva\tscript:go()\"",
    " href=\"&#106;avascript:go()\"",
    " href=\"/&#9;/a.example\"",
    " src=\"data:a\"",
    " src=\"/\\a.example\"",
    " cite=\"#a\"",
    " title=\"</b>&quot; onclick=&quot;\"",
    " onclick=\"go()\"",
    " onerror=go()",
    " id=\"a\"",
    " style=\"color:red\"",
    " style=\"color:red;position:fixed\"",
    " style=\"background:url(/a)\"",
];

fn pick<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}

/// `noise` is how many in a hundred parts are loose pieces or lone tags. The others are elements with both tags.
fn compose(random: &mut Rng, noise: u32, depth: usize, text: &mut String) {
    let tags: Vec<_> = TAGS.split_whitespace().collect();
    for _ in 0..random.usize(1..=if depth == 0 { 14 } else { 3 }) {
        let (tag, value) = (pick(random, &tags), if random.u32(..5) == 0 { pick(random, VALUES) } else { "" });
        let (opening, closing) = match random.u32(..12) {
            _ if random.u32(..100) < noise || depth == 5 => {
                let lone = [format!("<{tag}{value}>"), format!("</{tag}>"), format!("<{tag}{value}/>")];
                text.push_str(lone.get(random.usize(..12)).map_or(pick(random, PIECES), String::as_str));
                continue;
            }
            0..=2 => {
                text.push_str(WORD);
                continue;
            }
            3 => {
                let marker = pick(random, &["*", "_", "~", "^", "\""]);
                (marker.to_owned(), marker.to_owned())
            }
            4 => (pick(random, &["\n=", "\n#", "\n\n+", "\n\n"]).to_owned(), "\n".to_owned()),
            5 => (format!("<table><tr><{tag}>"), format!("</{tag}></tr></table>")),
            6 if random.bool() => ("<table><tr><td>".to_owned(), "</td></tr></table>".to_owned()),
            6 => ("<ul><li>".to_owned(), "</li></ul>".to_owned()),
            _ => (format!("<{tag}{value}>"), format!("</{tag}>")),
        };
        text.push_str(&opening);
        compose(random, noise, depth + 1, text);
        text.push_str(&closing);
    }
}

fn texts(seed: u64, count: usize) -> impl Iterator<Item = String> {
    let mut random = Rng::with_seed(seed);
    (0..count).map(move |index| {
        let mut text = String::new();
        compose(&mut random, [0, 30, 60, 100][index % 4], if index % 3 == 0 { 0 } else { 2 }, &mut text);
        text
    })
}

/// A browser adds these to a table that leaves them out.
fn is_implied(name: &str) -> bool {
    matches!(name, "tbody" | "colgroup")
}

/// The tags and text in the order written. It relies on `<` and `>` being escaped everywhere else.
fn as_written(html: &str) -> String {
    let mut parts = html.split('<');
    let mut outline = parts.next().unwrap().to_owned();
    for part in parts {
        let (tag, text) = part.split_once('>').unwrap();
        let name = tag.split(' ').next().unwrap().trim_end_matches('/');
        if !is_implied(name.trim_start_matches('/')) {
            outline += &if tag.ends_with('/') { format!("<{name}></{name}>") } else { format!("<{name}>") };
        }
        outline += text;
    }
    outline.replace('\n', "")
}

fn as_parsed(parent: ElementRef<'_>) -> String {
    let outlines = parent.children().map(|child| match (child.value(), ElementRef::wrap(child)) {
        (Node::Text(text), _) => seam::text::escape(text).replace('\n', ""),
        (Node::Element(tag), Some(element)) if is_implied(tag.name()) => as_parsed(element),
        (Node::Element(tag), Some(element)) => format!("<{0}>{1}</{0}>", tag.name(), as_parsed(element)),
        (other, _) => format!("{other:?}"),
    });
    outlines.collect()
}

/// Parses the HTML inside a page's own elements, and gives the outline of what ends up in the innermost.
fn judge(html: &str, source: &str) -> String {
    let page = Html::parse_document(&format!("<!doctype html><ul><li><div id=box>{html}</div></li></ul><hr id=end>"));
    let find = |css: &str| page.select(&Selector::parse(css).unwrap()).next();
    assert!(find("body > ul:first-child + #end:last-child").is_some(), "{source:?} leaks: {html}");
    let inside = find("body > ul > li:only-child > #box:only-child").unwrap_or_else(|| panic!("{source:?}: {html}"));
    for element in inside.descendent_elements().skip(1).map(|element| element.value()) {
        assert!(ELEMENTS.split_whitespace().any(|name| name == element.name()), "{source:?} gives {html}");
        for (name, value) in element.attrs() {
            let is_safe = match name {
                "href" | "src" | "cite" => is_safe_url(value),
                "style" => value == "color:red",
                "rel" => value == "nofollow ugc noopener",
                _ => ATTRIBUTES.split_whitespace().any(|known| known == name),
            };
            assert!(is_safe, "{source:?} gives {name}={value:?}");
        }
        let is_absolute = element.name() == "a" && element.attr("href").is_some_and(|url| url.starts_with("https:"));
        assert!(!is_absolute || element.attr("rel").is_some(), "{source:?} gives {html}");
    }
    as_parsed(inside)
}

fn is_safe_url(url: &str) -> bool {
    let url = url.trim_matches(|c| c <= ' ').replace(['\t', '\n', '\r'], "").replace('\\', "/");
    url.starts_with("https://") || (url.starts_with(['/', '#']) && !url.starts_with("//"))
}

#[test]
fn any_text_gives_safe_html_that_a_browser_does_not_repair() {
    let mut sound = 0;
    for source in texts(1, 1200) {
        let html = to_html(&source);
        let outline = judge(&html, &source);
        assert_eq!(outline, as_written(&html), "for {source:?}");
        assert!(html.matches(WORD).count() >= source.matches(WORD).count(), "{source:?} loses text: {html}");
        match try_to_html(&source) {
            Ok(strict) => {
                assert_eq!(strict, html);
                sound += 1;
            }
            Err(error) => assert!(source.split(['\n', '\r']).count() >= error.line() && !error.excerpt().is_empty()),
        }
    }
    assert!((60..1140).contains(&sound), "{sound} of the texts are sound, so one kind is hardly tried");
}

#[test]
fn a_text_with_every_special_character_escaped_shows_as_typed() {
    for source in texts(2, 200) {
        let source = source.replace(['\n', '\r', '\0', ' '], WORD);
        let escapes = |c: char| "*_~^|+=#[]<>\"&`\\".contains(c).then_some('\\');
        let html = try_to_html(&source.chars().flat_map(|c| escapes(c).into_iter().chain([c])).collect::<String>());
        assert_eq!(judge(&html.unwrap(), &source), format!("<p>{}</p>", seam::text::escape(&source)));
    }
}

#[test]
fn any_html_is_safe_once_cleaned() {
    for source in texts(3, 300) {
        judge(&clean_html(&source), &source);
    }
}
