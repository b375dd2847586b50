use std::path::{Path, PathBuf};
use std::time::Duration;

use super::*;
use crate::container::Scope;
use crate::i18n::Severity;
use crate::pages::definition::Mentions;
use crate::pages::definition::*;
use crate::xml;

fn load_files(files: &[&str]) -> (Pages, Problems) {
    let (mut pages, mut problems) = (Pages::default(), Problems::default());
    for file in files {
        load(&xml::read("pages.xml", file.as_bytes()).unwrap(), &mut pages, &mut problems);
    }
    (pages, problems)
}

fn sound(inside: &str) -> Pages {
    let (pages, problems) = load_files(&[&format!("<pages xmlns='urn:seam:pages'>{inside}</pages>")]);
    assert!(problems.is_empty(), "{problems}");
    pages
}

/// Asserts that there is exactly one problem, at the `^`, and that it says `words`.
fn assert_reported(marked: &str, words: &str) {
    let file = format!("<pages>{marked}</pages>");
    let (_, problems) = load_files(&[&file.replace('^', "")]);
    let [problem] = problems.iter().collect::<Vec<_>>()[..] else { panic!("{marked}:\n{problems}") };
    let kind = if problem.is_warning() { "warning" } else { "error" };
    let said = format!("{kind}: {}; {}", problem.what(), problem.hint().unwrap_or_default());
    assert_eq!(problem.place().unwrap().column(), file.find('^').unwrap() + 1, "{problem}");
    assert!(said.contains(words), "{said}");
    assert!(problem.is_warning() == words.starts_with("warning"), "{said}");
    assert!(problem.is_warning() || problem.hint().is_some(), "{said}");
}

#[test]
fn a_stack_runs_from_the_shortest_prefix_to_the_exact_entry() {
    let patterns = ["/admin/user.xhtml", "/admin/user.*", "admin/*", "/administer", "/b/*", "/*", "/ad*", "*"];
    let pages = sound(&patterns.map(|pattern| format!("<page view-id='{pattern}'/>")).concat());
    let stack = |view| pages.stack(&ViewId::new(view)).iter().map(|page| page.pattern.to_string()).collect::<Vec<_>>();
    assert_eq!(stack("/admin/user.seam"), ["*", "/*", "/ad*", "/admin/*", "/admin/user.*", "/admin/user"]);
    assert_eq!(stack("/admin"), ["*", "/*", "/ad*"]);
}

#[test]
fn a_later_file_overrides_an_earlier_one() {
    let (mut pages, mut problems) = load_files(&[
        "<pages login-view-id='/in' no-conversation-view-id='/home'><page view-id='/a' login-required='true'/>
           <exception class='One'><redirect/></exception></pages>",
        "<pages login-view-id='/login.xhtml'><page view-id='/a.xhtml'/><page view-id='/b' timeout='1'/>
           <exception class='Two'><redirect/></exception><exception class='NoResponse'/>
           <exception class='Three'><http-error/></exception></pages>",
    ]);
    load_page(&xml::read("b.page.xml", b"<page/>").unwrap(), ViewId::new("b"), &mut pages, &mut problems);
    assert!(problems.is_empty(), "{problems}");
    assert!(pages.pages().all(|page| page.login_required.is_none() && page.timeout.is_none()));
    assert_eq!(
        Mentions::of(&pages, &pages.exceptions).views.iter().map(|(view, _)| view.as_str()).collect::<Vec<_>>(),
        ["/login", "/home"]
    );
    let handlers: Vec<_> = pages.exceptions.iter().map(|each| (&*each.class.as_ref().unwrap().0, each.file)).collect();
    assert_eq!(handlers, [("Two", 1), ("Three", 1), ("One", 0)]);
}

