//! `new-entity`.

use super::{assert_has, assert_mentions, entities, modelled};
use crate::awkward::{self, Database};
use crate::crawl::page::{admin, has_button, visitor};
use crate::kit::project::Generated;

/// A test for the generated project, where the CAPTCHA can be answered.
const MEMBERS: &str = r#"#[tokio::test]
async fn registering_does_not_open_the_data_pages() {
    let app = crate::support::builder().set("stage", "Production").start().await;
    let mut tab = crate::accounts::register(&app, "ann").await;
    for page in ["/categoryList", "/category?categoryId=1", "/categoryEdit", "/remarkList"] {
        tab.open(page).await.assert_message("You are not allowed to do this.");
    }
}
"#;

fn words(line: &str) -> Vec<&str> {
    line.split(' ').map(|word| word.trim_matches('\'')).collect()
}

#[test]
fn with_no_fields_an_entity_has_an_id_a_version_a_short_name_and_pages() {
    let shop = Generated::new("shop", &[]);
    shop.run(&["new-entity", "Foo"]);

    assert_has(
        &shop,
        "foo",
        &[
            "#[sea_orm(primary_key)] pub id: i64, #[reflect(version)] pub version: i32,",
            "#[constraint(not_null, length(max = 20))] pub name: String,",
        ],
    );
    assert_mentions(&shop.read("src/migrations/m0001_create_foo.rs"), &["string_len(\"name\", 20)"]);
    assert_mentions(&shop.read("src/migrations/mod.rs"), &["m0001_create_foo::Migration"]);
    assert!(["fooList", "foo"].iter().all(|page| shop.path().join(format!("templates/{page}.html")).is_file()));
}

#[test]
fn a_ref_is_a_foreign_key_with_an_index_and_both_directions() {
    let shop = Generated::new("shop", &[]);
    shop.run(&words("new-entity Category name parent:ref:Category"));
    shop.run(&words("new-entity Product name:string:unique price:decimal category:ref note:text?"));

    assert_has(
        &shop,
        "category",
        &["pub parent_id: Option<i64>,", "#[sea_orm(has_many = \"super::product::Entity\")] Products,"],
    );
    assert_has(
        &shop,
        "product",
        &[
            "#[sea_orm(unique)] #[constraint(not_null, length(max = 255))] pub name: String,",
            "pub price: Decimal, pub category_id: i64,",
            "pub note: Option<String>,",
            "db.parent(self, Relation::Category)",
        ],
    );
    let migration = shop.read("src/migrations/m0002_create_product.rs");
    assert_mentions(&migration, &[".from(\"product\", \"category_id\").to(\"category\", \"id\")", "create_index"]);
}

#[test]
fn a_plain_ref_adds_its_missing_entity_as_if_that_had_come_first() {
    let product = words("new-entity Product name:string price:decimal category:ref");
    let (at_once, in_turn) = (Generated::new("shop", &[]), Generated::new("shop", &[]));
    assert_mentions(&at_once.run(&product), &["no entity `Category`, so one with a `name` is added"]);
    in_turn.run(&words("new-entity Category"));
    in_turn.run(&product);

    assert_has(&at_once, "category", &["pub name: String,", "Products,"]);
    let is_alike = |path: &&String| {
        // The parent spells the path to its child in another way.
        (path.starts_with("src/") || path.starts_with("templates/")) && *path != "src/entities/category.rs"
    };
    for path in in_turn.snapshot().keys().filter(is_alike) {
        assert_eq!(at_once.read(path), in_turn.read(path), "{path}");
    }
    assert_mentions(&at_once.run(&product), &["Everything is up to date"]);
}

#[test]
fn a_ref_to_a_table_with_no_entity_makes_no_second_table() {
    let database = Database::sqlite("CREATE TABLE categories (id INTEGER PRIMARY KEY)");
    let shop = Generated::new("shop", &["--database-url", &database.url]);
    let product = words("new-entity Product category:ref");

    assert_mentions(&shop.refused(&product), &["this works: seam-gen generate-entities --table categories && "]);

    shop.run(&words("generate-entities --table categories"));
    shop.run(&product);
}

#[test]
fn each_mistake_is_refused_with_a_command_that_works() {
    let shop = Generated::new("shop", &[]);
    shop.run(&words("new-entity Brand title"));
    for (line, reason) in [
        ("Product price:decimel name:strnig", "`decimel` is not a type"),
        ("Product kind:ref:Category", "no entity `Category`"),
        ("Product brnad:ref", "no entity `Brnad`"),
        ("Product brand:ref:Brnad", "no entity `Brnad`"),
        ("Product name name:text", "has a field `name` already"),
        ("Product id:int", "has a field `id` already"),
        ("Product name:string:0", "a length is from 1"),
        ("Product size:enum", "at least two values"),
        ("Product 9lives:int", "a name starts with a letter"),
        ("Product paid:bool:uniqe", "`uniqe` is not an option"),
        ("name:string", "needs a name"),
        ("Option", "means something else"),
        ("Brand", "exists with other fields"),
        ("BrandList", "names of others"),
        ("../up", "cannot name an entity"),
    ] {
        let said = shop.refused(&words(&format!("new-entity {line}")));
        assert_mentions(&said, &[reason]);
        let commands = said.lines().find_map(|line| Some(line.split_once("this works: ")?.1));
        assert_eq!(commands.is_none(), line == "Brand", "{said}");
        let commands: Vec<_> = commands.into_iter().flat_map(|commands| commands.split(" && ")).collect();
        for (at, command) in commands.iter().enumerate() {
            let dry = if at + 1 == commands.len() { " --dry-run" } else { "" };
            shop.run(&words(&format!("{command}{dry}"))[1..]);
        }
    }
}

