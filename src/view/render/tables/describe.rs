//! What a table's file is given: headings with their links, cells, and the pager.

use tera::Value;

use super::{Table, blank_cell};
use crate::container::Contexts;
use crate::i18n::{Message, captions};
use crate::pages::encode_component;
use crate::reflect::{Name, Type};
use crate::view::html::{self, Markup};
use crate::view::paging::{MOST_TABLES, PAGE, SORT, Sort};
use crate::view::render::call::Ended;
use crate::view::render::pulls::{Key, Site};
use crate::view::render::record;
use crate::view::render::{Render, Step};
use crate::view::sites::Kind;

/// How many pages the pager lists on each side of the current one.
const NEIGHBOURS: usize = 2;

/// A table's texts, in the user's language.
struct Words {
    headers: Vec<String>,
    /// Those of `seam.table.*`, by the ends of their keys.
    own: Vec<(&'static str, String)>,
    pages: Vec<String>,
}

impl Words {
    fn get(&self, wanted: &str) -> Value {
        self.own.iter().find(|(name, _)| *name == wanted).map_or("", |(_, text)| text.as_str()).into()
    }
}

/// The first page, the last, and those around the current one. A gap of one page is filled.
fn listed_pages(page: usize, last: usize) -> Vec<usize> {
    let (from, to) = (page.saturating_sub(NEIGHBOURS), page.saturating_add(NEIGHBOURS));
    let (from, to) = (if from <= 3 { 1 } else { from }, if to.saturating_add(2) >= last { last } else { to });
    (from > 1).then_some(1).into_iter().chain(from..=to).chain((to < last).then_some(last)).collect()
}

/// The label of what `path` leads to from a row.
async fn header(contexts: &Contexts, row: Option<Type>, var: &Name, path: &[Name]) -> String {
    let (last, way) = path.split_last().unwrap_or((var, &[]));
    let step = |ty: Option<Type>, name: &Name| Some((ty?.info()?.field(name)?.1.ty)());
    let owner = way.iter().fold(row, step).and_then(Type::info);
    let default =
        owner.and_then(|owner| owner.field(last)).map_or_else(|| last.caption(), |(_, field)| field.caption());
    captions::of_member(contexts, owner, last.as_str(), default).await
}

impl Render {
    pub(in crate::view::render) fn table(&self, mut ended: Ended<'_>) -> Step<Value> {
        let body = html::outside(ended.body.as_str().unwrap_or_default(), html::COMMENT, &mut false);
        if !html::words(&body).is_empty() {
            return Err(ended.mistake("has text outside its columns"));
        }
        let mut table = std::mem::take(&mut ended.call.gathered.table);
        let (last, page) = (table.window.pages(table.total), table.window.page);
        let numbers = if last > 1 { listed_pages(page, last) } else { Vec::new() };
        let words = self.words(&ended, &table, &numbers)?;
        let link = |sort: Option<&Sort>, page: usize| -> Step<Value> {
            // A binding keeps its value unless the address gives another.
            let page = (page > 1 || ended.tag.has("total")).then(|| page.to_string());
            let own = [(SORT, sort.map(Sort::text)), (PAGE, page)]
                .map(|(end, value)| (format!("{}{end}", table.name), value));
            Ok(format!("{}#{}", self.url_here(own.into())?, encode_component(&table.id)).into())
        };

        let (mut columns, mut current) = (Vec::new(), table.window.sort.as_ref());
        for (column, default) in table.columns.iter().zip(&words.headers) {
            let sort = current.take_if(|sort| column.key.is_some() && sort.column == column.name);
            let next = Sort { column: column.name.clone(), descends: sort.is_some_and(|sort| !sort.descends) };
            columns.push(record([
                ("header", column.header.clone().unwrap_or_else(|| default.as_str().into())),
                ("footer", column.footer.clone()),
                ("class", column.class.clone()),
                ("sort", sort.map(|sort| if sort.descends { "descending" } else { "ascending" }).into()),
                ("href", if column.key.is_some() { link(Some(&next), 1)? } else { Value::none() }),
            ]));
        }

        let sort = table.window.sort.as_ref().filter(|_| table.names_sort);
        let to = |other: usize| if (1..=last).contains(&other) { link(sort, other) } else { Ok(Value::none()) };
        let mut pages = Vec::new();
        for (at, (number, label)) in numbers.iter().zip(&words.pages).enumerate() {
            pages.push(record([
                ("number", (*number).into()),
                ("label", label.as_str().into()),
                ("href", to(*number)?),
                ("is_current", (*number == page).into()),
                ("follows_gap", (at > 0 && numbers[at - 1] + 1 < *number).into()),
            ]));
        }
        let pager = match pages.is_empty() {
            true => Value::none(),
            false => record([
                ("label", words.get("pages")),
                ("range", words.get("range")),
                ("previous", record([("label", words.get("previous")), ("href", to(page - 1)?)])),
                ("next", record([("label", words.get("next")), ("href", to(page.saturating_add(1))?)])),
                ("pages", pages.into()),
            ]),
        };

        let has_links = last > 1 || table.columns.iter().any(|column| column.key.is_some());
        let link_attrs = self.note_table(&ended, &table, has_links);
        let row = |(class, cells): (Value, Vec<Option<Value>>)| {
            let cells: Vec<Value> = cells.into_iter().map(|cell| cell.unwrap_or_else(blank_cell)).collect();
            record([("class", class), ("cells", cells.into())])
        };
        let rows: Vec<Value> = table.rows.drain(..).map(row).collect();
        let mut markup = Markup::default();
        ended.pass_on(&mut markup, &[]);
        let entries = [
            ("id", table.id.as_str().into()),
            ("caption", ended.get("caption").cloned().unwrap_or_else(Value::none)),
            ("empty_text", ended.get("emptyText").cloned().unwrap_or_else(|| words.get("empty"))),
            ("has_footer", table.columns.iter().any(|column| !column.footer.is_none()).into()),
            ("columns", columns.into()),
            ("rows", rows.into()),
            ("pager", pager),
            ("link_attrs", Value::safe_string(link_attrs.as_str())),
        ];
        Ok(ended.describe(&markup, entries))
    }

