//! A file input, with the files that it holds.

use std::rc::Rc;
use std::sync::Arc;

use tera::Value;

use super::model::Model;
use crate::config::{ByteSize, Setting};
use crate::conversation::Stamp;
use crate::diagnostic::Result;
use crate::el::Locals;
use crate::i18n::Message;
use crate::pages::Navigator;
use crate::state::{Accept, File, digest};
use crate::view::html::Markup;
use crate::view::render::call::Ended;
use crate::view::render::labels::Seen;
use crate::view::render::pulls::{Key, Site};
use crate::view::render::record;
use crate::view::render::variables::row_identity;
use crate::view::render::{Render, Step};
use crate::view::sites::{Control, Kind, Sites};
use crate::view::token::Field;
use crate::view::uploads::{Holder, Offer, Pending, Shown, UploadLimit, lasting_scope, size_text, too_large};

struct Listing {
    /// Each with its size in words, and the label of its checkbox.
    shown: Vec<(Shown, String, String)>,
    /// Those that the next request would not find in the model.
    held: Vec<File>,
}

impl Listing {
    async fn read(
        navigator: Navigator,
        (sites, tag): (Arc<Sites>, usize),
        locals: Locals,
        name: String,
        holder: Holder,
    ) -> Result<Self> {
        let (contexts, tag) = (&navigator.contexts, &sites.tags[tag]);
        let (evaluator, mut listing) = (contexts.evaluator(&locals), Self { shown: Vec::new(), held: Vec::new() });
        let Some(bind) = tag.subject.as_ref().map(|bind| &bind.expression) else { return Ok(listing) };
        let mut shown = Shown::in_model(evaluator, bind, tag.detail("fileName"), holder).await?;
        let pending = contexts.locals().find::<Pending>().filter(|_| navigator.view() == navigator.asked().view);
        let waiting = pending.map(|pending| pending.get(&name)).unwrap_or_default();
        listing.held = waiting.files();
        if waiting.is_bound {
            let is_there = |file: &File| shown.iter().any(|each| each.file.as_ref().is_none_or(|own| own == file));
            let lasts = evaluator.target(bind).await.is_ok_and(|target| lasting_scope(contexts, &target).is_some());
            listing.held.retain(|file| !lasts && is_there(file));
        }
        // What is held replaces a single file, and joins several.
        let is_held =
            |each: &Shown| listing.held.iter().any(|held| holder != Holder::Many || each.file.as_ref() == Some(held));
        shown.retain(|each| !is_held(each));
        shown.extend(listing.held.iter().map(Shown::of));
        for mut each in shown {
            if each.name.is_empty() {
                each.name = Message::key("seam.upload.unnamed").resolve(contexts).await;
            }
            let remove = Message::key("seam.upload.remove").arg(each.name.as_str()).resolve(contexts).await;
            let size = size_text(contexts, each.size).await;
            listing.shown.push((each, size, remove));
        }
        Ok(listing)
    }
}

impl Render {
    /// Stores a file that only this page will name.
    pub(in crate::view::render) fn keep_loose(&self, file: &File) {
        let conversation = &self.navigator.conversation;
        let record = conversation.stamp().as_ref().map(Stamp::record);
        self.session.keep_loose(file, record.as_deref(), conversation.idle_time());
    }

    /// The size beyond which the page's script refuses a file, and the words that it does so in.
    fn size_limit(&self, ended: &Ended<'_>, own: Option<u64>, label: &str) -> Step<(u64, Rc<String>)> {
        let contexts = &self.navigator.contexts;
        let of_request = match contexts.locals().find::<UploadLimit>() {
            Some(limit) => limit.0,
            None => {
                contexts.container().config.get::<ByteSize>("limits.upload").ok().flatten().unwrap_or_default().0 as u64
            }
        };
        let largest = own.map_or(of_request, |own| own.min(of_request));
        let text = self.pulls.pull(Key::At(Site::Tag(ended.call.index), format!("limit {largest} {label}")), || {
            let (contexts, label) = (contexts.clone(), label.to_owned());
            async move {
                let name = Message::key("seam.upload.unnamed").resolve(&contexts).await;
                Ok(too_large(&contexts, &label, &name, largest).await.resolve(&contexts).await)
            }
        })?;
        Ok((largest, text))
    }