#[test]
fn a_page_keeps_its_settings_and_gets_the_defaults() {
    let pages = sound(
        "<page view-id='/a' action='first' switch='DISABLED' timeout='1500' expires='60' validate-model='False'>
           <action execute='#{a.second}' on-postback='false'/> <restrict/> <header name='X-A'>text</header>
           <param value='#{ a.id }' converterId='long' converter='#{c}'/>
           <param name='q' value='' validateModel='true'/>
           <begin-conversation join='TRUE' flush-mode='manual'/> <raise-event type='org.jboss.seam.seen'/>
           <navigation><out name='o' value='1'/><redirect><message severity='WARN' for='f'/></redirect></navigation>
         </page>",
    );
    let page = pages.exact(&ViewId::new("a")).unwrap();
    assert_eq!((page.timeout, page.expires), (Some(Duration::from_millis(1500)), Some(Duration::from_secs(60))));
    assert!(!page.switchable && matches!(page.restrict, Some(Restrict::Permission)));
    assert_eq!((page.headers[0].value.text(), page.events[0].as_str()), ("text", "seam.seen"));
    let actions: Vec<_> = page.actions.iter().map(|action| (action.execute.text(), action.on_postback)).collect();
    assert_eq!(actions, [("first", true), ("#{a.second}", false)]);
    let params: Vec<_> = page.params.iter().map(|p| (&*p.name, p.value.is_some(), p.validate_model)).collect();
    assert_eq!(params, [("a.id", true, false), ("q", false, true)]);
    assert!(matches!(&page.params[0].converter, Some(Lookup::Id(id, _)) if id == "long"));
    let ConversationChange::Begin { begin, .. } = &page.conversation.as_ref().unwrap().change else {
        panic!("{page:?}")
    };
    assert!(begin.join && !begin.nested && begin.flush_mode == Some(crate::FlushMode::Manual));
    let effects = &page.navigations[0].otherwise;
    assert_eq!(effects.outputs[0].scope, Some(Scope::Conversation));
    let Some(Destination::Redirect(redirect)) = &effects.destination else { panic!("{effects:?}") };
    assert!(redirect.include_page_params && matches!(redirect.to, RedirectTo::CurrentView));
    assert!(matches!(redirect.message, Some(Message { text: None, severity: Severity::Warn, field: Some(_) })));
}

#[test]
fn a_handler_logs_as_an_error_unless_told_otherwise() {
    let attributes = ["", "log-level='WARN'", "logLevel='trace'", "log='false' log-level='info'"];
    let pages = sound(&attributes.map(|written| format!("<exception {written}><http-error/></exception>")).concat());
    let levels: Vec<_> = pages.exceptions.iter().map(|exception| exception.log).collect();
    assert_eq!(levels, [Some(LogLevel::Error), Some(LogLevel::Warn), Some(LogLevel::Trace), None]);
    assert!(matches!(pages.exceptions[0].response, ErrorResponse::HttpError { status: 500, message: None }));
}

#[test]
fn every_expression_is_listed() {
    let file = "<pages login-view-id='#{x}' no-conversation-view-id='#{x}'>
        <page view-id='*' action='#{x}' no-conversation-view-id='/#{x}.xhtml'>
          <restrict>#{x}</restrict> <description>#{x}</description> <header name='a' value='#{x}'/>
          <param value='#{x}' converter='#{x}' validator='#{x}'/> <in name='a' value='#{x}'/>
          <action execute='#{x}' if='#{x}'/> <begin-conversation if='#{x}'/>
          <navigation from-action='#{x}' evaluate='#{x}'>
            <rule if='#{x}'>
              <end-conversation if='#{x}'/> <out name='a' value='#{x}'/>
              <render view-id='#{x}'><message>#{x}</message></render>
            </rule>
            <redirect view-id='#{x}'><param value='#{x}'/><message>#{x}</message></redirect>
          </navigation>
        </page>
        <exception><end-conversation if='#{x}'/><redirect url='#{x}'/></exception>
        <exception><http-error><message>#{x}</message></http-error></exception>
      </pages>";
    let (pages, problems) = load_files(&[file]);
    assert!(problems.is_empty(), "{problems}");
    assert_eq!(pages.expressions().len(), file.matches("#{x}").count());
}

#[test]
fn a_mistake_in_the_file_is_reported_at_its_place() {
    for (marked, words) in [
        ("^<page/>", "needs `view-id`"),
        ("<page view-id='^/*/edit'/>", "can match no view"),
        ("<page view-id='/a/*'>^<rewrite pattern='/b'/></page>", "warning: `<rewrite>` is ignored on a wildcard"),
        ("^<pgae/>", "did you mean `page`?"),
        ("^<page xmlns='other'/>", "unknown namespace"),
        ("<page view-id='/a' ^login-requierd='true'/>", "did you mean `login-required`?"),
        ("<page view-id='/a' login-required='^yes'/>", "`false`, `true`"),
        ("<page view-id='/a' timeout='^5 parsecs'/>", "whole number"),
        ("<page view-id='/a' expires='^99999999999'/>", "whole number"),
        ("<exception><http-error error-code='^99'/></exception>", "from 200 to 599"),
        ("<exception log-level='^wran'/>", "warning: unknown log level `wran`; `error` is used; did you mean `warn`?"),
        ("<page view-id='/a'/><page view-id='^a.xhtml'/>", "warning: `/a` is described twice"),
    ] {
        assert_reported(marked, words);
    }
}