    /// Tells the page and its form of the table, and gives the attributes of its links.
    fn note_table(&self, ended: &Ended<'_>, table: &Table, has_links: bool) -> Markup {
        let (mut pass, mut markup) = (self.pass.borrow_mut(), Markup::default());
        if let Some(form) = pass.open.iter_mut().rfind(|call| call.kind == Kind::Form) {
            form.gathered.has_table = true;
            form.gathered.token.tables.extend(table.shown.clone());
        }
        if !has_links {
            return markup;
        }
        // The links of each table hold the order and page of the others, so they change together.
        pass.outline.tables.push(table.id.clone());
        pass.looked_ahead |= pass.outline.tables.len() > 1;
        let more = ended.text("update");
        if more.as_ref().is_none_or(|more| !more.trim().is_empty()) {
            let others = pass.earlier.tables.iter().filter(|id| **id != table.id).take(MOST_TABLES);
            let ids: Vec<&str> = [&table.id].into_iter().chain(others).chain(&more).map(String::as_str).collect();
            markup.text("data-seam-update", &ids.join(" "));
            pass.needs_script = true;
        }
        markup
    }

    fn words(&self, ended: &Ended<'_>, table: &Table, numbers: &[usize]) -> Step<std::rc::Rc<Words>> {
        let (first, total) = (table.window.first(), table.total);
        let (last, row_type) = (first.saturating_add(table.rows.len()), table.row_type);
        let caption =
            ended.get("caption").or(ended.get("aria-label")).map(|caption| html::words(&html::quoted(caption)));
        let identity = format!("{} {first} {last} {total} {} {caption:?}", table.name, table.columns.len());
        self.pulls.pull(Key::At(Site::Tag(ended.call.index), identity), || {
            let (contexts, numbers) = (self.navigator.contexts.clone(), numbers.to_vec());
            let var = ended.tag.held.var.clone();
            // A second table on one list has a number after its name.
            let name = match table.name.rsplit_once("--") {
                Some((list, number)) => format!("{} {number}", Name::new(list).caption()),
                None => Name::new(&table.name).caption(),
            };
            let paths: Vec<_> =
                table.columns.iter().map(|it| it.path.clone().filter(|_| it.header.is_none())).collect();
            async move {
                let mut words = Words { headers: Vec::new(), own: Vec::new(), pages: Vec::new() };
                for path in &paths {
                    words.headers.push(match path.as_ref().zip(var.as_ref()) {
                        Some((path, var)) => header(&contexts, row_type, var, path).await,
                        None => String::new(),
                    });
                }
                let key = |name: &str| Message::key(format!("seam.table.{name}"));
                let messages = ["empty", "previous", "next"].map(|name| (name, key(name))).into_iter().chain([
                    ("pages", key("pages").arg(caption.unwrap_or(name))),
                    ("range", key("range").arg(first.saturating_add(1)).arg(last).arg(total)),
                ]);
                for (name, message) in messages {
                    words.own.push((name, message.resolve(&contexts).await));
                }
                for number in numbers {
                    words.pages.push(key("page").arg(number).resolve(&contexts).await);
                }
                Ok(words)
            }
        })
    }
}
