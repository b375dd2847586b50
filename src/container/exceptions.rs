//! The names by which `pages.xml` can match errors.

use super::spec::{ExceptionSpec, Marker};
use crate::diagnostic::{Cause, Error, ErrorKind};

/// What a `class` attribute stands for.
#[derive(Clone, Default)]
pub(crate) struct ErrorClass {
    everything: bool,
    kinds: Vec<ErrorKind>,
    types: Vec<&'static ExceptionSpec>,
}

impl ErrorClass {
    pub fn everything() -> Self {
        Self { everything: true, ..Self::default() }
    }

    pub fn of(spec: &'static ExceptionSpec) -> Self {
        Self { types: vec![spec], ..Self::default() }
    }

    pub fn is_everything(&self) -> bool {
        self.everything
    }

    pub fn matches(&self, cause: &Cause<'_>) -> bool {
        self.everything
            || self.kinds.contains(&cause.kind)
            || cause.typed.is_some_and(|error| self.types.iter().any(|spec| (spec.matches)(error)))
    }
}

/// The framework's classes, each without the `Exception` that Java adds.
const BUILT_IN: &[(&str, &[ErrorKind])] = {
    use ErrorKind::*;
    &[
        ("NotLoggedIn", &[NotLoggedIn]),
        ("Authorization", &[Authorization]),
        ("Login", &[Login]),
        ("UnauthorizedCommand", &[UnauthorizedCommand]),
        ("BadRequest", &[BadRequest]),
        ("NotFound", &[NotFound]),
        ("ViewExpired", &[ViewExpired]),
        ("NoConversation", &[NoConversation]),
        ("ConversationFinished", &[ConversationFinished]),
        ("ConversationExpired", &[ConversationExpired]),
        ("ConcurrentRequestTimeout", &[ConcurrentRequestTimeout]),
        ("LockTimeout", &[LockTimeout]),
        ("Unavailable", &[Unavailable]),
        ("StaleForm", &[StaleForm]),
        (
            "Persistence",
            &[
                Persistence,
                EntityNotFound,
                EntityExists,
                OptimisticLock,
                EntityReferenced,
                ReferenceMissing,
                ValueMissing,
                ValueInvalid,
                RowRefused,
            ],
        ),
        ("EntityNotFound", &[EntityNotFound]),
        ("NoResult", &[EntityNotFound]),
        ("EntityExists", &[EntityExists]),
        ("EntityReferenced", &[EntityReferenced]),
        ("ReferenceMissing", &[ReferenceMissing]),
        ("ValueMissing", &[ValueMissing]),
        ("ValueInvalid", &[ValueInvalid]),
        ("RowRefused", &[RowRefused]),
        (
            "ConstraintViolation",
            &[EntityExists, EntityReferenced, ReferenceMissing, ValueMissing, ValueInvalid, RowRefused],
        ),
        ("OptimisticLock", &[OptimisticLock]),
        ("StaleState", &[OptimisticLock]),
        ("Required", &[Required]),
        ("CyclicDependency", &[CyclicDependency]),
        ("Conversion", &[Conversion]),
        ("Converter", &[Conversion]),
        ("Validation", &[Validation]),
        ("Validator", &[Validation]),
        ("Expression", &[Expression]),
        ("EL", &[Expression]),
        ("IllegalState", &[IllegalState]),
        ("Panic", &[Panic]),
    ]
};

/// The application's declared errors.
pub(crate) struct ErrorClasses(pub(super) Vec<&'static ExceptionSpec>);

/// `org.example.SoldOutException`, `SoldOutError` and `SoldOut` are one class.
fn short(class: &str) -> &str {
    let simple = class.rsplit(['.', ':']).next().unwrap_or(class);
    simple.strip_suffix("Exception").or(simple.strip_suffix("Error")).unwrap_or(simple)
}

impl ErrorClasses {
    pub fn resolve(&self, class: &str) -> Option<ErrorClass> {
        let name = short(class);
        if matches!(name, "" | "Throwable" | "Runtime") {
            return Some(ErrorClass::everything());
        }
        let named = |spec: &&ExceptionSpec| {
            let families = Marker::find(spec.markers, "exception").into_iter().flat_map(|marker| marker.all("family"));
            families.chain([spec.name]).any(|candidate| short(candidate) == name)
        };
        let kinds = BUILT_IN.iter().find(|(known, _)| *known == name).map_or(&[][..], |(_, kinds)| kinds);
        // Files written for Seam take this class for a failure of the database, and a Home's missing row for a 404.
        let is_of_jpa = class.ends_with(".persistence.PersistenceException");
        let kinds: Vec<_> =
            kinds.iter().copied().filter(|kind| !is_of_jpa || *kind != ErrorKind::EntityNotFound).collect();
        let types: Vec<_> = self.0.iter().copied().filter(named).collect();
        (!kinds.is_empty() || !types.is_empty()).then_some(ErrorClass { everything: false, kinds, types })
    }

    pub fn declared(&self) -> &[&'static ExceptionSpec] {
        &self.0
    }

    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        BUILT_IN.iter().map(|(name, _)| *name).chain(self.0.iter().map(|spec| spec.name))
    }

    /// The `#[exception]` marker of the outermost cause that has one.
    pub fn marker_of(&self, error: &Error) -> Option<&'static Marker> {
        let causes = error.causes();
        let spec = causes.iter().find_map(|cause| self.0.iter().find(|spec| cause.typed.is_some_and(spec.matches)))?;
        Marker::find(spec.markers, "exception")
    }

    /// Whether the error spoils the transaction even if someone catches it.
    pub fn forces_rollback(&self, error: &Error) -> bool {
        !matches!(error.kind(), ErrorKind::Conversion | ErrorKind::Validation)
            && self.marker_of(error).is_none_or(|marker| marker.get("rollback") != Some("false"))
    }
}
