//! Works out which pieces of files a request's changes add and delete.
//!
//! A record that is written keeps the files that it names, and loses its others. A file that only a
//! page names is loose: it lasts for a while or until its conversation ends, and gives way to others.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::time::Duration;

use super::shelf::{LOOSE, PREFIX, Piece};
use super::{File, Shelf, weight};
use crate::container::locked;
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::state::store::millis;
use crate::state::{Change, Head, Session};

/// What one request has said about files.
#[derive(Clone, Default)]
pub(in crate::state) struct Plan {
    /// By record, as it was last encoded.
    named: HashMap<String, Vec<File>>,
    /// By owner and id, with how long each may stay idle.
    loose: BTreeMap<(String, String), (File, Duration)>,
    released: HashSet<(String, String)>,
    is_anonymous: Option<bool>,
}

/// A piece that is to be stored, unless it is already.
struct Wanted<'a> {
    file: &'a File,
    index: u64,
    /// Set if it is loose.
    life: Option<Duration>,
}

impl Wanted<'_> {
    fn weight(&self) -> u64 {
        weight(self.file.content.piece_size(self.index))
    }
}

fn loose_owner(conversation: Option<&str>) -> String {
    format!("{LOOSE}{}", conversation.unwrap_or_default())
}

fn pieces<'a>(file: &'a File, owner: &'a str, life: Option<Duration>) -> impl Iterator<Item = (String, Wanted<'a>)> {
    file.content.pieces().map(move |index| {
        let piece = Piece { id: file.id(), index, size: file.content.piece_size(index), owner };
        (piece.name(), Wanted { file, index, life })
    })
}

impl Session {
    pub fn shelf(&self) -> Shelf {
        Shelf::new(self.records.clone(), self.key())
    }

    /// Encodes what a record is to hold, and notes the files in it.
    pub fn encode_for<T>(&self, record: &str, encode: impl FnOnce() -> T) -> T {
        let (encoded, files) = File::gather(encode);
        locked(&self.files).named.insert(record.to_owned(), files);
        encoded
    }

    /// Stores a file that a page names, if there is room. `conversation` is the record that it goes with.
    pub fn keep_loose(&self, file: &File, conversation: Option<&str>, life: Duration) {
        locked(&self.files).loose.insert((loose_owner(conversation), file.id().to_owned()), (file.clone(), life));
    }

    /// Deletes a loose file, unless this request's page names it again.
    pub fn release_loose(&self, file: &File, conversation: Option<&str>) {
        locked(&self.files).released.insert((loose_owner(conversation), file.id().to_owned()));
    }

    pub fn set_anonymous(&self, is_anonymous: bool) {
        locked(&self.files).is_anonymous = Some(is_anonymous);
    }

    pub fn has_file(&self, file: &File) -> bool {
        file.content.size == 0 || self.heads().under(&format!("{PREFIX}{}/", file.id())).len() > 0
    }

    /// Whether a variable holds it, so that it does not expire by itself.
    pub fn owns_file(&self, file: &File) -> bool {
        self.heads().under(&format!("{PREFIX}{}/", file.id())).filter_map(Piece::of).any(|piece| !piece.is_loose())
    }

    /// How many more bytes its variables may hold.
    pub async fn room_for_files(&self) -> Result<u64> {
        let (heads, is_anonymous) = (self.heads(), locked(&self.files).is_anonymous);
        let owned = heads.under(PREFIX).filter_map(Piece::of).filter(|piece| !piece.is_loose());
        let taken = owned.map(|piece| weight(piece.size)).sum();
        Ok(self.shelf().allowance(is_anonymous == Some(true)).await?.saturating_sub(taken))
    }

    /// Call it before the whole session is deleted. Says whether it has any files.
    pub async fn rescue_files(&self) -> bool {
        let (heads, shelf) = (self.heads(), self.shelf());
        for piece in heads.under(PREFIX).filter_map(Piece::of).filter(|piece| piece.index == 0) {
            shelf.rescue(piece.id).await;
        }
        heads.under(PREFIX).len() > 0
    }

    /// Call it after a commit that changed which files the session has.
    pub async fn count_files(&self) {
        let is_anonymous = locked(&self.files).is_anonymous;
        self.shelf().account(is_anonymous).await;
    }

    pub fn changes_files(changes: &[Change]) -> bool {
        changes.iter().any(|change| change.name().starts_with(PREFIX) && !matches!(change, Change::Touch(_)))
    }

    /// What has to go with these changes.
    pub(in crate::state) async fn file_changes(&self, changes: &[Change]) -> Result<Vec<Change>> {
        let (stored, now) = (self.heads(), self.records.now());
        let plan = {
            let plan = locked(&self.files);
            let has_wishes = !plan.loose.is_empty() || plan.named.values().any(|files| !files.is_empty());
            let may_lose = |head: &Head| !changes.is_empty() || !plan.released.is_empty() || head.expires <= now;
            if !has_wishes && !stored.under(PREFIX).any(may_lose) {
                return Ok(Vec::new());
            }
            plan.clone()
        };
        Box::pin(self.carry_out(&plan, changes)).await
    }

