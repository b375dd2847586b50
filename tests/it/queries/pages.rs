//! Queries on pages: page parameters, tables, selections, and scopes that outlast a request.

use sea_orm::DbBackend;
use seam::prelude::*;
use seam::testing::{Tab, TestApp};

use super::music::{Album, album, declaring, open, work};
use crate::kit::app;

#[component(name = "albumList")]
pub struct AlbumList {
    #[extends]
    query: Query<Album>,
    pub title: String,
}

impl Default for AlbumList {
    fn default() -> Self {
        let query = Query::all().restriction(el!("lower(title) like lower(concat(#{albumList.title}, '%'))"));
        Self { query: query.order("id").max_results(3), title: String::new() }
    }
}

#[methods]
impl AlbumList {
    pub async fn summary(&self) -> Result<String> {
        Ok(format!("{} of {}", self.query.result_list().await?.len(), self.query.result_count().await?))
    }
}

#[component(name = "chooser")]
#[derive(Default)]
pub struct Chooser;

#[methods]
impl Chooser {
    pub async fn choose(&self, list: Use<Query<Album>>, messages: Use<Messages>) -> Result<()> {
        messages
            .info(format!("Chose {}", list.data_model_selection().await?.map(|album| album.title).unwrap_or_default()));
        Ok(())
    }
}

const PAGES: &str = r"<pages><page view-id='/list'>
    <param name='title' value='#{albumList.title}'/><param name='first' value='#{albumList.firstResult}'/>
    <param name='sort' value='#{albumList.orderColumn}'/><param name='dir' value='#{albumList.orderDirection}'/>
    <param name='logic' value='#{albumList.restrictionLogicOperator}'/></page></pages>";

const LIST: &str = r##"{% for album in album_list.result_list %}<li>{{ album.id }}</li>{{ album_list.next_exists }}{% endfor %}
    {% if album_list.next_exists %}<s:link view="/list"><s:param name="first" value="#{albumList.nextFirstResult}"/>More</s:link>{% endif %}"##;

const TABLE: &str = r##"<s:table query="#{albumList}" var="album" id="albums"><s:column value="#{album.id}" rowHeader/>
    <s:column name="artist.name" sortBy="#{album.artistId}" header="By">{{ album.title }}</s:column></s:table>
    <p>{{ album_list.summary }}</p>"##;

const CHOICE: &str = r##"<s:messages/><s:form>{% for album in album_list.data_model %}
    <s:submit action="#{chooser.choose}">Take {{ album.id }}</s:submit>{% endfor %}</s:form>"##;

async fn shop() -> TestApp {
    let views = [("list", LIST), ("table", TABLE), ("choice", CHOICE)];
    let app = app(module_path!()).file("pages.xml", PAGES);
    let app = views.iter().fold(app, |app, (name, text)| app.file(format!("templates/{name}.html"), *text));
    open(DbBackend::Sqlite, app).await
}

fn texts(tab: &Tab, css: &str) -> String {
    tab.find_all(css).iter().map(|element| element.text().to_owned()).collect::<Vec<_>>().join(" ")
}

#[actix_web::test]
async fn a_list_is_searched_sorted_and_paged_by_its_address_with_one_statement() {
    let app = shop().await;
    assert!(app.warnings().is_empty(), "{}", app.warnings());
    let before = app.statements().await;
    let mut tab = app.open("/list?sort=artist.name&dir=desc").await;
    assert_eq!((texts(&tab, "li").as_str(), app.statements().await - before), ("4 3 2", 1));
    assert_eq!(texts(tab.follow("More").await, "li"), "1 7 6");
    assert_eq!(texts(tab.open("/list?title=a").await, "li"), "1 4 5");
    tab.assert_no_text("More");
}

#[actix_web::test]
async fn a_bad_parameter_is_refused_and_never_reaches_the_database() {
    let app = shop().await;
    for bad in ["sort=nothing", "sort=artist.pin"] {
        let before = app.statements().await;
        assert_eq!((app.open(&format!("/list?{bad}")).await.status(), app.statements().await), (400, before), "{bad}");
    }
    for (first, rows) in [("-1", "1 2 3"), ("99999999999999999999", "1 2 3"), ("4294967295", "")] {
        let tab = app.open(&format!("/list?first={first}")).await;
        assert_eq!((tab.status(), texts(&tab, "li").as_str()), (200, rows));
    }
}

#[actix_web::test]
async fn a_table_sorts_and_pages_its_query_with_two_statements() {
    let app = shop().await;
    let before = app.statements().await;
    let mut tab = app.open("/table?albums.sort=artist.name&albums.page=2").await;
    assert_eq!((texts(&tab, "tbody th").as_str(), app.statements().await - before), ("1 2 3", 2));
    tab.open("/table?albums.page=99").await.assert_text("1 of 7");
    assert_eq!(texts(tab.follow("By").await, "tbody th"), "5 6 7");
}

#[actix_web::test]
async fn a_table_with_no_id_goes_by_its_querys_name() {
    let app = app(module_path!()).file("templates/table.html", TABLE.replace(r#" id="albums""#, ""));
    let tab = open(DbBackend::Sqlite, app).await.open("/table?albumList.page=2").await;
    assert_eq!(texts(&tab, "tbody th"), "4 5 6");
}

#[actix_web::test]
async fn a_button_selects_its_row_of_the_data_model() {
    shop().await.open("/choice").await.press("Take 2").await.assert_text("Chose 100% Pure");
}

async fn in_session(wiring: &str) -> TestApp {
    let body = format!(
        "<framework:entity-query name='albums' ejbql='from Album' scope='session'/>
         <framework:entity-home name='albumHome' entity-class='Album' id='7' scope='event'/>{wiring}"
    );
    let page = r##"<p>{{ albums.result_list | length }} of {{ albums.result_count }}</p>
        <s:form><s:submit action="#{albumHome.remove}">Remove</s:submit></s:form>"##;
    open(DbBackend::Sqlite, declaring(&body).file("templates/home.html", page)).await
}

#[actix_web::test]
async fn a_session_query_keeps_a_small_result_until_an_event_refreshes_it() {
    let wired = |event| format!("<event type='{event}'><action execute='#{{albums.refresh}}'/></event>");
    for (wiring, expected) in [
        (String::new(), "7 of 7"),
        (wired("org.jboss.seam.afterTransactionSuccess"), "6 of 6"),
        (wired("seam.afterTransactionSuccess.Album"), "6 of 6"),
    ] {
        let app = in_session(&wiring).await;
        let mut tab = app.open("/home").await;
        app.restart().await;
        let before = app.statements().await;
        tab.reload().await.assert_text("7 of 7");
        assert_eq!(app.statements().await, before);
        tab.press("Remove").await.open("/home").await.assert_text(expected);
    }
}

#[actix_web::test]
async fn a_large_result_is_read_again_and_not_stored() {
    let app = in_session("").await;
    work(&app, async |_, db| db.persist(&mut album(8, &"long ".repeat(9000), 1)).await).await;
    let mut tab = app.open("/home").await;
    let before = app.statements().await;
    tab.reload().await.assert_text("8 of 8");
    assert_eq!(app.statements().await - before, 1);
}
