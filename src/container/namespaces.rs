//! XML namespaces, which let `components.xml` say `<core:manager>` for a component.

use crate::reflect::Name;
use crate::xml::seam_namespace;

/// An XML namespace whose elements stand for components.
///
/// In it, `<ns:payment-home>` means the component type `PaymentHome` of the module that declares
/// the namespace, or else the component `paymentHome` under the namespace's prefix.
#[derive(Clone, Debug)]
pub struct Namespace {
    pub(crate) uri: String,
    pub(crate) prefix: Option<String>,
    pub(crate) module: &'static str,
}

impl Namespace {
    /// A namespace with this URI.
    pub fn new(uri: impl Into<String>) -> Self {
        Self { uri: uri.into(), prefix: None, module: "" }
    }

    /// What goes before the component's name, without the dot.
    #[must_use]
    pub fn prefix(mut self, prefix: impl Into<String>) -> Self {
        self.prefix = Some(prefix.into());
        self
    }

    /// The one that a URI means: the application's own, or one of Seam's.
    pub(super) fn find(uri: &str, declared: &[Self]) -> Option<Self> {
        let same = |known: &&Self| {
            known.uri == uri || seam_namespace(&known.uri).is_some_and(|short| seam_namespace(uri) == Some(short))
        };
        declared.iter().find(same).cloned().or_else(|| {
            let short = seam_namespace(uri).filter(|short| BUILT_IN.contains(short))?;
            Some(Self { uri: uri.to_owned(), prefix: Some(format!("seam.{short}")), module: "seam" })
        })
    }

    pub(super) fn component_name(&self, element: &str) -> Name {
        let name = Name::new(element);
        self.prefix.as_ref().map_or_else(|| name.clone(), |prefix| Name::new(&format!("{prefix}.{name}")))
    }
}

const BUILT_IN: [&str; 24] = [
    "async",
    "bpm",
    "cache",
    "core",
    "document",
    "drools",
    "excel",
    "framework",
    "guice",
    "international",
    "jms",
    "mail",
    "navigation",
    "pdf",
    "persistence",
    "remoting",
    "resteasy",
    "security",
    "spring",
    "theme",
    "transaction",
    "ui",
    "web",
    "wicket",
];

/// Parts of Seam that only a Java server or library needs: a component, a property of one, or a
/// whole namespace.
const JAVA_ONLY: &[&str] = &[
    "seam.async.quartzDispatcher",
    "seam.async.threadPoolDispatcher",
    "seam.async.timerServiceDispatcher",
    "seam.core.init.jndiPattern",
    "seam.core.init.userTransactionName",
    "seam.core.init.interceptors",
    "seam.core.manager.conversationIsLongRunningParameter",
    "seam.core.manager.uriEncoding",
    "seam.core.pojoCache",
    "seam.framework.entityHome.session",
    "seam.framework.entityQuery.cacheRegion",
    "seam.framework.entityQuery.cacheable",
    "seam.framework.entityQuery.fetchSize",
    "seam.framework.entityQuery.hints",
    "seam.framework.entityQuery.session",
    "seam.guice",
    "seam.persistence.entityManagerFactory",
    "seam.persistence.hibernateSessionFactory",
    "seam.persistence.managedHibernateSession",
    "seam.persistence.managedPersistenceContext.entityManagerFactory",
    "seam.persistence.managedPersistenceContext.persistenceUnitJndiName",
    "seam.spring",
    "seam.transaction.ejbSynchronizations",
    "seam.transaction.ejbTransaction",
    "seam.transaction.hibernateTransaction",
    "seam.ui.entityLoader",
    "seam.ui.hibernateEntityLoader",
    "seam.web.ajax4jsfFilter",
    "seam.web.contextFilter",
    "seam.web.hotDeployFilter",
    "seam.web.identityFilter",
    "seam.web.rewriteFilter.viewMapping",
    "seam.web.wicketFilter",
    "seam.wicket",
];

/// Parts of Seam that have no counterpart here yet.
const NOT_SUPPORTED: &[&str] = &[
    "seam.async",
    "seam.bpm",
    "seam.cache",
    "seam.document",
    "seam.excel",
    "seam.jms",
    "seam.mail",
    "seam.pdf",
    "seam.remoting",
    "seam.resteasy",
    "seam.security.identity.securityRules",
    "seam.security.jpaIdentityStore.features",
    "seam.ui",
];

/// The components of Seam's that a library supplies, and what that library is.
const OF_LIBRARIES: [(&str, &str); 4] = [
    ("seam.drools.managedWorkingMemory", "a rule engine"),
    ("seam.drools.ruleAgent", "a rule engine"),
    ("seam.drools.ruleBase", "a rule engine"),
    ("seam.security.ruleBasedPermissionResolver", "a rule engine"),
];

/// What an application that configures this component must add, given that nothing supplies it.
pub(super) fn library_of(name: &Name) -> Option<&'static str> {
    OF_LIBRARIES.iter().find(|(known, _)| *known == name.as_str()).map(|(_, library)| *library)
}

/// The properties that work, in a namespace of which the rest does not.
const EXCEPTIONS: &[&str] = &["seam.ui.entityConverter.entityLoader", "seam.ui.jpaEntityLoader.entityManager"];

/// Why a built-in component or property of Seam's is skipped, if it is one that is.
pub(super) fn reason_to_skip(name: &str) -> Option<&'static str> {
    let covers = |known: &&str| {
        let (head, rest) = name.split_at_checked(known.len()).unwrap_or_default();
        head.eq_ignore_ascii_case(known) && (rest.is_empty() || rest.starts_with('.'))
    };
    if EXCEPTIONS.contains(&name) {
        return None;
    }
    if ["seam.security.jpaTokenStore.tokenClass", "seam.security.jpaTokenStore.entityManager"].iter().any(covers) {
        return Some(
            "is ignored: tokens are kept in the table `seam_token`, unless a component implements `TokenStore`",
        );
    }
    if covers(&"seam.security.identity.jaasConfigName") {
        return Some("is only needed on a Java server, and is ignored; `authenticators` takes a list of them");
    }
    if JAVA_ONLY.iter().any(covers) {
        return Some("is only needed on a Java server, and is ignored");
    }
    NOT_SUPPORTED.iter().any(covers).then_some("is not supported yet, and is ignored")
}
