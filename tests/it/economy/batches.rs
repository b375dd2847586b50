//! Requests whose changes of state share a commit.

use futures_util::future::join_all;
use sea_orm::ConnectionTrait;
use seam::prelude::*;
use seam::testing::Tab;
use tokio::sync::Semaphore;

use crate::kit::{app, start};

const GUESTS: u32 = 12;

/// Gains a permit when the writer is taken, and one for each guest who has written.
static HELD: Semaphore = Semaphore::const_new(0);
static WRITTEN: Semaphore = Semaphore::const_new(0);

#[component(name = "diary", scope = session)]
#[derive(Default)]
struct Diary {
    pub text: String,
}

#[methods]
impl Diary {
    pub fn written(&self) {
        WRITTEN.add_permits(1);
    }
}

#[component(name = "porter")]
#[derive(Default)]
struct Porter;

#[methods]
impl Porter {
    /// Keeps the writer until every guest's change has to wait for it.
    #[transactional]
    pub async fn hold(&self) -> Result<()> {
        HELD.add_permits(1);
        WRITTEN.acquire_many(GUESTS).await?.forget();
        Ok(())
    }
}

const PAGE: &str = r##"<s:form><s:field label="Text" bind="#{diary.text}"/>
<s:submit action="#{diary.written}">Write</s:submit></s:form>
<s:form><s:submit action="#{porter.hold}">Hold</s:submit></s:form>"##;

/// Gives the status of each guest's answer.
async fn write_at_once(porter: &mut Tab, guests: &mut [Tab], text: impl Fn(usize) -> String) -> Vec<u16> {
    let writing = async {
        HELD.acquire().await.unwrap().forget();
        let write = async |(at, tab): (usize, &mut Tab)| tab.fill("Text", text(at)).press("Write").await.status();
        join_all(guests.iter_mut().enumerate().map(write)).await
    };
    tokio::join!(porter.press("Hold"), writing).1
}

#[tokio::test]
async fn each_change_in_a_batch_is_stored_before_its_answer_and_a_refused_one_fails_alone() {
    let app = start(app(module_path!()).file("templates/home.html", PAGE)).await;
    let (mut porter, mut guests) = (app.open("/home").await, Vec::new());
    for _ in 0..GUESTS {
        guests.push(app.open("/home").await);
    }
    let refuse = "CREATE TRIGGER small BEFORE UPDATE ON seam_record WHEN length(new.data) > 2000 \
                  BEGIN SELECT RAISE(ABORT, 'too long'); END";
    let install = async |contexts: Contexts| {
        Ok(contexts.component::<EntityManager>()?.execute_unprepared(refuse).await.map(drop)?)
    };
    app.run(install).await.unwrap();

    assert_eq!(write_at_once(&mut porter, &mut guests, |at| format!("first {at}")).await, [200; GUESTS as usize]);
    let second = |at| if at == 5 { "long ".repeat(500) } else { format!("second {at}") };
    let statuses = write_at_once(&mut porter, &mut guests, second).await;

    app.crash().await;
    for (at, (guest, status)) in guests.iter().zip(statuses).enumerate() {
        let stored = guest.browser().open("/home").await.value("Text").to_owned();
        assert_eq!((status == 200, stored), if at == 5 { (false, "first 5".to_owned()) } else { (true, second(at)) });
    }
}
