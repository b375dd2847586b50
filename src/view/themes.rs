//! Lets each theme choose the layout.
//!
//! Tera's `extends` takes only a literal. So pages extend one reserved template, which extends a
//! theme's layout, and each further layout has its own copy of the compiled templates.

use tera::Tera;

use super::Views;
use crate::container::Contexts;
use crate::diagnostic::{Place, Problem, Problems, Result, Source, suggest};
use crate::i18n::{LIST_THEMES, Languages, NO_THEMES};
use crate::pages::ViewId;

const RESERVED: &str = "_theme.html";
const KEY: &str = "template";

/// Each template that some theme names, with a place where one does.
pub(super) type Layouts = Vec<(String, Place)>;

fn template_named(written: &str) -> String {
    ViewId::new(written.trim()).template()
}

fn extending(layout: &str) -> String {
    format!("{{% extends \"{layout}\" %}}")
}

/// Adds the reserved template if any other extends it. It starts out with the first layout.
pub(super) fn add_reserved(
    languages: &Languages,
    templates: &mut Vec<(String, Source)>,
    problems: &mut Problems,
) -> Layouts {
    let extends = |(_, source): &(String, Source)| {
        let is_extended =
            |at: &usize| source.text()[..*at].trim_end_matches(['"', '\'', '`', ' ']).ends_with("extends");
        source.text().match_indices(RESERVED).map(|(at, _)| at).find(is_extended).map(|at| source.place(at))
    };
    let exists = |name: &str| templates.iter().any(|(known, _)| known == name);
    let Some(used_at) = templates.iter().find_map(extends).filter(|_| !exists(RESERVED)) else { return Vec::new() };
    let (options, mut layouts) = (&languages.options, Layouts::new());
    if options.themes.is_empty() {
        problems.push(Problem::error(NO_THEMES).at(&used_at).with_hint(LIST_THEMES));
    }
    for theme in &options.themes {
        if !languages.theme_always_has(theme, KEY) {
            let problem = Problem::error(format!("the theme `{theme}` names no layout for `{RESERVED}` to stand for"));
            let place = options.themes_at.as_ref().map_or(used_at.clone(), |place| place.seek(theme));
            problems.push(
                problem.at(&place).with_hint(format!("add `{KEY}=_layout.html` to `messages/{theme}.properties`")),
            );
        }
        for entry in languages.bundles.in_theme(theme, KEY) {
            match entry.as_literal().map(template_named) {
                Some(layout) if layouts.iter().any(|(known, _)| *known == layout) => {}
                Some(layout) if exists(&layout) => layouts.push((layout, entry.place.clone())),
                Some(layout) => {
                    let hint = suggest(
                        &layout,
                        templates.iter().map(|(name, _)| name).filter(|name| !name.starts_with("_tags/")),
                    );
                    problems.push(
                        Problem::error(format!("there is no template `{layout}`")).at(&entry.place).with_hint(hint),
                    );
                }
                None => problems.push(Problem::error("a theme's layout cannot be computed").at(&entry.place)),
            }
        }
    }
    let first = layouts.first().map(|(layout, _)| extending(layout));
    templates
        .push((RESERVED.to_owned(), Source::new(format!("<seam>/templates/{RESERVED}"), &first.unwrap_or_default())));
    layouts
}

impl Views {
    pub(super) fn add_layouts(&mut self, layouts: Layouts, problems: &mut Problems) {
        for (layout, place) in layouts.into_iter().skip(1) {
            // So that the check follows each view into this layout too.
            self.outlines.entry(RESERVED.to_owned()).or_default().includes.push((layout.clone(), None));
            let mut tera = self.tera.clone();
            match tera.add_raw_template(RESERVED, &extending(&layout)) {
                Ok(()) => drop(self.themed.insert(layout, tera)),
                Err(_) if problems.has_errors() => {}
                Err(error) => {
                    let why =
                        error.to_string().lines().next().unwrap_or_default().trim_start_matches("error: ").to_owned();
                    problems
                        .push(Problem::error(format!("the pages do not fit the layout `{layout}`: {why}")).at(&place));
                }
            }
        }
    }

    /// The templates as the user's theme has them.
    pub(super) async fn tera_for(&self, contexts: &Contexts) -> Result<&Tera> {
        if self.themed.is_empty() {
            return Ok(&self.tera);
        }
        let layout = Box::pin(self.languages.theme_text(contexts, KEY)).await?;
        Ok(layout.and_then(|layout| self.themed.get(&template_named(&layout))).unwrap_or(&self.tera))
    }
}
