//! What `check` says of roles, and of entities' restrictions.

use seam::check::Inspection;
use seam::prelude::*;
use seam::{Place, Problems};

const NOTHING: &str = concat!(module_path!(), "::nothing");

/// An application whose `src/` gives these roles, as `app!()` would have found, and asks for `auditer`.
fn giving(module: &'static str, roles: &'static [&'static str]) -> App {
    static ASKED: [(&str, Place); 1] = [("auditer", Place::code("src/code.rs", 5, 1))];
    let mentions = Box::leak(Box::new(seam::__private::Mentions {
        variables: &[],
        events: &[],
        views: &[],
        keys: &[],
        optional_keys: &[],
        roles,
        asked_roles: &ASKED,
        messages: &[],
    }));
    App::new(Module::new(module).mentioning(mentions))
}

fn fixed() -> App {
    giving(NOTHING, &["admin", "auditor", "editor"])
}

mod stored {
    use seam::prelude::*;
    use seam::{IdentityStore, StoredRole, StoredUser};

    pub const MODULE: &str = module_path!();

    #[component(name = "directory", scope = stateless)]
    #[derive(Default)]
    struct Directory;

    #[methods]
    impl IdentityStore for Directory {
        async fn authenticate(&self, _name: String, _password: String) -> Result<Option<String>> {
            Ok(None)
        }

        async fn user(&self, _name: String) -> Result<Option<StoredUser>> {
            Ok(None)
        }

        async fn users(&self, _filter: String) -> Result<Vec<String>> {
            Ok(Vec::new())
        }

        async fn roles(&self, _names: Option<Vec<String>>) -> Result<Vec<StoredRole>> {
            Ok(Vec::new())
        }

        async fn granted_roles(&self, _user: String) -> Result<Vec<String>> {
            Ok(Vec::new())
        }

        async fn members(&self, _role: String) -> Result<Vec<String>> {
            Ok(Vec::new())
        }
    }
}

mod marked {
    use seam::prelude::*;

    pub const MODULE: &str = module_path!();

    struct Editr;

    impl seam::TypedRole for Editr {}

    #[component(name = "gazette", requires(Editr))]
    #[derive(Default)]
    struct Gazette;

    #[methods]
    impl Gazette {
        #[requires(admin)]
        #[restrict("#{s:hasRole('audtor')}")]
        pub fn print(&self) {}
    }

    pub mod memo {
        use sea_orm::entity::prelude::*;

        #[derive(Clone, Debug, DeriveEntityModel, seam::Reflect)]
        #[sea_orm(table_name = "guarded_memo")]
        #[reflect(restrict("#{entity.ownr == identity.username or s:hasRole('Editor')}"))]
        pub struct Model {
            #[sea_orm(primary_key)]
            pub id: i32,
            pub owner: String,
        }

        #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
        pub enum Relation {}

        impl ActiveModelBehavior for ActiveModel {}
    }
}

const HOME: &str = r##"<s:fragment rendered="#{s:hasRole('admn') or s:hasRole('admin')}"/>
<s:fragment rendered="#{identity.hasRole('Admin') or isUserInRole['gardener'] or s:hasRole(identity.username)}"/>
{% if is_user_in_role.edtor or is_user_in_role.editor %}{% endif %}"##;

fn asking(app: App) -> App {
    let pages = r##"<pages><page view-id="/home"><restrict>#{s:hasRole('auditors')}</restrict></page></pages>"##;
    app.file("templates/home.html", HOME).file("pages.xml", pages)
}

fn listed(problems: &Problems) -> Vec<String> {
    let line = |problem: &seam::Problem| {
        let (place, severity) = (problem.place().unwrap(), if problem.is_warning() { "warning" } else { "error" });
        let file = place.file().rsplit('/').next().unwrap();
        format!("{severity} {file}:{}: {}; {}", place.line(), problem.what(), problem.hint().unwrap_or_default())
    };
    let mut lines: Vec<String> = problems.iter().map(line).collect();
    lines.sort();
    lines
}

#[actix_web::test]
async fn a_role_that_no_code_gives_is_reported_wherever_it_is_asked_about() {
    assert_eq!(
        listed(&asking(fixed()).check().await),
        [
            "error code.rs:5: nothing gives the role `auditer`; did you mean `auditor`?",
            "error home.html:1: nothing gives the role `admn`; did you mean `admin`?",
            "error home.html:2: nothing gives the role `Admin`; did you mean `admin`?",
            "error home.html:3: nothing gives the role `edtor`; did you mean `editor`?",
            "error pages.xml:1: nothing gives the role `auditors`; did you mean `auditor`?",
            "warning home.html:2: nothing gives the role `gardener`; give it with `add_role`, or list it in `security.roles`",
        ]
    );
}

#[actix_web::test]
async fn nothing_is_said_of_roles_that_may_come_from_elsewhere() {
    let adding = r##"<s:link action="#{identity.addRole(identity.username)}">Join</s:link>"##;
    for (at, app) in [
        giving(NOTHING, &["editor", "*"]),
        giving(NOTHING, &[]),
        fixed().with(Module::new("unread")),
        fixed().file("templates/join.html", adding),
        giving(stored::MODULE, &["admin"]),
    ]
    .into_iter()
    .enumerate()
    {
        let problems = asking(app).check().await;
        assert!(problems.is_empty(), "{at}: {problems}");
    }
}

#[actix_web::test]
async fn a_declared_list_settles_the_roles_for_code_markers_entities_and_libraries() {
    fn check_rules(inspection: &mut Inspection<'_>) {
        assert_eq!(Vec::from_iter(inspection.roles().unwrap()), ["auditor", "editor"]);
        let file = inspection.files(".rules").remove(0);
        inspection.check_role(file.text(), &file.place(0));
    }
    let app = giving(NOTHING, &["editor", "*"]).with(Module::new(marked::MODULE).checked_by(check_rules));
    let found = listed(&app.file("static/a.rules", "editos").set("security.roles", "auditor, ").check().await);
    for (start, end) in [
        ("error a.rules:1", "there is no role `editos`; did you mean `editor`?"),
        ("error code.rs:5", "there is no role `auditer`; did you mean `auditor`?"),
        ("error check.rs", "there is no role `editr`; did you mean `editor`?"),
        ("error check.rs", "there is no role `audtor`; did you mean `auditor`?"),
        ("error check.rs", "there is no role `Editor`; did you mean `editor`?"),
        ("error check.rs", "did you mean `owner`?"),
        ("warning check.rs", "there is no role `admin`; add it to the setting `security.roles`"),
    ] {
        assert!(found.iter().any(|line| line.starts_with(start) && line.ends_with(end)), "{start} {end}: {found:#?}");
    }
    assert_eq!(found.len(), 7, "{found:#?}");
}
