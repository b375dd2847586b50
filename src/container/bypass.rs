//! `bypass_interceptors`: what is left of a call's chain, and what may not be combined with it.
//!
//! A restriction is never turned off silently. `Use` still works, so that explicit lookups and
//! checks do, and a `&mut self` call still takes its turn and is written back.

use std::sync::Arc;

use super::bijection::Bijection;
use super::claims::Synchronization;
use super::spec::{ComponentSpec, MethodSpec, PointKind};
use super::{Advice, Marked};
use crate::diagnostic::{Place, Problem};

const MARKER: &str = "bypass_interceptors";

/// The markers of a method that no interceptor serves.
const UNINTERCEPTED: [&str; 8] =
    [MARKER, "create", "destroy", "pre_passivate", "post_activate", "factory", "observer", "unwrap"];

impl Marked<'_> {
    pub(super) fn is_bypassed(&self) -> bool {
        self.on_method(MARKER).or(self.on_component(MARKER)).is_some()
    }

    /// The chain of a method that is bypassed.
    pub(super) fn bypass(&mut self, spec: Option<&ComponentSpec>) -> Vec<Arc<dyn Advice>> {
        let Some(method) = self.method else { return Vec::new() };
        self.refuse_idle(method);
        if !method.mutates && method.points.is_empty() && spec.is_none_or(|spec| spec.fields.is_empty()) {
            return Vec::new();
        }
        vec![Arc::new(Synchronization::CHANGES_ONLY), Arc::new(Bijection)]
    }

    /// The macros find the conflicts within one attribute list, but not those between two.
    fn refuse_idle(&mut self, method: &'static MethodSpec) {
        let inherited =
            self.on_component("restrict").or(self.on_component("requires")).filter(|_| !method.is_lifecycle());
        let mut refuse = |what: String, place: &Place| {
            let problem = Problem::error(format!("`{MARKER}` would turn off {what} on `{}`", method.name));
            self.problems.push(problem.at(place).with_hint("remove one of the two"));
        };
        if inherited.is_some() {
            refuse("the component's restriction".to_owned(), &method.place);
        }
        for marker in method.markers.iter().filter(|marker| !UNINTERCEPTED.contains(&marker.name)) {
            refuse(format!("`#[{}]`", marker.name), &marker.place);
        }
        for point in method.points.iter().filter(|point| point.kind != PointKind::Use) {
            refuse(format!("the injection of `{}`", point.name), &point.place);
        }
        if !method.interceptors.is_empty() {
            refuse("`#[intercept]`".to_owned(), &method.place);
        }
    }
}
