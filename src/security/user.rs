//! `userPrincipal` and `isUserInRole`, for expressions.

use std::collections::BTreeMap;

use super::Identity;
use super::identity::Principal;
use crate::container::{Use, computed};

computed!(UserPrincipal = "seam.web.userPrincipal", |identity: Identity| -> Option<Principal> { identity.principal() });

computed!(IsUserInRole = "seam.web.isUserInRole", |identity: Identity| -> BTreeMap<String, bool> {
    identity.principal().into_iter().flat_map(|principal| principal.roles).map(|role| (role, true)).collect()
});
