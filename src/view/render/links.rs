//! Links, buttons that are links, and URLs.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use tera::{Kwargs, State, Value};

use super::call::Ended;
use super::pulls::Key;
use super::{Render, Step, argument};
use crate::conversation::Stamp;
use crate::diagnostic::{Error, ErrorKind};
use crate::pages::{Address, CONVERSATION_NAME, PROPAGATION, Propagation, encode_component, value_of};
use crate::reflect::Name;
use crate::view::html::{self, Markup, hidden_field};
use crate::view::sites::{Attribute, Given, Kind};
use crate::view::token::{ACTION, Carrier, LinkTokens, Onward};

/// Room for the attributes of a link with a token.
const LINK: usize = 384;

/// Where a link leads, before the page parameters and the conversation are added.
pub(super) struct Destination {
    address: Address,
    explicit: Vec<(String, Option<String>)>,
    with_page_parameters: bool,
    propagation: Propagated,
}

/// Where a link leads, but for its token.
pub(super) struct Way {
    address: Address,
    stamp: Option<Stamp>,
    /// As HTML.
    url: OnceCell<String>,
    tokens: Cell<Option<LinkTokens>>,
}

/// A `propagation` with its `pageflow`.
#[derive(Default)]
pub(super) struct Propagated(Option<Propagation>, Option<String>);

impl Propagated {
    fn read(word: Option<String>, pageflow: Option<String>) -> Result<Self, String> {
        let propagation = match word.as_deref() {
            None | Some("" | "default") => pageflow.as_ref().map(|_| Propagation::Begin),
            Some(word) => {
                Some(Propagation::parse(word).ok_or_else(|| format!("has the unknown propagation `{word}`"))?)
            }
        };
        Ok(Self(propagation, pageflow))
    }

    fn carries_id(&self) -> bool {
        self.0.is_none_or(Propagation::carries_id)
    }

    /// As a request's parameter has it.
    pub fn word(&self) -> Option<String> {
        let (propagation, word) = (self.0?, self.0?.word());
        let pageflow = self
            .1
            .as_ref()
            .filter(|_| matches!(propagation, Propagation::Begin | Propagation::Join | Propagation::Nested));
        Some(pageflow.map_or_else(|| word.to_owned(), |pageflow| format!("{word}.{pageflow}")))
    }
}

impl Destination {
    pub fn to(address: Address) -> Self {
        Self { address, explicit: Vec::new(), with_page_parameters: true, propagation: Propagated::default() }
    }
}

/// A list gives its name once for each item.
fn parameters(name: String, value: &Value) -> Vec<(String, Option<String>)> {
    let values = value.as_array().filter(|items| !items.is_empty()).unwrap_or(std::slice::from_ref(value));
    let text = |value: &Value| (!html::is_nothing(value) && !value.is_array()).then(|| html::text(value));
    values.iter().map(|value| (name.clone(), text(value))).collect()
}

fn from_map(map: Option<&Value>) -> Vec<(String, Option<String>)> {
    map.and_then(Value::as_map)
        .into_iter()
        .flatten()
        .flat_map(|(name, value)| parameters(name.to_string(), value))
        .collect()
}

/// Where a submit button's `view` leads. Its page parameters are read once the form is bound.
pub(super) fn onward(ended: &Ended<'_>) -> Step<Option<Onward>> {
    let mut parameters = from_map(ended.get("params"));
    parameters.extend(ended.call.gathered.parameters.iter().cloned());
    let Some(written) = ended.text("view").filter(|view| !view.is_empty()) else {
        let is_idle = !parameters.is_empty() && !ended.tag.has("view");
        return if is_idle { Err(ended.mistake("has parameters, so it needs a `view`")) } else { Ok(None) };
    };
    let Address { view, query, .. } = Address::parse(&written);
    parameters.extend(query.into_iter().map(|(name, value)| (name, Some(value))));
    let page_parameters = ended.flag("includePageParams").unwrap_or(true);
    Ok(Some(Onward { view: view.to_string(), parameters, page_parameters }))
}

pub(super) fn task_id(ended: &Ended<'_>) -> Option<String> {
    ended.get("taskInstance").map(|task| html::text(task.get_from_path("id").unwrap_or(task)))
}

fn with_fragment(url: String, fragment: Option<String>) -> String {
    match fragment.filter(|fragment| !fragment.is_empty()) {
        Some(fragment) => format!("{url}#{}", encode_component(fragment.trim_start_matches('#'))),
        None => url,
    }
}

impl Render {
    pub(super) fn propagation(&self, ended: &Ended<'_>, attribute: &str) -> Step<Propagated> {
        Propagated::read(ended.text(attribute), ended.text("pageflow")).map_err(|what| ended.mistake(what))
    }

    fn destination(&self, view: Option<String>) -> Destination {
        let here = || Address::new(self.navigator.view(), Vec::new());
        Destination::to(view.filter(|view| !view.is_empty()).map_or_else(here, |view| Address::parse(&view)))
    }

