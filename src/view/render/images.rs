//! `<s:graphicImage>` and its transforms.

use std::sync::Arc;

use tera::Value;

use super::call::Ended;
use super::downloads::Data;
use super::pulls::{Key, Site};
use super::{Render, Step};
use crate::container::Contexts;
use crate::diagnostic::{Error, Result};
use crate::el::{Expression, Locals};
use crate::reflect::Reflect;
use crate::security::captcha;
use crate::view::html::Markup;
use crate::view::images::{Image, Images, StaticFiles, Transform};
use crate::view::sites::Kind;

/// One of an image's transforms.
pub(super) enum Stage {
    BuiltIn(Transform),
    /// A method of the application's, with the rows that it names and what tells them from others.
    Own(Expression, Locals, String),
}

/// `None` if the image itself is at fault, which is logged. The error is that of an application's method.
async fn work_out(
    contexts: Contexts,
    images: Arc<Images>,
    mut image: Image,
    stages: Vec<Stage>,
    place: String,
) -> Result<Option<Image>> {
    let (name, mut transforms) = (image.file.name.clone(), Vec::new());
    let log = |error: &Error| tracing::warn!("{place}: the image {name:?} is left out: {error}");
    for stage in stages {
        match stage {
            Stage::BuiltIn(transform) => transforms.push(transform),
            Stage::Own(method, locals, _) => {
                let so_far = images.prepare(image, std::mem::take(&mut transforms)).await;
                let Ok(Image { file, .. }) = so_far.inspect_err(log) else { return Ok(None) };
                let result = contexts.evaluator(&locals).invoke(&method, vec![file.into_value()]).await?;
                let wrong = |error: Error| error.context(format!("{place}: `{}` must return a `File`", method.text()));
                image = Image::of(result.to().map_err(wrong)?);
            }
        }
    }
    Ok(images.prepare(image, transforms).await.inspect_err(log).ok())
}

impl Render {
    pub(super) fn transform(&self, ended: &Ended<'_>) -> Step<Value> {
        let stage = match &ended.tag.subject {
            Some(method) => {
                let scope = self.scope(Some(method), ended.state);
                Stage::Own(method.expression.clone(), scope.locals.clone(), scope.identity())
            }
            None => Stage::BuiltIn(
                Transform::read(&ended.tag.name, |name| ended.text(name)).map_err(|what| ended.mistake(what))?,
            ),
        };
        self.tell(ended, "a `<s:graphicImage>`", |kind| kind == Kind::GraphicImage, |image| image.stages.push(stage))
    }

    pub(super) fn graphic_image(&self, mut ended: Ended<'_>) -> Step<Value> {
        let (stages, data) = (std::mem::take(&mut ended.call.gathered.stages), self.data(&ended)?);
        let is_shown = match &*data {
            Data::Nothing => false,
            Data::Text(text) => !text.trim().is_empty(),
            Data::Bytes(file) | Data::File(file) => file.length() != Some(0),
        };
        let mut markup = Markup::default();
        if is_shown && let Some(url) = self.image_url(&ended, &data, stages)? {
            markup.text("src", &url);
        }
        ended.pass_on(&mut markup, &[]);
        Ok(ended.describe(&markup, [("is_shown", is_shown.into())]))
    }

    fn image_url(&self, ended: &Ended<'_>, data: &Data, stages: Vec<Stage>) -> Step<Option<String>> {
        let (contexts, place) = (&self.navigator.contexts, &ended.tag.place);
        let source = match data {
            Data::Nothing => return Ok(None),
            Data::Bytes(file) | Data::File(file) => Image::of(file.clone()),
            Data::Text(url) if ["http://", "https://"].iter().any(|start| url.to_lowercase().starts_with(start)) => {
                if !stages.is_empty() {
                    tracing::warn!("{place}: an image on another server is not fetched, and so not transformed");
                }
                return Ok(Some(url.clone()));
            }
            Data::Text(path) if path.split('?').next() == Some(&captcha::path(contexts.container())) => {
                return Ok(Some(format!("{}{path}", self.navigator.routes().base())));
            }
            Data::Text(path) => {
                let files = contexts.container().services.get::<StaticFiles>()?;
                let path = path.trim().trim_start_matches('/');
                let names = [path, path.strip_prefix("static/").unwrap_or(path)];
                match names.into_iter().find_map(|name| Some((self.asset_url(name), files.0(name)?))) {
                    Some((url, _)) if stages.is_empty() => return Ok(Some(url)),
                    // The address has the content's hash in it.
                    Some((url, file)) => Image { key: url, file },
                    None => {
                        tracing::warn!("{place}: the image {path:?} is left out: `static/` has no such file");
                        return Ok(None);
                    }
                }
            }
        };
        let describe = |stage: &Stage| match stage {
            Stage::BuiltIn(transform) => format!("{transform:?} "),
            Stage::Own(method, _, rows) => format!("{} {rows} ", method.text()),
        };
        let identity = format!("image {} {}", source.key, stages.iter().map(describe).collect::<String>());
        let images = Images::of(contexts.container());
        let image = self.pulls.pull(Key::At(Site::Tag(ended.call.index), identity), || {
            work_out(contexts.clone(), images.clone(), source, stages, place.to_string())
        })?;
        let Some(image) = &*image else { return Ok(None) };
        if !images.is_at_hand(image, &self.session.records) && !self.session.owns_file(&image.file) {
            self.keep_loose(&image.file);
        }
        let (name, base) = (ended.text("fileName"), self.navigator.routes().base());
        Ok(Some(images.url(image, name.as_deref(), base, &self.session)?))
    }
}
