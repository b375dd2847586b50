//! The CAPTCHA, as a visitor and a test meet it.

use std::collections::BTreeSet;
use std::io::Cursor;
use std::sync::atomic::{AtomicU32, Ordering};

use seam::prelude::*;
use seam::sea_orm::ConnectionTrait;
use seam::testing::{Request, Tab, TestApp};
use seam::{CaptchaPainter, CaptchaQuiz, Challenge};

use crate::kit::{app, note, notes, start, xml};

const ANSWER: &str = "Answer to the question";
const WRONG: &str = "That was not the answer. Please try this new question.";
const IMAGE: &str = "/seam/resource/captcha";
const HOME: &str = r##"<s:messages globalOnly/>
<s:form validateOnBlur>
  <s:field bind="#{guestbook.name}"/>
  <s:captcha/>
  <s:submit action="#{guestbook.sign}">Sign</s:submit>
  <s:submit action="#{guestbook.fail}">Fail</s:submit>
  <s:submit action="#{guestbook.crash}">Crash</s:submit>
  <s:submit draft>Later</s:submit>
</s:form>"##;
const BY_HAND: &str = r##"<s:form>
  <s:graphicImage value="/seam/resource/captcha" alt=""/>
  <s:field label="Sum" bind="#{captcha.response}" required={false} validate={false}/>
  <s:submit action="#{guestbook.sign}">Sign</s:submit>
</s:form>"##;

#[component(name = "guestbook")]
#[derive(Default)]
pub struct Guestbook {
    #[constraint(length(max = 5))]
    pub name: String,
}

#[methods]
impl Guestbook {
    pub async fn sign(&self) {
        tokio::task::yield_now().await;
        note("signed");
    }

    pub async fn fail(&self, db: Use<EntityManager>) -> Result<()> {
        db.execute_unprepared("create table undone (id integer)").await?;
        Err(Error::new(ErrorKind::Validation, "The book is full."))
    }

    pub fn crash(&self) {
        panic!("out of ink");
    }
}

/// Its answers never repeat, so an old one cannot be right by chance.
#[component(name = "seam.captcha.quiz", scope = application, installed = false)]
#[derive(Default)]
pub struct Counting {
    asked: std::sync::Arc<AtomicU32>,
}

#[methods]
impl CaptchaQuiz for Counting {
    async fn ask(&self) -> Result<Challenge> {
        let number = self.asked.fetch_add(1, Ordering::Relaxed);
        Ok(Challenge::new(format!("Type <word{number}>"), format!("word{number}")))
    }

    async fn words(&self, challenge: Challenge) -> Result<String> {
        Ok(challenge.question().to_owned())
    }
}

#[component(name = "seam.captcha.painter", scope = stateless, installed = false)]
#[derive(Default)]
pub struct Plain;

#[methods]
impl CaptchaPainter for Plain {
    async fn paint(&self, challenge: Challenge) -> Result<File> {
        Ok(File::new("question.txt", challenge.question()))
    }
}

fn guestbook() -> App {
    app(module_path!()).file("templates/home.html", HOME).file("templates/byHand.html", BY_HAND)
}

fn counting() -> App {
    let own = r#"<component name="seam.captcha.quiz" class="Counting"/>
        <component name="seam.captcha.painter" class="Plain"/>"#;
    guestbook().file("components.xml", xml(own))
}

fn image(tab: &Tab, attribute: &str) -> String {
    tab.find("img").unwrap().attribute(attribute).unwrap().to_owned()
}

fn size(png: &[u8]) -> (u32, u32) {
    let mut reader = png::Decoder::new(Cursor::new(png)).read_info().unwrap();
    let frame = reader.next_frame(&mut vec![0; reader.output_buffer_size().unwrap()]).unwrap();
    (frame.width, frame.height)
}

async fn records(app: &TestApp) -> i64 {
    let count = async |contexts: Contexts| {
        contexts.component::<EntityManager>()?.sql(el!("select count(*) from seam_record")).value().await
    };
    app.run(count).await.unwrap()
}

