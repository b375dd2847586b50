//! `has_role` and `has_permission`.

use tera::{Kwargs, State, Value};

use super::pulls::{Key, Site};
use super::variables::operand_of;
use super::{Render, Step, argument};
use crate::security::Identity;
use crate::view::html;

impl Render {
    pub(super) fn has_role(&self, arguments: &Kwargs, _: &State) -> Step<Value> {
        Ok(Identity::of(&self.navigator.contexts).has_role(&html::text(&argument(arguments, "role"))).into())
    }

    /// The target is the object that the template was given, not Tera's copy of its fields.
    pub(super) fn has_permission(&self, arguments: &Kwargs, _: &State) -> Step<Value> {
        let [(target, known_as), (action, _)] = ["target", "action"].map(|name| {
            let value = argument(arguments, name);
            operand_of(self.nodes.find(&value).as_ref(), &value)
        });
        let (identity, action) = (Identity::of(&self.navigator.contexts), action.value().to_string());
        self.pulls.at(Site::Permission, true, || {
            let key = Key::At(Site::Permission, format!("{action:?}{known_as}"));
            let check = || async move { Ok(identity.has_permission_in_view(target.value(), &action).await) };
            Ok((*self.pulls.pull(key, check)?).into())
        })
    }
}
