//! Lets start-up code find marked items and resources in the application and its libraries.

use std::any::Any;
use std::sync::Arc;

use actix_web::web::Bytes;

use super::files::Project;
use crate::container::spec::MarkSpec;
use crate::container::{Contexts, is_under, plain_service};
use crate::diagnostic::{Place, Problems, Result};

/// What the application and its libraries contain. Get it as `Use<Catalog>`.
#[derive(Clone)]
pub struct Catalog(Contexts);

plain_service!(Catalog);

/// An item that has a [`mark`](crate::mark) of type `M`.
#[derive(Debug)]
#[non_exhaustive]
pub struct Marked<M: 'static> {
    /// The value in the attribute.
    pub marker: &'static M,
    /// The item with its module, as in `shop::reports::Sales`.
    pub path: &'static str,
    /// Where the item is written.
    pub place: Place,
    /// The names under which it is installed, if it is a component.
    pub components: Vec<String>,
}

/// A file of the application or of a library.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ProjectFile {
    /// Its path within its project, as in `resources/sales.report.xml`.
    pub name: String,
    /// Its content.
    pub bytes: Bytes,
}

impl Catalog {
    /// The items that have a marker of this type, in the order of their paths.
    pub fn marked<M: Any>(&self) -> Vec<Marked<M>> {
        let container = self.0.container();
        let Some(project) = container.services.find::<Project>() else { return Vec::new() };
        let own = inventory::iter::<MarkSpec>().filter(|spec| project.modules().any(|it| is_under(spec.path, it.path)));
        let marked = own.filter_map(|spec| {
            let marker = (spec.marker as &dyn Any).downcast_ref()?;
            let installed = container.components().filter(|component| component.info.path == spec.path);
            let components = installed.map(|component| component.name.to_string()).collect();
            Some(Marked { marker, path: spec.path, place: spec.place.clone(), components })
        });
        let mut marked: Vec<_> = marked.collect();
        marked.sort_by_key(|item| item.path);
        marked
    }

    /// What a check last gave to [`Inspection::keep`](crate::check::Inspection::keep).
    pub fn kept<T: Any + Send + Sync>(&self) -> Option<Arc<T>> {
        self.0.container().services.find::<crate::check::Kept<T>>().map(|kept| kept.0.clone())
    }

    /// The files whose names end with `suffix`, in any letter case: each library's, and then the
    /// application's. It may read them from disk, so call it at start-up.
    pub fn files(&self, suffix: &str) -> Result<Vec<ProjectFile>> {
        let (project, suffix) = (self.0.container().services.get::<Project>()?, suffix.to_lowercase());
        let mut problems = Problems::default();
        let files = project.read(|name| name.to_lowercase().ends_with(&suffix), &mut problems);
        if let Some(problem) = problems.iter().next() {
            return Err(problem.clone().into());
        }
        Ok(files.into_iter().map(|file| ProjectFile { name: file.name, bytes: file.bytes }).collect())
    }
}