    async fn carry_out(&self, plan: &Plan, changes: &[Change]) -> Result<Vec<Change>> {
        let (shelf, records, now) = (self.shelf(), &self.records, self.records.now());
        // The pieces of one file have the same times, so that they go together.
        let fresh = |name: &str, life| Head {
            used: now,
            expires: now.saturating_add(millis(life)),
            ..records.head(name, life)
        };
        let (mut wanted, mut rewritten, mut deleted) = (BTreeMap::new(), HashSet::new(), HashSet::new());
        for change in changes {
            match (change, plan.named.get(change.name())) {
                (Change::Put { head, .. }, Some(files)) => {
                    rewritten.insert(head.name.as_str());
                    wanted.extend(files.iter().flat_map(|file| pieces(file, &head.name, None)));
                }
                (Change::Delete(name), _) => _ = deleted.insert(name.as_str()),
                _ => {}
            }
        }
        let has_ended = |owner: &str| deleted.contains(owner.trim_start_matches(LOOSE));
        for ((owner, _), (file, life)) in plan.loose.iter().filter(|((owner, _), _)| !has_ended(owner)) {
            wanted.extend(pieces(file, owner, Some(*life)));
        }

        // As they are now, since a variable may have been locked only after the session was read.
        let heads = records.heads(&shelf.session).await?;
        let (mut result, mut going, mut spare, mut staying) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (head, piece) in heads.iter().filter_map(|head| Some((head, Piece::of(head)?))) {
            let is_released = || plan.released.contains(&(piece.owner.to_owned(), piece.id.to_owned()));
            match wanted.remove(&head.name) {
                Some(Wanted { life, .. }) => {
                    let life = life.filter(|_| records.wants_touch(head));
                    result.extend(life.map(|life| Change::Touch(fresh(&head.name, life))));
                    staying.push(piece);
                }
                None if has_ended(piece.owner) || rewritten.contains(piece.owner) => going.push(piece),
                None if piece.is_loose() && (head.expires <= now || is_released()) => going.push(piece),
                None if piece.is_loose() => spare.push((head.used, piece)),
                None => staying.push(piece),
            }
        }

        if !wanted.is_empty() {
            let allowance = shelf.allowance(plan.is_anonymous == Some(true)).await?;
            let sum = |pieces: &mut dyn Iterator<Item = &Piece>| pieces.map(|piece| weight(piece.size)).sum::<u64>();
            let taken = sum(&mut staying.iter());
            let mut room = fit(&mut wanted, allowance.saturating_sub(taken))?;
            // The newest loose files stay, each whole or not at all.
            spare.sort_by_key(|(used, piece)| (std::cmp::Reverse(*used), piece.owner, piece.id));
            let mut kept = Vec::new();
            for file in spare.chunk_by(|(_, a), (_, b)| (a.owner, a.id) == (b.owner, b.id)) {
                match room.checked_sub(sum(&mut file.iter().map(|(_, piece)| piece))) {
                    Some(rest) => {
                        room = rest;
                        kept.extend_from_slice(file);
                    }
                    None => going.extend(file.iter().map(|(_, piece)| *piece)),
                }
            }
            spare = kept;
        }

        let mut remaining: HashSet<&str> = wanted.values().map(|piece| piece.file.id()).collect();
        remaining.extend(staying.iter().chain(spare.iter().map(|(_, piece)| piece)).map(|piece| piece.id));
        for piece in &going {
            if remaining.insert(piece.id) {
                shelf.rescue(piece.id).await;
            }
            result.push(Change::Delete(piece.name()));
        }
        for (name, Wanted { file, index, life }) in wanted {
            let bytes = match file.content.piece(index).await {
                // A page from the browser's history may name a file that has expired.
                Err(error) if life.is_some() && error.kind() == ErrorKind::NotFound => continue,
                read => read.map_err(|error| error.context(format!("storing the file `{}`", file.name)))?,
            };
            let head = fresh(&name, life.unwrap_or(Duration::MAX));
            result.push(Change::Ensure(head, records.seal_bytes(&shelf.session, &name, &bytes)?));
        }
        Ok(result)
    }
}

/// Leaves out the loose files if there is no room for them, and gives the room that is left.
fn fit(wanted: &mut BTreeMap<String, Wanted<'_>>, room: u64) -> Result<u64> {
    let left = |wanted: &BTreeMap<_, Wanted>| room.checked_sub(wanted.values().map(Wanted::weight).sum());
    if left(wanted).is_none() {
        tracing::warn!("a session has reached `limits.files`, or all visitors `limits.anonymous-files`");
        wanted.retain(|_, piece| piece.life.is_none());
    }
    left(wanted).ok_or_else(|| {
        Error::msg("the session's files are larger than `limits.files` or `limits.anonymous-files` allows")
    })
}
