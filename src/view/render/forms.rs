//! Forms, their submit buttons and their hidden fields.

use std::collections::{HashMap, HashSet};

use tera::Value;

use super::call::Ended;
use super::pulls::{Key, Site};
use super::{Render, Step};
use crate::i18n::Message;
use crate::pages::PROPAGATION;
use crate::state::File;
use crate::view::html::{Markup, escape, hidden_field};
use crate::view::paging::PAGE;
use crate::view::sites::{Kind, Tag};
use crate::view::spent;
use crate::view::token::{ACTION, Command, TOKEN, Token, seal_page};

const MULTIPART: &str = "multipart/form-data";

/// Whether it is an input that has this name, or one in `file` that computes its name.
fn may_answer_to(tag: &Tag, wanted: &str, file: &str) -> bool {
    let fits = |name: &str| tag.fixed(name).map_or(tag.has(name) && tag.place.file() == file, |own| own == wanted);
    matches!(tag.kind, Kind::Input(_)) && (tag.binds(wanted) || fits("id") || fits("name"))
}

impl Render {
    pub(super) fn form(&self, mut ended: Ended<'_>) -> Step<Value> {
        if self.is_in_form() {
            return Err(ended.mistake("cannot be inside another form"));
        }
        let mut token = std::mem::take(&mut ended.call.gathered.token);
        self.name_compared_fields(&ended, &mut token)?;
        token.tables.extend(self.open_tables());
        // A form that is no part of any table, such as a search, sends them back to their first pages.
        let keeps_pages = ended.call.gathered.has_table || self.is_in_table();
        let parameters = self.table_parameters();
        let pages = parameters.iter().filter(|(name, _)| !keeps_pages && name.ends_with(PAGE));
        let action = self.url_here(pages.map(|(name, _)| (name.clone(), None)).collect())?;
        // Enter presses a form's first submit button, seen or not.
        let default = token.default.map(|index| {
            let Command { immediate, draft, .. } = token.commands[index];
            let skips_checks = if immediate || draft { " formnovalidate" } else { "" };
            format!("<button type=\"submit\" name=\"{ACTION}\" value=\"{index}\" tabindex=\"-1\" hidden{skips_checks}></button>")
        });
        let default = default.or_else(|| {
            let inert = "<button type=\"submit\" hidden disabled></button>";
            ended.call.gathered.has_disabled_default.then(|| inert.to_owned())
        });
        let has_files = token.fields.iter().any(|field| field.upload.is_some());
        if has_files && ended.text("enctype").is_some_and(|written| !written.eq_ignore_ascii_case(MULTIPART)) {
            return Err(ended.mistake("has a file input, so it cannot have another `enctype`"));
        }
        let hidden = default.unwrap_or_default() + &self.token_field(token)?;
        let mut markup = Markup::default();
        ended.pass_on(markup.text("method", "post").text("action", &action), &[]);
        if has_files && ended.get("enctype").is_none() {
            markup.text("enctype", MULTIPART);
        }
        self.mark_update(&ended, &mut markup);
        Ok(ended.describe(&markup, [("hidden", Value::safe_string(&hidden))]))
    }

    fn is_in_form(&self) -> bool {
        self.pass.borrow().open.iter().any(|call| call.kind == Kind::Form)
    }

    /// A comparison names its field as a developer would, and must carry the name that is posted.
    fn name_compared_fields(&self, ended: &Ended<'_>, token: &mut Token) -> Step<()> {
        if token.fields.iter().all(|field| field.comparisons.is_empty()) {
            token.closed.clear();
            return Ok(());
        }
        let pass = self.pass.borrow();
        let inputs = &pass.outline.inputs[ended.call.first_input..];
        let (own_file, mut compared) = (ended.tag.place.file(), HashSet::new());
        let positions: HashMap<&str, usize> = inputs.iter().map(|input| input.name.as_str()).zip(0..).collect();
        for field in &mut token.fields {
            let own = positions.get(field.name.as_str()).copied().unwrap_or_default();
            for mut comparison in std::mem::take(&mut field.comparisons) {
                let outwards = (1..inputs.len()).flat_map(|distance| [own.checked_sub(distance), Some(own + distance)]);
                let wanted = comparison.other.as_str();
                match outwards.filter_map(|at| inputs.get(at?)).find(|input| self.answers_to(input, wanted)) {
                    Some(nearest) => comparison.other.clone_from(&nearest.name),
                    // It is not rendered this time.
                    None if self.sites.tags.iter().any(|tag| may_answer_to(tag, wanted, own_file)) => continue,
                    None => {
                        let label = &field.label;
                        return Err(ended.mistake(format_args!("has no field `{wanted}` to compare `{label}` with")));
                    }
                }
                compared.insert(comparison.other.clone());
                field.comparisons.push(comparison);
            }
        }
        token.closed.retain(|field| compared.contains(&field.name));
        Ok(())
    }

