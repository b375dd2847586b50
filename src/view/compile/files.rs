//! What the tags for files need beyond other tags, and what can be known of them at load.

use super::Compiler;
use super::scan::Start;
use crate::config::{ByteSize, Setting};
use crate::el::ast::Node;
use crate::el::{Expression, Role};
use crate::reflect::Name;
use crate::security::captcha;
use crate::state::Accept;
use crate::view::images::Transform;
use crate::view::outline::{Demand, Need};
use crate::view::sites::{Control, Kind, Scoped, Tag};
use crate::view::uploads::DETAILS;

impl<'a> Compiler<'a> {
    /// Gives Seam's name for an attribute the name that it has on the tag which does the work.
    pub(super) fn rename(&mut self, start: &mut Start<'a>, at: usize, seams: &str, ours: &'static str) {
        start.attributes.iter_mut().filter(|written| written.name == seams).for_each(|written| written.name = ours);
        if start.attributes.iter().all(|written| written.name != ours) {
            self.refuse(at, format!("`<s:{}>` needs `{seams}`", start.name), "");
        }
    }

    /// One of the attributes that bind a file's name, type or size.
    pub(super) fn read_detail(&mut self, tag: &mut Tag, name: &'static str, bind: Option<Expression>, at: usize) {
        let Some(bind) = bind else { return };
        if !matches!(bind.node(), Some(Node::Variable(_) | Node::Member { .. } | Node::Index { .. })) {
            let hint = format!("write it as in `{name}=\"#{{document.{name}}}\"`");
            return self.refuse(at, format!("`{name}` must name a variable or a property"), hint);
        }
        self.note_expression(&bind, Role::Binding);
        tag.details.push((name, bind));
    }

    /// Call it once the tag has all its attributes.
    pub(super) fn finish_file_tag(&mut self, tag: &mut Tag, at: usize) {
        self.note_demands(tag);
        if tag.kind == Kind::Transform && !self.may_be_in_image() {
            self.outline.loose_transforms.push(tag.place.clone());
        }
        match tag.kind {
            Kind::Input(_) => self.finish_input(tag, at),
            Kind::Transform if !tag.has("with") => self.check_transform(tag, at),
            Kind::GraphicImage => {
                let written = tag.subject.as_ref().and_then(|value| value.expression.as_literal());
                let written = written.filter(|path| *path != captcha::path(self.surroundings.container));
                let path = written.filter(|path| !path.is_empty() && !path.contains(':'));
                let name = path.map(|path| path.trim_start_matches('/').trim_start_matches("static/").to_owned());
                self.outline.assets.extend(name.map(|name| (name, tag.place.clone())));
            }
            Kind::Resource => {
                let is_known = |word: &String| ["inline", "attachment"].contains(&&*word.trim().to_lowercase());
                if let Some(word) = tag.fixed("disposition").filter(|word| !is_known(word)) {
                    self.refuse(at, format!("`disposition` cannot be `{word}`"), "write `inline` or `attachment`");
                }
            }
            _ => {}
        }
    }

    fn note_demands(&mut self, tag: &Tag) {
        let is_text = |control| match control {
            Control::Fitting => tag.fixed("type").is_some_and(|written| written != "file"),
            other => matches!(other, Control::Text | Control::Password | Control::Hidden | Control::Textarea),
        };
        let is_for_files = tag.fixed("type").is_some_and(|written| written == "file")
            || DETAILS.iter().chain(&["accept", "maxSize"]).any(|name| tag.has(name));
        let need = match tag.kind {
            Kind::Input(control) if control == Control::File || is_for_files => Some(Need::Files),
            Kind::Input(control) if is_text(control) && tag.converter.is_none() => Some(Need::Typed),
            Kind::Resource | Kind::GraphicImage => Some(Need::Content),
            Kind::Submit | Kind::Link | Kind::Button if self.is_update(tag) => Some(Need::Update),
            _ => None,
        };
        let own = tag.subject.as_ref().map(|subject| &subject.expression).zip(need);
        for (expression, need) in tag.details.iter().map(|(name, bind)| (bind, Need::Detail(name))).chain(own) {
            let (expression, within, place) = (expression.clone(), self.within(), tag.place.clone());
            self.outline.demands.push(Demand { expression, need, within, place });
        }
        let size = tag.fixed("maxSize").filter(|_| matches!(tag.kind, Kind::Input(_)));
        let size = size.and_then(|size| ByteSize::from_setting(&size));
        self.outline.upload_sizes.extend(size.map(|ByteSize(size)| (size, tag.place.clone())));
    }

    /// Whether a command is sure to be sent by the page's script.
    fn is_update(&self, tag: &Tag) -> bool {
        let mut around = self.open.iter().filter_map(|open| self.sites.tags.get(open.tag?));
        let form = around.rfind(|outer| outer.kind == Kind::Form).filter(|_| tag.kind == Kind::Submit);
        let decider = if tag.has("update") { Some(tag) } else { form };
        decider.and_then(|decider| decider.fixed("update")).is_some_and(|ids| !ids.trim().is_empty())
    }

    /// A component or a tag of the application's may put an image around its body.
    fn may_be_in_image(&self) -> bool {
        self.open.iter().any(|open| match (open.is_tag, Name::new(open.name).to_string()) {
            (true, name) => name == "graphicImage" || (super::catalogue::find(&name).is_none() && name != "fragment"),
            (false, _) => !matches!(open.name, "if" | "for" | "block"),
        })
    }

    fn check_transform(&mut self, tag: &Tag, at: usize) {
        if !cfg!(feature = "images") {
            let hint = "add `features = [\"images\"]` to `seam-framework` in Cargo.toml";
            return self.refuse(at, format!("`<s:{}>` needs the feature `images`", tag.name), hint);
        }
        // A value that is computed counts as a good one until the page renders.
        let stand_in = |name: &str| if name == "contentType" { "image/png" } else { "1" }.to_owned();
        let text = |name: &str| tag.has(name).then(|| tag.fixed(name).unwrap_or_else(|| stand_in(name)));
        let is_undecided = tag.has("maintainRatio") && tag.fixed("maintainRatio").is_none();
        if let Some(what) = Transform::read(&tag.name, text).err().filter(|_| !is_undecided) {
            self.refuse(at, format!("`<s:{}>` {what}", tag.name), "");
        }
    }

    fn finish_input(&mut self, tag: &mut Tag, at: usize) {
        if let Some(Err(entry)) = tag.fixed("accept").map(|accept| Accept::parse(&accept)) {
            let hint = "list media types and extensions, as in `accept=\"image/*, application/pdf, .csv\"`";
            self.refuse(at, format!("`accept` cannot have `{entry}`"), hint);
        }
        if let Some(size) = tag.fixed("maxSize").filter(|size| ByteSize::from_setting(size).is_none()) {
            self.refuse(at, format!("`maxSize` cannot be `{size}`"), format!("write {}", ByteSize::expected()));
        }
        // The token must carry the rows that the details name, too.
        let Some(subject) = &mut tag.subject else { return };
        for variable in tag.details.iter().flat_map(|(_, bind)| Scoped::new(bind.clone()).variables) {
            if !subject.variables.contains(&variable) {
                subject.variables.push(variable);
            }
        }
    }
}