    pub(super) fn file_input(&self, ended: &Ended<'_>, model: &Model, has_choices: bool) -> Step<Value> {
        let (tag, multiple) = (ended.tag, ended.is("multiple"));
        let holder = match Holder::of(model.ty, multiple).filter(|_| tag.subject.is_some()) {
            None => return Err(ended.mistake("must bind a `File`, a `Vec<File>` or a `Vec<u8>`")),
            Some(_) if has_choices => return Err(ended.mistake("binds a file, so for options use `<s:select>`")),
            Some(Holder::One | Holder::Bytes) if multiple => {
                return Err(ended.mistake("takes several files, so it must bind a `Vec<File>`"));
            }
            Some(holder) => holder,
        };
        let accept = ended.text("accept").unwrap_or_default();
        Accept::parse(&accept).map_err(|entry| ended.mistake(format_args!("cannot accept `{entry}`")))?;
        let wrong_size = || ended.mistake(format_args!("needs {} in `maxSize`", ByteSize::expected()));
        let largest = ended.text("maxSize").map(|size| ByteSize::from_setting(&size).ok_or_else(wrong_size));
        let largest = largest.transpose()?.map(|ByteSize(size)| size as u64);

        let scope = self.scope(tag.subject.as_ref(), ended.state);
        let locals = scope.references()?;
        let row = if locals.is_empty() { String::new() } else { digest(&row_identity(&locals)?, 4) };
        let (name, id) = self.names(ended, &row)?;
        let key = Key::At(Site::Tag(ended.call.index), format!("files {}", scope.identity()));
        let listing = self.pulls.pull(key, || {
            let tag = (self.sites.clone(), ended.call.index);
            Listing::read(self.navigator.clone(), tag, scope.locals, name.clone(), holder)
        })?;
        let label = self.caption(ended, model, &name)?;
        let (limit, excess) = self.size_limit(ended, largest, &label)?;
        let validates = ended.flag("validate").unwrap_or(true);
        let required = ended.flag("required").unwrap_or(validates && model.is_required() && !model.is_legacy);
        let required = required || !model.ty.has_empty_form();
        let is_open = !(ended.is("disabled") || ended.is("readonly") || model.is_read_only);

        let mut markup = Markup::default();
        listing.held.iter().filter(|_| is_open).for_each(|file| self.keep_loose(file));
        let held = listing.held.iter().map(File::note).collect();
        let field = Field {
            tag: tag.fingerprint.clone(),
            name: name.clone(),
            label: label.clone(),
            locals,
            required,
            unchecked: !validates,
            is_list: holder == Holder::Many,
            is_live: is_open && self.mark_input(ended, &mut markup),
            upload: Some(Offer { accept: accept.clone(), largest, held }),
            ..Field::default()
        };
        let is_form = |kind| kind == Kind::Form;
        self.tell(ended, "a `<s:form>`", is_form, |form| form.token.fields.extend(is_open.then_some(field)))?;
        let seen = self.note_input(Seen {
            tag: ended.call.index,
            id,
            name,
            label,
            required,
            control: Control::File,
            is_group: false,
            is_labelled: false,
            notices: Vec::new(),
        });

        markup.text("name", &seen.name).text("id", &seen.id).flag("multiple", holder == Holder::Many);
        markup.flag("disabled", !is_open).flag("required", required && is_open && listing.shown.is_empty());
        if !accept.is_empty() {
            markup.text("accept", &accept);
        }
        markup.text("data-seam-max-size", &limit.to_string()).text("data-seam-too-large", &excess);
        seen.describe_errors(ended, &mut markup);
        let is_labelled = self.pass.borrow().open.iter().any(|call| matches!(call.kind, Kind::Decorate | Kind::Label));
        if !is_labelled && !tag.has("aria-label") {
            markup.value("aria-label", ended.get("label").unwrap_or(&Value::none()));
        }
        ended.pass_on(&mut markup, &["aria-describedby"]);

        let marked = self.typed.get(&seen.name);
        let can_remove = is_open && (holder == Holder::Many || !required);
        let describe = |(file, size, remove): &(Shown, String, String)| {
            record([
                ("name", file.name.as_str().into()),
                ("size", size.as_str().into()),
                ("mark", file.mark.as_str().into()),
                ("remove", Some(remove.as_str()).filter(|_| can_remove).into()),
                ("checked", marked.is_some_and(|marks| marks.contains(&file.mark)).into()),
            ])
        };
        let body = if ended.has_body() { ended.body.clone() } else { Value::safe_string("") };
        let entries = [
            ("type", "file".into()),
            ("name", seen.name.as_str().into()),
            ("files", listing.shown.iter().map(describe).collect::<Vec<_>>().into()),
            ("is_group", false.into()),
            ("invalid", seen.is_invalid().into()),
            ("body", body),
        ];
        Ok(ended.describe(&markup, entries))
    }
}
