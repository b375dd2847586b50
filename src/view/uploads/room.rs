//! Whether the session has room for a form's files, once all its inputs have said what they let go of.

use crate::diagnostic::Result;
use crate::i18n::Message;
use crate::state::{File, weight};
use crate::view::Submission;
use crate::view::token::Field;

#[derive(Default)]
pub(in crate::view) struct Room<'a> {
    pub(super) freed: u64,
    pub(super) wanted: Vec<(&'a Field, Vec<File>)>,
}

impl Submission {
    /// A complaint for each input whose files do not fit.
    pub(in crate::view) async fn find_room(&self, room: Room<'_>) -> Result<Vec<Message>> {
        let Some(pending) = self.pending.as_ref().filter(|_| !room.wanted.is_empty()) else { return Ok(Vec::new()) };
        let (mut free, mut complaints) = (self.session.room_for_files().await?.saturating_add(room.freed), Vec::new());
        for (field, files) in room.wanted {
            match free.checked_sub(files.iter().map(|file| weight(file.size)).sum()) {
                Some(left) => free = left,
                None => {
                    pending.change(&field.name, |waiting| waiting.new.clear());
                    let names = files.iter().map(File::name).collect::<Vec<_>>().join(", ");
                    let complaint = Message::key("seam.upload.full").arg(field.label.as_str()).arg(names.as_str());
                    complaints.push(complaint.for_field(&field.name));
                }
            }
        }
        Ok(complaints)
    }
}
