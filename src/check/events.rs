//! Finds the events that are observed but never raised.

use super::names::Missing;
use super::variables::Variables;
use crate::container::{Scope, Survey};
use crate::diagnostic::Problems;
use crate::reflect::Name;

/// What the framework raises, less the prefix `seam.`.
const BUILT_IN: &[&str] = &[
    "afterPhase",
    "afterTransactionSuccess",
    "beforePhase",
    "beginConversation",
    "conversationTimeout",
    "endConversation",
    "exceptionHandled",
    "exceptionHandled.*",
    "exceptionNotHandled",
    "localeSelected",
    "noConversation",
    "openid.ok",
    "postInitialization",
    "postReInitialization",
    "security.alreadyLoggedIn",
    "security.defaultResolverChainCreated",
    "security.credentialsUpdated",
    "security.loggedOut",
    "security.loginFailed",
    "security.loginSuccessful",
    "security.management.preDeleteRole",
    "security.management.preDeleteUser",
    "security.management.prePersistUser",
    "security.management.prePersistUserRole",
    "security.management.userAuthenticated",
    "security.management.userCreated",
    "security.notAuthorized",
    "security.notLoggedIn",
    "security.postAuthenticate",
    "security.preAuthenticate",
    "security.quietLogin",
    "security.rememberMe",
    "themeSelected",
    "timeZoneSelected",
    "transaction.transactionFailed",
    "validationFailed",
];

/// What it raises with the name of a component, variable or scope after it.
const FAMILIES: [&str; 8] = [
    "postCreate",
    "preDestroy",
    "preSetVariable",
    "postSetVariable",
    "preRemoveVariable",
    "postRemoveVariable",
    "preDestroyContext",
    "postDestroyContext",
];

pub(super) fn check(survey: &Survey, variables: &Variables<'_>, problems: &mut Problems) {
    let mut raised = variables.raised.borrow_mut();
    BUILT_IN.iter().for_each(|event| raised.add(&format!("seam.{event}")));
    let entities = variables.container.components().filter_map(|each| each.base.as_ref()?.entity?.info());
    entities.for_each(|entity| raised.add(&format!("seam.afterTransactionSuccess.{}", entity.entity_name())));
    for (event, place) in survey.observed.iter().filter(|(event, _)| !raised.has(event)) {
        let mut is_in_doubt = raised.is_open && !event.as_str().starts_with("seam.");
        let mut parts = event.as_str().splitn(3, '.');
        let (family, subject) = (parts.next().filter(|first| *first == "seam").and(parts.next()), parts.next());
        let subjects: Option<Vec<String>> = match family.filter(|_| subject.is_some()) {
            Some("postCreate" | "preDestroy") => {
                Some(variables.container.components().map(|component| component.name.to_string()).collect())
            }
            Some("preSetVariable" | "postSetVariable" | "preRemoveVariable" | "postRemoveVariable") => {
                is_in_doubt = variables.from_code.is_open;
                let own = subject.map(Name::new).filter(|name| variables.from_code.has(name));
                Some(variables.full_names().chain(&own).map(Name::to_string).collect())
            }
            Some("preDestroyContext" | "postDestroyContext") => {
                let scopes = survey.scopes.iter().copied().map(Scope::name);
                Some(scopes.map(|scope| Name::new(scope).to_string()).collect())
            }
            _ => None,
        };
        let (written, known) = match subject.zip(subjects) {
            Some((subject, known)) if known.iter().any(|name| name == subject) => continue,
            Some(about) => about,
            None => {
                let about = family.and(subject).into_iter();
                let akin = about.flat_map(|subject| FAMILIES.map(|family| format!("seam.{family}.{subject}")));
                (event.as_str(), raised.iter().map(Name::to_string).chain(akin).collect())
            }
        };
        let what = format!("the event `{event}` is observed, but nothing raises it");
        let missing =
            Missing { what, written, is_in_doubt, advice: "if other code raises it, say so with `App::event`" };
        let problem = missing.judge_after(event.as_str().strip_suffix(written).unwrap_or_default(), &known);
        let problem = problem.filter(|problem| !(variables.has_gaps && problem.is_warning()));
        problem.into_iter().for_each(|problem| problems.push(problem.at(place)));
    }
}

#[cfg(test)]
mod tests {
    use std::path::{Path, PathBuf};

    fn sources(folder: &Path) -> Vec<PathBuf> {
        let entries = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
        entries.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] }).collect()
    }

    #[test]
    fn every_event_that_the_framework_announces_is_listed() {
        let announced = regex::Regex::new(r#"announce\(\s*"seam\.([\w.]+)""#).unwrap();
        let mut count = 0;
        for path in sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src")) {
            for found in announced.captures_iter(&std::fs::read_to_string(&path).unwrap_or_default()) {
                assert!(super::BUILT_IN.contains(&&found[1]), "{} announces `{}`", path.display(), &found[1]);
                count += 1;
            }
        }
        assert!(count > 10);
    }
}
