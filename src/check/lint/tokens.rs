//! Finds `@name@` and `${name}`, which a Java build replaced before Seam saw the file.

use std::collections::HashSet;
use std::sync::LazyLock;

use regex::Regex;

use super::leniency;
use super::walk::{self, File};
use crate::config::{Config, Layers, read_properties};
use crate::diagnostic::{Place, Problem, Problems, Source};
use crate::xml::{Attribute, Element};

const SETTINGS: &str = "components.properties";
/// The attributes of `components.xml` that cannot come from a setting.
const FIXED: [&str; 8] = ["class", "execute", "method", "name", "precedence", "scope", "type", "startupDepends"];

/// The first token in `text`.
pub(super) fn find(text: &str) -> Option<&str> {
    static TOKEN: LazyLock<Option<Regex>> =
        LazyLock::new(|| Regex::new(r"@[\w.-]+(:[^@\s]*)?@|\$\{[\w.-]+(:[^{}]*)?\}").ok());
    let regex = text.contains(['@', '$']).then(|| TOKEN.as_ref())??;
    Some(regex.find(text)?.as_str())
}

/// The `components.properties` that is nearest to `file`, less the values that are tokens themselves.
pub(super) fn settings(file: &File, others: &[File]) -> Config {
    let folder = file.path.parent().unwrap_or(&file.path);
    let above = folder.parent().filter(|_| walk::is_meta_folder(folder));
    let folders = [folder.to_owned(), folder.join("classes")].into_iter().chain(above.map(ToOwned::to_owned));
    let near = folders.flat_map(|folder| walk::list(&folder).unwrap_or_default());
    let mut paths = near.chain(others.iter().map(|other| other.path.clone()));
    let bytes = paths.find(|path| walk::lower_name(path) == SETTINGS && path.is_file()).map(|path| walk::read(&path));
    let source = Source::decode(SETTINGS, &bytes.and_then(Result::ok).unwrap_or_default());
    let settled = read_properties(&source).into_iter().flatten().filter(|property| find(&property.value).is_none());
    // Its own mistakes are reported when it is checked itself.
    Layers::default().defaults(SETTINGS, settled.map(|each| (each.key, each.value))).build(&mut Problems::default())
}

/// Warns of each token that stays as it is, and passes on what `loaded` says of all other values.
/// Without `settings`, the file is of a kind in which nothing is replaced.
pub(super) fn report(root: &Element, settings: Option<&Config>, loaded: &Problems, found: &mut Problems) {
    let offsets = |is_wanted: fn(&Problem) -> bool| -> HashSet<_> {
        loaded.iter().filter(|problem| is_wanted(problem)).filter_map(Problem::place).map(Place::offset).collect()
    };
    let (ignored, refused) = (offsets(says_ignored), offsets(|problem| !problem.is_warning()));
    let mut unresolved = HashSet::new();
    let mut check = |text: &str, place: &Place, settings: Option<&Config>, is_ignored: bool| {
        // One warning is enough for an ignored part, unless its token would stop start-up all the same.
        let matters = !is_ignored || refused.contains(&place.offset());
        if let Some(problem) = problem(text.trim(), settings).filter(|_| matters) {
            unresolved.insert(place.offset());
            found.push(problem.at(place));
        }
    };
    let mut waiting = vec![(root, false)];
    while let Some((element, is_inside_ignored)) = waiting.pop() {
        let is_ignored = is_inside_ignored || ignored.contains(&element.place.offset());
        check(&element.text, &element.text_place, settings, is_ignored);
        for Attribute { name, value, place, value_place } in &element.attributes {
            let is_fixed = FIXED.contains(&name.as_str()) || element.name == "factory";
            let is_ignored = is_ignored || [place, value_place].iter().any(|at| ignored.contains(&at.offset()));
            check(value, value_place, settings.filter(|_| !is_fixed), is_ignored);
        }
        waiting.extend(element.children.iter().map(|child| (child, is_ignored)));
    }
    let is_about_a_token = |problem: &Problem| problem.place().is_some_and(|at| unresolved.contains(&at.offset()));
    loaded.iter().filter(|problem| !is_about_a_token(problem)).for_each(|each| found.push(leniency::soften(each)));
}

/// Whether it is about a part that is Java-only or not supported yet.
fn says_ignored(problem: &Problem) -> bool {
    problem.is_warning() && problem.what().ends_with("and is ignored")
}

fn problem(text: &str, settings: Option<&Config>) -> Option<Problem> {
    let token = find(text)?;
    let Some(settings) = settings.filter(|_| token == text) else {
        let hint =
            "write the value itself, or `#{…}` for an expression; only a whole property of a component is replaced";
        return Some(Problem::warning(format!("the build token `{token}` is not replaced here")).with_hint(hint));
    };
    let key = token.trim_matches(['@', '$', '{', '}']);
    let has_value = key.contains(':') || matches!(settings.get::<String>(key), Ok(Some(_)));
    let hint = format!("set `{key}` in {SETTINGS}, or write `@{key}:a default@`");
    (!has_value).then(|| Problem::warning(format!("the build token `{token}` has no value")).with_hint(hint))
}
