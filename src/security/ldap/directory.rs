//! The store's settings once they are checked: its server, and the branches with its users and roles.

use std::sync::atomic::{AtomicBool, Ordering};

use ldap3::{Scope, ldap_escape};

use super::connection::{Connection, Entry};
use super::naming::{Naming, is_identifier, is_same};
use super::server::Server;
use super::{Authentication, Encryption, LdapIdentityStore, SearchScope};
use crate::diagnostic::Result;
use crate::security::federated::Mistake;

pub(super) struct Directory {
    pub server: Server,
    pub users: Branch,
    /// `None` if roles are kept elsewhere.
    pub roles: Option<Branch>,
}

/// The entries of one kind.
pub(super) struct Branch {
    pub naming: Naming,
    context: String,
    scope: Scope,
    name_attribute: String,
    class_attribute: String,
    classes: Vec<String>,
    /// Whether the context itself has been looked for.
    is_probed: AtomicBool,
}

impl LdapIdentityStore {
    pub(in crate::security) fn mistakes(&self) -> Vec<Mistake> {
        let is_simple = self.security_authentication_type == Authentication::Simple;
        let is_strong = self.security_authentication_type == Authentication::Strong;
        let (for_simple, for_strong) = ("it is for `simple` authentication", "it is for `strong` authentication");
        let ignored = [
            ("bind-DN", !is_simple && !self.bind_dn.is_empty(), for_simple),
            ("bind-credentials", !is_simple && !self.bind_credentials.is_empty(), for_simple),
            ("client-certificate-file", !is_strong && !self.client_certificate_file.is_empty(), for_strong),
            ("client-key-file", !is_strong && !self.client_key_file.is_empty(), for_strong),
            ("ca-file", self.tls == Some(Encryption::Off) && self.ca_file.is_some(), "`tls` is off"),
            (
                "user-password-attribute",
                !self.user_password_attribute.eq_ignore_ascii_case("userPassword"),
                "the directory itself hashes a password, and decides where it goes",
            ),
        ];
        let ignored = ignored.into_iter().filter(|(_, is_ignored, _)| *is_ignored);
        let warnings = ignored.map(|(property, _, why)| Mistake::warning(property, "is ignored", why));
        self.prepared().err().into_iter().chain(warnings).collect()
    }

    pub(super) fn directory(&self) -> Result<&Directory> {
        self.prepared().map_err(|mistake| mistake.into_error().context("`<security:ldap-identity-store>`"))
    }

    fn prepared(&self) -> Result<&Directory, Mistake> {
        if let Some(directory) = self.directory.get() {
            return Ok(directory);
        }
        self.check_identifiers()?;
        let users = self.branch(
            [("user-context-DN", &self.user_context_dn), ("user-DN-suffix", &self.user_dn_suffix)],
            &self.user_dn_prefix,
            &self.user_name_attribute,
            &self.user_object_classes,
        )?;
        let roles = (!self.role_context_dn.is_empty() || !self.role_dn_suffix.is_empty()).then(|| {
            self.branch(
                [("role-context-DN", &self.role_context_dn), ("role-DN-suffix", &self.role_dn_suffix)],
                &self.role_dn_prefix,
                &self.role_name_attribute,
                &self.role_object_classes,
            )
        });
        let directory = Directory { users, roles: roles.transpose()?, server: Server::new(self)? };
        Ok(self.directory.get_or_init(|| directory))
    }

    fn check_identifiers(&self) -> Result<(), Mistake> {
        let required = [
            ("user-role-attribute", &self.user_role_attribute),
            ("user-name-attribute", &self.user_name_attribute),
            ("role-name-attribute", &self.role_name_attribute),
            ("object-class-attribute", &self.object_class_attribute),
        ];
        let optional = [
            ("first-name-attribute", &self.first_name_attribute),
            ("last-name-attribute", &self.last_name_attribute),
            ("full-name-attribute", &self.full_name_attribute),
            ("enabled-attribute", &self.enabled_attribute),
        ];
        let lists =
            [("user-object-classes", &self.user_object_classes), ("role-object-classes", &self.role_object_classes)];
        if let Some((property, _)) = lists.iter().find(|(_, classes)| classes.is_empty()) {
            return Err(Mistake::error(property, "cannot be empty", ""));
        }
        let classes =
            lists.into_iter().flat_map(|(property, classes)| classes.iter().map(move |class| (property, class)));
        let mut all =
            required.into_iter().chain(optional.into_iter().filter(|(_, name)| !name.is_empty())).chain(classes);
        match all.find(|(_, name)| !is_identifier(name)) {
            Some((property, name)) => {
                Err(Mistake::error(property, &format!("cannot be `{name}`"), "use letters, digits and `-`"))
            }
            None => Ok(()),
        }
    }

