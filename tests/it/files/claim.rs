//! An insurance claim in three steps, and a desk that takes files in one.

use seam::prelude::*;

use crate::kit::note;

pub async fn describe(file: &File) -> Result<String> {
    let bytes = file.bytes().await?;
    assert_eq!(bytes.len() as u64, file.size());
    let content = match bytes.len() {
        ..40 => bytes.escape_ascii().to_string(),
        length => format!("{length} bytes, sum {}", bytes.iter().map(|byte| u64::from(*byte)).sum::<u64>()),
    };
    Ok(format!("{} {} {content}", file.name(), file.content_type()))
}

#[component(name = "claim", scope = conversation)]
#[derive(Default)]
pub struct Claim {
    pub receipt: Option<File>,
    pub photo: Option<File>,
    pub amount: Option<u32>,
    archived: Vec<File>,
}

#[methods]
impl Claim {
    #[begin]
    pub fn start(&self) -> Redirect {
        Redirect::to("/files")
    }

    pub fn next(&self) -> Redirect {
        Redirect::to("/review")
    }

    pub fn archive(&mut self) {
        self.archived.extend(self.receipt.take());
    }

    pub fn share(&self, mut profile: InOut<Profile>, mut board: InOut<Board>) {
        (profile.avatar, board.notice) = (self.photo.clone(), self.receipt.clone());
    }

    #[end]
    pub async fn finish(&self, messages: Use<Messages>) -> Result<Redirect> {
        for file in self.receipt.iter().chain(&self.photo).chain(&self.archived) {
            messages.info(describe(file).await?);
        }
        Ok(Redirect::to("/home"))
    }

    #[cancel]
    pub fn cancel(&self) -> Redirect {
        Redirect::to("/home")
    }
}

#[component(name = "profile", scope = session, auto_create)]
#[derive(Default)]
pub struct Profile {
    pub avatar: Option<File>,
}

#[component(name = "board", scope = application, auto_create)]
#[derive(Default)]
pub struct Board {
    pub notice: Option<File>,
}

#[component(name = "draft", scope = page)]
#[derive(Default)]
pub struct Draft {
    pub sketch: Option<File>,
    pub bytes: Option<Vec<u8>>,
}

#[component(name = "desk")]
#[derive(Default)]
pub struct Desk {
    pub paper: Option<File>,
    #[constraint(size(max = 2))]
    pub papers: Vec<File>,
    pub count: Option<u32>,
    pub data: Vec<u8>,
    #[constraint(length(max = 12))]
    pub name: String,
    pub kind: Option<String>,
    pub length: i32,
    pub tiny: u8,
}

#[methods]
impl Desk {
    pub async fn save(&self) -> Result<()> {
        for file in self.paper.iter().chain(&self.papers) {
            note(describe(file).await?);
        }
        if !self.data.is_empty() {
            note(format!("{} {:?} {} {}", self.name, self.kind, self.length, self.data.escape_ascii()));
        }
        Ok(())
    }

    pub async fn read(&self, file: Option<File>, messages: Use<Messages>) -> Result<()> {
        let text = match file {
            Some(file) => describe(&file).await?,
            None => "nothing".to_owned(),
        };
        messages.info(text);
        Ok(())
    }

    pub fn is_short(&self, file: File) -> bool {
        file.size() < 4
    }

    pub fn admit(&self) -> bool {
        true
    }
}

pub fn app() -> App {
    let home = r##"<s:messages/><s:link action="#{claim.start}" propagation="none">Start</s:link>
        <s:form>
          <s:submit action="#{desk.read(profile.avatar)}">Avatar</s:submit>
          <s:submit action="#{desk.read(board.notice)}">Notice</s:submit>
        </s:form>"##;
    let files = r##"<s:messages/><s:form>
          <s:field bind="#{claim.receipt}"/><s:field bind="#{claim.photo}"/><s:field bind="#{claim.amount}" type="text"/>
          <s:submit action="#{claim.next}">Next</s:submit>
          <s:submit immediate>Refresh</s:submit>
          <s:submit action="#{claim.cancel}" immediate>Cancel</s:submit>
        </s:form>"##;
    let review = r##"<s:messages/><p>Receipt: {{ claim.receipt.name }} ({{ claim.receipt.size }})</p>
        <s:link view="/files">Change</s:link>
        <s:form>
          <s:submit action="#{claim.archive}">Archive</s:submit><s:submit action="#{claim.share}">Share</s:submit>
          <s:submit action="#{claim.finish}">Finish</s:submit><s:submit action="#{claim.cancel}">Cancel</s:submit>
        </s:form>"##;
    super::site(home).file("templates/files.html", files).file("templates/review.html", review)
}