    pub(super) fn address(&self, destination: Destination) -> Step<Address> {
        let Destination { address: Address { view, query, .. }, mut explicit, with_page_parameters, propagation } =
            destination;
        explicit.extend(query.into_iter().map(|(name, value)| (name, Some(value))));
        let from_model = match with_page_parameters && self.navigator.routes().has_parameters(&view) {
            true => self.pulls.pull(Key::PageParameters(view.clone()), || {
                let (navigator, view) = (self.navigator.clone(), view.clone());
                async move { navigator.page_parameters(&view).await }
            })?,
            false => Default::default(),
        };
        let (mut address, conversation) = (Address::with(view, &explicit, &from_model), &self.navigator.conversation);
        if with_page_parameters && self.sites.has_tables && address.view == self.navigator.view() {
            let is_unsaid = |(name, _): &&(String, String)| {
                value_of(&from_model, name).is_none() && explicit.iter().all(|(other, _)| other != name)
            };
            address.query.extend(self.table_parameters().iter().filter(is_unsaid).cloned());
        }
        let (routes, name) = (self.navigator.routes(), &conversation.settings.id_parameter);
        let is_open = |name: &str| propagation.carries_id() && explicit.iter().all(|(other, _)| other != name);
        if let Some(natural) = routes.natural(&address.view).filter(|natural| is_open(&natural.parameter))
            && value_of(&address.query, &natural.parameter).is_none()
        {
            let value = self.pulls.pull(Key::Natural(address.view.clone()), || {
                let (natural, contexts) = (natural.clone(), self.navigator.contexts.clone());
                async move { natural.current_value(&contexts).await }
            })?;
            address.query.extend(value.as_ref().clone().map(|value| (natural.parameter.clone(), value)));
        }
        // A natural id takes the place of the ordinary one, except for a conversation nested under it.
        let natural = routes.natural_id(&address.view, &address.query);
        let needs_id = natural.is_none_or(|id| conversation.is_named(&id) && !conversation.is_reached_by(&id));
        address
            .query
            .extend(conversation.stamp().filter(|_| needs_id && is_open(name)).map(|stamp| (name.clone(), stamp.0)));
        // Leaving out the id says all that `none` has to say.
        address.query.extend(
            propagation
                .word()
                .filter(|_| propagation.0 != Some(Propagation::None))
                .map(|word| (PROPAGATION.to_owned(), word)),
        );
        Ok(address)
    }

    /// The current view's URL, with some parameters set or removed.
    pub(super) fn url_here(&self, explicit: Vec<(String, Option<String>)>) -> Step<String> {
        Ok(self.navigator.url(&self.address(Destination { explicit, ..self.destination(None) })?))
    }

    pub(super) fn parameter(&self, ended: &Ended<'_>) -> Step<Value> {
        let given = parameters(ended.text("name").unwrap_or_default(), ended.get("value").unwrap_or(&Value::none()));
        self.tell(
            ended,
            "a `<s:link>`, `<s:button>` or `<s:submit>`",
            |kind| matches!(kind, Kind::Link | Kind::Button | Kind::Submit),
            |link| link.parameters.extend(given),
        )
    }

    pub(super) fn link(&self, ended: &Ended<'_>) -> Step<Value> {
        let posts = ended.text("method").is_some_and(|method| method.eq_ignore_ascii_case("post"));
        let (is_button, mut markup) = (posts || ended.tag.kind == Kind::Button, Markup::with_capacity(LINK));
        if ended.is("disabled") && is_button {
            markup.text("type", "button").flag("disabled", true);
        } else if ended.is("disabled") {
            markup.text("aria-disabled", "true");
        } else if is_button {
            let way = self.way(ended)?;
            let mut address = way.address.clone();
            if posts || self.acts(ended) {
                let mut token = String::new();
                self.push_token(ended, &way, posts, &mut token)?;
                address.query.push((ACTION.to_owned(), token));
            }
            markup.text("type", "submit").text("form", &self.extra_form(address, posts, ended.text("fragment")));
        } else {
            let way = self.way(ended)?;
            let url = way.url.get_or_init(|| html::escape(&self.navigator.url(&way.address)));
            markup.written("href", |href| {
                href.push_str(url);
                if self.acts(ended) {
                    href.extend([if url.contains('?') { "&amp;" } else { "?" }, ACTION, "="]);
                    self.push_token(ended, &way, false, href)?;
                }
                href.push_str(&with_fragment(String::new(), ended.text("fragment")));
                Step::Ok(())
            })?;
        }
        ended.pass_on(&mut markup, &[]);
        self.mark_update(ended, &mut markup);
        Ok(ended.describe(&markup, [("label", ended.caption()), ("is_button", is_button.into())]))
    }