#[tokio::test]
async fn the_page_asks_for_a_sum_in_an_uncacheable_image_and_in_words() {
    let app = start(guestbook().set("localeConfig.supported-locales", "en fr")).await;
    assert!(app.warnings().is_empty(), "{}", app.warnings());
    let mut tab = app.open("/").await;
    let (browser, address) = (tab.browser(), image(&tab, "src"));

    let first = browser.send(Request::get(&address)).await;
    assert_eq!(first.header("Content-Type"), Some("image/png"));
    assert!(first.header("Cache-Control").unwrap().contains("no-store"));
    assert_eq!(size(first.bytes()), (240, 72));
    tab.reload().await;
    assert_eq!(browser.send(Request::get(IMAGE)).await.bytes(), first.bytes(), "a reload keeps the image as it is");
    assert_ne!(app.browser().send(Request::get(&address)).await.bytes(), first.bytes());

    let french = browser.with_header("Accept-Language", "fr").open("/").await;
    assert!(image(&french, "alt").starts_with("Combien font "), "{}", french.html());
    french.assert_text("Réponse à la question");

    let names = "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen \
                 sixteen seventeen eighteen nineteen twenty";
    let value = |word: &str| match word {
        "thirty" => Some(30),
        "forty" => Some(40),
        _ => names.split(' ').position(|name| name == word),
    };
    let mut sums = BTreeSet::new();
    for _ in 0..12 {
        let heard: usize = image(&tab, "alt").split([' ', '-', '?']).filter_map(value).sum();
        assert_eq!(tab.captcha_answer().await, heard.to_string(), "{}", image(&tab, "alt"));
        tab.fill(ANSWER, format!(" {heard} ")).press("Sign").await;
        assert_eq!(notes(), ["signed"]);
        assert_ne!(image(&tab, "src"), address);
        sums.insert(heard);
    }
    assert!(sums.len() > 1 && sums.last() <= Some(&98), "{sums:?}");
}

#[tokio::test]
async fn any_answer_uses_up_the_challenge_whatever_becomes_of_the_request() {
    let app = start(counting()).await;
    let mut tab = app.open("/").await;

    for (name, is_right, button, signs) in [
        ("Ann", true, "Sign", true),
        ("Ann", false, "Sign", false),
        ("Too long", true, "Sign", false),
        ("Ann", true, "Fail", false),
        ("Ann", true, "Crash", false),
    ] {
        let answer = tab.open("/").await.captcha_answer().await;
        let again = tab.fill("Name", "Bob").fill(ANSWER, &answer).request_for("Sign");
        tab.fill("Name", name).fill(ANSWER, if is_right { answer.to_uppercase() } else { "a guess".into() });
        tab.press(button).await;
        assert_eq!(notes().len(), usize::from(signs), "{name} {button}");
        if button != "Crash" {
            assert_eq!(tab.error(ANSWER).as_deref(), (!is_right).then_some(WRONG));
            assert_eq!((tab.value("Name"), tab.value(ANSWER)), (name.into(), String::new()));
        }

        tab.send(again).await;
        assert_eq!((tab.error(ANSWER).as_deref(), notes().len()), (Some(WRONG), 0), "{name} {button}");
    }
}

#[tokio::test]
async fn of_parallel_posts_with_one_answer_only_one_passes() {
    let app = start(counting()).await;
    let mut tab = app.open("/").await;
    let (browser, answer) = (tab.browser(), tab.captcha_answer().await);

    let posts: Vec<_> = (0..6).map(|at| tab.fill("Name", at).fill(ANSWER, &answer).request_for("Sign")).collect();
    let replies = futures_util::future::join_all(posts.into_iter().map(|post| browser.send(post))).await;

    assert_eq!(notes(), ["signed"]);
    assert_eq!(replies.iter().filter(|reply| reply.text().contains(WRONG)).count(), 5);
}

