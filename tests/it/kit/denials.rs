//! Notes the event of each denial, in an application that adds [`module`].

use seam::prelude::*;

use super::note;

pub fn module() -> Module {
    Module::new(module_path!())
}

#[component(name = "denialLog", scope = stateless)]
#[derive(Default)]
struct DenialLog;

#[methods]
impl DenialLog {
    #[observer("seam.security.notLoggedIn")]
    fn anonymous(&self) {
        note("notLoggedIn");
    }

    #[observer("seam.security.notAuthorized")]
    fn forbidden(&self) {
        note("notAuthorized");
    }
}