#[test]
fn a_mistake_in_a_page_is_reported_at_its_place() {
    for (marked, words) in [
        ("<navigation/>^<navigation/>", "second `<navigation>` without"),
        ("<navigation from-action='#{a.doIt}'/>^<navigation from-action='#{a.do_it()}'/>", "second `<navigation>` for"),
        ("<navigation/><navigation from-action=' #{a.^}'/>", "bad expression"),
        ("<begin-conversation/>^<end-conversation/>", "both begin and end"),
        ("<navigation><rule>^<end-conversation/><begin-conversation/></rule></navigation>", "both begin and end"),
        ("<begin-conversation flush-mode='^manaul'/>", "did you mean `MANUAL`?"),
        ("^<param required='true'/>", "needs a `name`"),
        ("^<param value='plain'/>", "needs a `name`"),
        ("<restrict/>^<restrict>#{a}</restrict>", "only one `<restrict>`"),
        ("<restrict> #{a ^= b}</restrict>", "`==`"),
        ("<in name='a' value='1' scope='^sesion'/>", "did you mean `SESSION`?"),
        ("<header name='^a b'/>", "name of a header"),
        ("^<action if='true'/>", "needs `execute`"),
        ("<action execute='a' if='^'/>", "is empty"),
        ("^<redirect/>", "inside a `<navigation>`"),
        ("<navigation><redirect view-id='^/a?b=1'/></navigation>", "`<param>`"),
        ("<action execute='a' if='^#{a}}'/>", "warning: this condition is text"),
        ("^<navigation><render/><redirect/></navigation>", "warning: `<redirect>` is ignored"),
        ("<rewrite pattern='/a/{x}-^{id/b}'/>", "never closed"),
        ("<rewrite pattern='a^{}'/>", "has no name"),
        ("<rewrite pattern='/{id}/^{id}'/>", "`{id}` twice"),
        ("<rewrite pattern='^/a/#{id}'/>", "cannot hold an expression"),
        ("<rewrite pattern='^/a?id={id}'/>", "warning: this `?`"),
        ("^stray<description>A</description>", "warning: text in `<page>`"),
        ("Hotel #{hotel.^}", "bad expression"),
    ] {
        assert_reported(&format!("<page view-id='/a'>{marked}</page>"), words);
    }
}

#[test]
fn one_run_reports_every_mistake() {
    let (_, problems) = load_files(&[
        "<pages><page timeout='x'><param/></page>
           <conversation/><conversation name='a'/><conversation name='a'/></pages>",
        "<page/>",
    ]);
    let errors: Vec<_> = problems.iter().filter(|problem| !problem.is_warning()).map(|error| error.what()).collect();
    let expected =
        ["needs `name`", "declared twice", "needs `view-id`", "`timeout`", "`<param>`", "expected `<pages>`"];
    assert_eq!(errors.len(), expected.len(), "{problems}");
    assert!(errors.iter().zip(expected).all(|(error, words)| error.contains(words)), "{problems}");
}

#[test]
fn what_is_not_supported_only_warns() {
    let (_, problems) = load_files(&["<pages>
        <page view-id='/a'>
          <start-task task-id='#{id}'/>
          <begin-task flush-mode='auto'/> <create-process definition='d'/> <resume-process process-id='#{id}'/>
          <navigation><rule><end-task transition='done'/></rule></navigation>
        </page></pages>"]);
    assert_eq!(problems.iter().count(), 5, "{problems}");
    assert!(problems.iter().all(|each| each.is_warning() && each.what().ends_with("not supported yet and is ignored")));
}

#[test]
#[ignore = "needs the corpus"]
fn the_files_of_real_applications_load() {
    fn files_under(path: &Path) -> Vec<PathBuf> {
        match path.read_dir() {
            Ok(entries) => entries.flat_map(|entry| files_under(&entry.unwrap().path())).collect(),
            Err(_) => vec![path.to_owned()],
        }
    }
    let (mut pages, mut problems) = (Pages::default(), Problems::default());
    for path in files_under(concat!(env!("CARGO_MANIFEST_DIR"), "/../shared/corpus").as_ref()) {
        let name = path.to_string_lossy();
        let root = || xml::read(&name, &std::fs::read(&path).unwrap()).unwrap();
        if let Some(view) = name.strip_suffix(".page.xml") {
            load_page(&root(), ViewId::new(view), &mut pages, &mut problems);
        } else if name.ends_with("pages.xml") {
            load(&root(), &mut pages, &mut problems);
        }
    }
    assert!(pages.files > 50 && !problems.has_errors(), "{problems}");
}