    fn token_field(&self, token: Token) -> Step<String> {
        let mut pass = self.pass.borrow_mut();
        let page = match &pass.sealed {
            Some(sealed) => sealed.clone(),
            None => {
                let (sealed, files) = File::gather(|| seal_page(&self.variables.all(), &self.session));
                files.iter().for_each(|file| self.keep_loose(file));
                pass.sealed.insert(sealed?).clone()
            }
        };
        let token = Token {
            session: self.session.id().tag().to_owned(),
            stamp: self.navigator.conversation.stamp(),
            page,
            ..token
        };
        Ok(hidden_field(TOKEN, &token.sign(&self.session, &self.navigator.view())?))
    }

    /// The tag's action, with the rows that it stands in.
    pub(super) fn command(&self, ended: &Ended<'_>) -> Step<Command> {
        let action = ended.tag.subject.as_ref();
        let (locals, row) = (self.references(action, ended.state)?, self.selectable_row());
        Ok(Command { tag: ended.tag.fingerprint.clone(), locals, row, ..Command::default() })
    }

    pub(super) fn submit(&self, ended: &Ended<'_>) -> Step<Value> {
        let (immediate, is_default, is_disabled) =
            (ended.is("immediate"), ended.is("defaultAction"), ended.is("disabled"));
        let draft = ended.is("draft");
        if draft && immediate {
            return Err(ended.mistake("cannot be both `draft`, which sets the fields, and `immediate`, which does not"));
        }
        let command = Command {
            immediate,
            draft,
            onward: super::links::onward(ended)?,
            conversation_name: ended.text("conversationName"),
            propagation: self.propagation(ended, "propagation")?.word(),
            ..self.command(ended)?
        };
        let (mut markup, mut is_second_default) = (Markup::default(), false);
        markup.text("type", "submit").flag("disabled", is_disabled);
        self.tell(
            ended,
            "a `<s:form>`",
            |kind| kind == Kind::Form,
            |form| {
                let index = form.token.commands.len();
                form.has_disabled_default |= is_default && is_disabled;
                if !is_disabled {
                    markup.text("name", ACTION).text("value", &index.to_string());
                    markup.flag("formnovalidate", immediate || draft);
                    form.token.commands.push(command);
                    is_second_default = is_default && form.token.default.replace(index).is_some();
                }
            },
        )?;
        if is_second_default {
            return Err(ended.mistake("is its form's second default action"));
        }
        ended.pass_on(&mut markup, &[]);
        self.mark_update(ended, &mut markup);
        Ok(ended.describe(&markup, [("label", ended.caption())]))
    }

    /// `<s:token>`: a token of its own, or the terms of its form's.
    pub(super) fn token(&self, ended: &Ended<'_>) -> Step<Value> {
        let once = (!ended.is("allowMultiplePosts")).then(|| spent::count(&self.session));
        let outlasts_session = ended.flag("requireSession") == Some(false);
        let mark = if once.is_some() && !outlasts_session { self.session_mark(ended)? } else { None };
        let mut html = if ended.is("enableCookieNotice") { self.cookie_notice(ended)? } else { String::new() };
        if self.is_in_form() {
            self.tell(
                ended,
                "a form",
                |kind| kind == Kind::Form,
                |form| (form.token.once, form.token.mark, form.token.outlasts_session) = (once, mark, outlasts_session),
            )?;
        } else {
            html += &self.token_field(Token { once, mark, outlasts_session, ..Token::default() })?;
        }
        Ok(Value::safe_string(&html))
    }

    fn session_mark(&self, ended: &Ended<'_>) -> Step<Option<String>> {
        let mark = self.pulls.pull(Key::At(Site::Tag(ended.call.index), "mark".to_owned()), || {
            let (session, wait) = (self.session.clone(), self.navigator.conversation.settings.wait);
            async move { spent::ensure_mark(&session, wait).await }
        })?;
        Ok(Option::clone(&mark))
    }

    /// The first on a page has the text, which its script shows if the browser keeps no cookies.
    fn cookie_notice(&self, ended: &Ended<'_>) -> Step<String> {
        if self.unique("notice", "cookies".to_owned()) != "cookies" {
            return Ok(String::new());
        }
        let text = self.pulls.pull(Key::At(Site::Tag(ended.call.index), String::new()), || {
            let contexts = self.navigator.contexts.clone();
            async move { Ok(escape(&Message::key("seam.CookiesOff").resolve(&contexts).await)) }
        })?;
        let script = escape(&self.asset_url("seam/cookies.js"));
        Ok(format!(
            "<p class=\"seam-cookie-notice\" role=\"alert\" hidden>{text}</p><script type=\"module\" src=\"{script}\"></script>"
        ))
    }

    pub(super) fn hidden(&self, ended: &Ended<'_>) -> Step<Value> {
        let conversation = &self.navigator.conversation;
        let field = match ended.tag.kind {
            Kind::ConversationId => {
                conversation.stamp().map(|stamp| hidden_field(&conversation.settings.id_parameter, &stamp.0))
            }
            Kind::TaskId => super::links::task_id(ended).map(|id| hidden_field("taskId", &id)),
            _ => self.propagation(ended, "type")?.word().map(|word| hidden_field(PROPAGATION, &word)),
        };
        Ok(Value::safe_string(&field.unwrap_or_default()))
    }
}