#[tokio::test]
async fn a_check_on_blur_or_a_draft_neither_judges_the_answer_nor_uses_it_up() {
    let app = start(counting()).await;
    let mut tab = app.open("/").await;
    let answer = tab.captcha_answer().await;

    let mut verdicts = Vec::new();
    for typed in [answer.as_str(), "a guess"] {
        let check = tab.fill(ANSWER, typed).request_for("Sign").header("Seam-Partial", "1");
        let reply = tab.browser().send(check.header("Seam-Check", "captcha")).await;
        assert_eq!(reply.header("Content-Type"), Some("application/json"));
        verdicts.push(reply.text().into_owned());
        assert_eq!(tab.press("Later").await.error(ANSWER), None);
    }
    assert_eq!(verdicts[0], verdicts[1]);

    tab.fill(ANSWER, answer).press("Sign").await;
    assert_eq!(notes(), ["signed"]);
}

#[tokio::test]
async fn no_way_of_binding_the_response_lets_a_blank_or_foreign_answer_through() {
    let page = r##"<page><param name="sum" value="#{captcha.response}" required="true"/>
        <action execute="#{guestbook.sign}" if="#{validation.succeeded}"/></page>"##;
    let app = start(counting().file("templates/linked.html", "").file("templates/linked.page.xml", page)).await;
    let (mut tab, foreign) = (app.open("/byHand").await, app.open("/").await.captcha_answer().await);
    assert_eq!(image(&tab, "src"), IMAGE);

    for typed in ["", "  ", &foreign] {
        assert_eq!(tab.fill("Sum", typed).press("Sign").await.error("Sum").unwrap(), WRONG);
    }
    let without = tab.request_for("Sign").without_field("captcha.response");
    assert_eq!(tab.send(without).await.error("Sum").unwrap(), WRONG);
    for query in ["?sum=guess", "?sum=", ""] {
        tab.browser().open(&format!("/linked{query}")).await;
    }

    let answer = tab.captcha_answer().await;
    app.advance(std::time::Duration::from_secs(3600));
    assert_eq!(tab.fill("Sum", answer).press("Sign").await.error("Sum").unwrap(), WRONG);
    assert_eq!(notes(), [""; 0]);

    let answer = tab.captcha_answer().await;
    let drawn = tab.browser().send(Request::get(IMAGE)).await;
    assert_eq!(drawn.text(), format!("Type <{answer}>"), "the application's own painter draws its own quiz");
    tab.fill("Sum", answer).press("Sign").await;
    assert_eq!(notes(), ["signed"]);
}

#[tokio::test]
async fn images_store_nothing_and_visitors_challenges_are_bounded() {
    let app = start(guestbook().set("limits.visitors", "2")).await;
    for _ in 0..5 {
        let reply = app.browser().send(Request::get(IMAGE)).await;
        assert_eq!((reply.status(), reply.header("Set-Cookie")), (200, None));
    }
    assert_eq!(records(&app).await, 0);

    app.open("/").await;
    let of_one = records(&app).await;
    for _ in 0..8 {
        app.open("/").await.browser().send(Request::get(IMAGE)).await;
    }
    assert_eq!(records(&app).await, 2 * of_one);
}

#[tokio::test]
async fn a_question_of_ones_own_is_drawn_or_refused_with_the_reason() {
    let long = Challenge::new("Où est l’île? The quick brown fox jumps over 0123456789", 1);
    let (width, height) = size(&long.picture().unwrap().bytes().await.unwrap());
    assert!(width <= 408 && height == 4 * 48 + 24, "{width} by {height}");
    assert!(long.clone().or("One").accepts(" ONE ") && !Challenge::new("?", "").accepts(""));
    assert_eq!(format!("{long:?}"), "Challenge { .. }");

    for (question, reason) in [("1 € = ?".to_owned(), "no glyph for '€'"), ("x".repeat(500), "more than 12 lines")]
    {
        let error = Challenge::new(question, 1).picture().unwrap_err();
        assert!(error.to_string().contains(reason), "{error}");
    }
}