    /// In a loop it is worked out once, if it cannot differ from row to row.
    fn way(&self, ended: &Ended<'_>) -> Step<Rc<Way>> {
        let is_own = |it: &Attribute| !it.is_passed_on && !matches!(it.name.as_str(), "class" | "value");
        let is_fixed = |it: &Attribute| matches!(it.value, Given::Fixed(_)) || !is_own(it);
        let repeats = !self.pass.borrow().loops.is_empty()
            && ended.call.gathered.parameters.is_empty()
            && ended.tag.attributes.iter().all(is_fixed);
        if let Some(known) = self.pass.borrow().ways.get(&ended.call.index).filter(|_| repeats) {
            return Ok(known.clone());
        }
        let way = Rc::new(self.find_way(ended)?);
        self.pass.borrow_mut().ways.extend(repeats.then(|| (ended.call.index, way.clone())));
        Ok(way)
    }

    fn find_way(&self, ended: &Ended<'_>) -> Step<Way> {
        let mut explicit = from_map(ended.get("params"));
        explicit.extend(ended.call.gathered.parameters.iter().cloned());
        explicit.extend(ended.text(CONVERSATION_NAME).map(|name| (CONVERSATION_NAME.to_owned(), Some(name))));
        explicit.extend(task_id(ended).map(|id| ("taskId".to_owned(), Some(id))));
        let (propagation, with_page_parameters) =
            (self.propagation(ended, "propagation")?, ended.flag("includePageParams").unwrap_or(true));
        let stamp = self.navigator.conversation.stamp().filter(|_| propagation.carries_id());
        let address = self.address(Destination {
            explicit,
            with_page_parameters,
            propagation,
            ..self.destination(ended.text("view"))
        })?;
        Ok(Way { address, stamp, url: OnceCell::new(), tokens: Cell::new(None) })
    }

    /// A link that does nothing but lead somewhere needs no token.
    fn acts(&self, ended: &Ended<'_>) -> bool {
        ended.tag.subject.is_some() || self.selectable_row().is_some()
    }

    fn push_token(&self, ended: &Ended<'_>, way: &Way, posts: bool, text: &mut String) -> Step<()> {
        let mut tokens = match way.tokens.take() {
            Some(tokens) => tokens,
            None => {
                let (written, carrier) = (&way.address.view, if posts { Carrier::PostedLink } else { Carrier::Link });
                let view = self.navigator.routes().view_at(written.as_str());
                LinkTokens::new(carrier, &self.session, view.as_ref().unwrap_or(written), way.stamp.as_ref())?
            }
        };
        tokens.push(&self.command(ended)?, &self.open_tables(), &self.session, text)?;
        way.tokens.set(Some(tokens));
        Ok(())
    }

    /// Gives the id of a form that asks for the address.
    fn extra_form(&self, address: Address, posts: bool, fragment: Option<String>) -> String {
        // A browser replaces the query of a GET form with its fields.
        let (url, fields) = match posts {
            true => (self.navigator.url(&address), Default::default()),
            false => self.navigator.routes().url_and_query(&address, &self.navigator.asked().origin),
        };
        let fields: String = fields.iter().map(|(name, value)| hidden_field(name, value)).collect();
        let (mut pass, mut markup) = (self.pass.borrow_mut(), Markup::default());
        let id = format!("seam-button-{}", pass.extra_forms.len() + 1);
        let action = with_fragment(url, fragment);
        markup.text("id", &id).text("method", if posts { "post" } else { "get" }).text("action", &action);
        pass.extra_forms.push(format!("<form{} hidden>{fields}</form>", markup.as_str()));
        id
    }

    /// `url(view=…)`. An argument that is not one of a link's attributes is a parameter.
    pub(super) fn url(&self, arguments: &Kwargs, _: &State) -> Step<Value> {
        let (mut named, mut explicit) = (std::collections::HashMap::new(), Vec::new());
        for (name, value) in arguments.iter() {
            match Name::new(&name.to_string()).as_str() {
                "params" => explicit.extend(from_map(Some(value))),
                "action" => {
                    return Err(Error::new(
                        ErrorKind::Expression,
                        "`url` cannot run an action; use `<s:link action=\"…\">`",
                    )
                    .into());
                }
                own @ ("view" | "fragment" | "propagation" | "pageflow" | "includePageParams") => {
                    drop(named.insert(own.to_owned(), html::text(value)))
                }
                _ => explicit.extend(parameters(name.to_string(), value)),
            }
        }
        let propagation = Propagated::read(named.remove("propagation"), named.remove("pageflow"));
        let propagation = propagation.map_err(|what| Error::new(ErrorKind::Expression, format!("`url` {what}")))?;
        let with_page_parameters = named.remove("includePageParams").is_none_or(|flag| flag != "false");
        let address = self.address(Destination {
            explicit,
            with_page_parameters,
            propagation,
            ..self.destination(named.remove("view"))
        })?;
        Ok(with_fragment(self.navigator.url(&address), named.remove("fragment")).into())
    }

    /// `asset(path=…)`: the URL of a file in `static/`.
    pub(super) fn asset(&self, arguments: &Kwargs, _: &State) -> Step<Value> {
        let path = argument(arguments, "path");
        let path = path.as_str().ok_or_else(|| Error::new(ErrorKind::Expression, "write `asset(path=\"app.css\")`"))?;
        Ok(self.asset_url(path).into())
    }

    pub(super) fn asset_url(&self, path: &str) -> String {
        (self.asset_url)(path)
    }
}