#[test]
fn it_refers_to_generated_entities_and_is_left_alone_by_their_generator() {
    let database = awkward::sqlite();
    let (shop, _) = modelled(&database);
    assert_mentions(&shop.refused(&words("new-entity Note on:ref:OrderListView")), &["has no key"]);
    assert_mentions(&shop.refused(&words("new-entity Employees")), &["has a table `employees`"]);

    shop.run(&words("new-entity Complaint department:ref about:ref:OrderDetail:optional"));
    assert_has(
        &shop,
        "complaint",
        &["pub department_id: String, pub about_order_id: Option<i64>, pub about_line: Option<i64>,"],
    );

    let written = shop.read("src/entities/complaint.rs");
    database.execute("CREATE TABLE complaint (id INTEGER PRIMARY KEY)");
    shop.run(&["generate-model"]);
    assert_eq!((shop.read("src/entities/complaint.rs"), entities(&shop).len()), (written, 16));
    assert_has(&shop, "department", &["Complaints,"]);
    assert!(!shop.read("profiles/schema-test.sql").contains("complaint"));
}

#[tokio::test]
#[ignore = "needs PostgreSQL, MariaDB and a cargo build"]
async fn every_type_and_identity_management_pass_their_tests_and_work_on_each_database() {
    let maker = |key: &str| format!("CREATE TABLE maker (id {key} PRIMARY KEY, name VARCHAR(20) NOT NULL)");
    let databases = [
        Database::mariadb(&maker("SMALLINT UNSIGNED AUTO_INCREMENT")),
        Database::postgres(&maker("serial")),
        Database::sqlite(&maker("INTEGER")),
    ];
    let shop = Generated::new("every_type", &["--database-url", &databases[0].url]);
    // One build serves for the entities with the worst names too.
    shop.run(&["generate-model", "--database-url", &Database::sqlite(super::names::CLASHES).url]);
    shop.run(&["generate-entities"]);
    shop.run(&words("new-entity Category"));
    shop.run(&words(
        "new-entity Product name:string:40:unique type:text? contact:email stock:int sold:long weight:float price:decimal:10,2 \
         active:bool made:date opens:time checked:datetime seen:timestamp? serial:uuid? photo:file? size:enum:small,X-L \
         category:ref replaces:ref:Product",
    ));
    shop.run(&words("new-entity Recall maker:ref"));
    shop.run(&["add-identity-management"]);
    shop.run(&words("new-entity Remark text:string author:ref:User"));
    shop.write("tests/it/members.rs", MEMBERS);
    shop.write("tests/it/main.rs", shop.read("tests/it/main.rs") + "\nmod members;\n");
    let built = shop.verify();

    for database in &databases {
        let output = built.command().arg("migrate").env("SEAM_DATABASE_URL", &database.url).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        database.execute("INSERT INTO category (name) VALUES ('Tea')");
        assert_eq!(database.texts("SELECT name FROM category WHERE id = 1 AND version = 0"), ["Tea"]);
        administer(built.serve(&[("stage", "Production"), ("database.url", &database.url)]).url()).await;
    }
}

/// Goes through each page of identity management that has SQL of its own.
async fn administer(server: &str) {
    let mut tab = admin(server).await.open("/admin/role").await;
    tab.fill("Name", "clerk").check("user").press("Save").await.assert_text("clerk user");
    tab.open("/admin/user").await.fill("Username", "ann").fill("Password", "long enough").check("clerk");
    tab.fill("Last name", "Byron").press("Save").await.fill("Name", "BYR").select("Role", "clerk");
    tab.press("Search").await.assert_text("ann Byron clerk, user Yes");
    tab.open("/admin/permissions").await.fill("Target", "reports").fill("Action", "read").fill("User", "ann");
    tab.press("Grant").await.assert_text("reports read ann");

    let mut ann = visitor(server).open("/login").await;
    ann.fill("Username", "ann").fill("Password", "long enough").check("Remember me").press("Log in").await;

    tab.open("/admin/user?name=admin").await.uncheck("admin").press("Save").await.assert_text("no longer be");
    tab.open("/admin/role?name=clerk").await.press("Delete").await.assert_message("The role clerk is deleted.");
    assert!(has_button(ann.open("/").await, "Logout"));
    tab.open("/admin/user?name=ann").await.press("Delete").await.open("/admin/permissions").await;
    tab.assert_text("None were found.");
    assert!(!has_button(ann.open("/").await, "Logout"));
}