    fn branch(
        &self,
        [(of_context, context), (of_suffix, suffix)]: [(&'static str, &str); 2],
        prefix: &str,
        name_attribute: &str,
        classes: &[String],
    ) -> Result<Branch, Mistake> {
        let (as_context, as_suffix) =
            ("write it as in `ou=People,dc=example,dc=com`", "write it as in `,ou=People,dc=example,dc=com`");
        Mistake::require(of_context, context, as_context)?;
        let naming = Naming::new(prefix, Mistake::require(of_suffix, suffix, as_suffix)?).ok_or_else(|| {
            Mistake::error(
                of_suffix,
                &format!("makes `{prefix}NAME{suffix}`, which is no distinguished name"),
                as_suffix,
            )
        })?;
        match naming.is_under(context) {
            Some(true) => {}
            Some(false) => {
                let what = format!("does not hold the entries at `{prefix}NAME{suffix}`");
                return Err(Mistake::error(
                    of_context,
                    &what,
                    &format!("`{of_suffix}` must end with a comma and this"),
                ));
            }
            None => return Err(Mistake::error(of_context, "is no distinguished name", as_context)),
        }
        let scope = match self.search_scope {
            SearchScope::OnelevelScope => Scope::OneLevel,
            SearchScope::SubtreeScope => Scope::Subtree,
            SearchScope::ObjectScope => {
                let hint = "write `ONELEVEL_SCOPE` or `SUBTREE_SCOPE`";
                return Err(Mistake::error("search-scope", "would find nothing below a context", hint));
            }
        };
        let (name_attribute, class_attribute) = (name_attribute.to_owned(), self.object_class_attribute.clone());
        Ok(Branch {
            naming,
            context: context.to_owned(),
            scope,
            name_attribute,
            class_attribute,
            classes: classes.to_vec(),
            is_probed: AtomicBool::default(),
        })
    }
}

impl Branch {
    /// The entry of this name, with the name as it is stored.
    pub async fn read(
        &self,
        connection: &mut Connection,
        name: &str,
        attributes: &[&str],
    ) -> Result<Option<(String, Entry)>> {
        let found = if name.is_empty() { None } else { connection.read(&self.naming.dn(name), attributes).await? };
        // With a misspelt branch every login would fail in silence. It is no error, since a directory may hide it.
        if found.is_none()
            && !self.is_probed.swap(true, Ordering::Relaxed)
            && matches!(connection.read(&self.context, &[]).await, Ok(None))
        {
            tracing::warn!("the directory has no entry `{}`, or hides it from the application", self.context);
        }
        Ok(found.and_then(|entry| self.named(entry)).filter(|(stored, _)| is_same(stored, name)))
    }

    /// The entries that have one of the classes and meet `condition`, which is a filter or empty.
    pub async fn search(
        &self,
        connection: &mut Connection,
        condition: &str,
        attributes: &[&str],
    ) -> Result<Vec<(String, Entry)>> {
        let filter = format!("(&{}{condition})", any_of(&self.class_attribute, &self.classes));
        let found = connection.search(&self.context, self.scope, &filter, attributes).await?;
        Ok(found.into_iter().filter_map(|entry| self.named(entry)).collect())
    }

    /// The entries of any class that have this value.
    pub async fn holders(
        &self,
        connection: &mut Connection,
        attribute: &str,
        value: &str,
    ) -> Result<Vec<(String, Entry)>> {
        let found = connection.search(&self.context, self.scope, &any_of(attribute, &[value]), &[]).await?;
        Ok(found.into_iter().filter_map(|entry| self.named(entry)).collect())
    }

    /// It goes by the distinguished name, as a login does, since a prefix may put more than the name there.
    pub fn name_is_among(&self, names: &[String]) -> String {
        let values: Vec<_> = names.iter().map(|name| self.naming.own_part(name).1).collect();
        any_of(self.naming.own_part("").0, &values)
    }

    pub fn name_contains(&self, part: &str) -> String {
        if part.trim().is_empty() {
            String::new()
        } else {
            format!("({}=*{}*)", self.name_attribute, ldap_escape(part))
        }
    }

    /// What every new entry has.
    pub fn new_entry(&self, name: &str) -> Vec<(&str, String)> {
        let classes = self.classes.iter().map(|class| (self.class_attribute.as_str(), class.clone()));
        classes.chain([self.naming.own_part(name), (&self.name_attribute, name.to_owned())]).collect()
    }

    fn named(&self, entry: Entry) -> Option<(String, Entry)> {
        Some((self.naming.name_in(&entry.dn)?, entry))
    }
}

fn any_of(attribute: &str, values: &[impl AsRef<str>]) -> String {
    let each: String = values.iter().map(|value| format!("({attribute}={})", ldap_escape(value.as_ref()))).collect();
    format!("(|{each})")
}
