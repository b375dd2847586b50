//! Bundles as editors save them and as real applications have them, and text on its way through a request.

use std::path::{Path, PathBuf};

use seam::prelude::*;
use seam::testing::{Request, TestApp};

use super::{site, text_of};
use crate::kit::start;

fn saved(text: &str) -> Vec<Vec<u8>> {
    let utf_16 = |bytes: fn(u16) -> [u8; 2]| format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect();
    vec![
        text.into(),
        format!("\u{feff}{text}").into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        utf_16(u16::to_le_bytes),
        utf_16(u16::to_be_bytes),
        text.chars().map(|letter| u8::try_from(letter).unwrap()).collect(),
    ]
}

#[actix_web::test]
async fn a_bundle_reads_the_same_however_it_was_saved() {
    let properties = "a=café\n# b=no\n! b=no\nb : th\\u00e9 \\\n    \\ud83d\\ude42\nc\\ d   x\\ty\n";
    let fluent = "e = crème\n    brûlée\n# f = no\nf = { \"\\u00e9\" }\n";
    for (properties, fluent) in saved(properties).into_iter().zip(saved(fluent)) {
        let app = site("", &[]).file("messages/messages.properties", properties).file("messages/messages.FTL", fluent);
        let app = start(app).await;
        for (key, text) in [("a", "café"), ("b", "thé 🙂"), ("c d", "x\ty"), ("e", "crème\nbrûlée"), ("f", "é")]
        {
            assert_eq!(text_of(&app, Message::key(key)).await, text);
        }
    }
}

#[actix_web::test]
async fn any_text_loads_or_is_refused_and_is_then_filled_in() {
    const PARTS: [&str; 28] = [
        "{",
        "}",
        "#",
        "0",
        "1",
        ",",
        "|",
        "<",
        "é",
        " ",
        "'",
        "\"",
        "\\",
        "(",
        ")",
        "{0}",
        "{0,choice,",
        "0#",
        "number",
        "date",
        "#{1}",
        "$x",
        "->",
        "\n *[a]",
        "\n [one]",
        "NUMBER",
        "k1",
        "-k",
    ];
    let mut random = fastrand::Rng::with_seed(5);
    let mut texts = |count| -> Vec<String> {
        (0..count).map(|_| (0..random.usize(..10)).map(|_| PARTS[random.usize(..PARTS.len())]).collect()).collect()
    };
    for name in ["messages/messages.properties", "messages/messages.ftl"] {
        let mut entries: Vec<String> =
            texts(400).iter().enumerate().map(|(at, text)| format!("k{at} = x{text} .\n")).collect();
        let app = loop {
            let file = entries.concat();
            let problems = match TestApp::builder(site("", &[(name, &file)])).try_start().await {
                Ok(app) => break app,
                Err(problems) => problems,
            };
            let errors = problems.iter().filter(|problem| !problem.is_warning());
            let (lines, mut line): (Vec<usize>, _) =
                (errors.map(|problem| problem.place().unwrap().line()).collect(), 1);
            let count = entries.len();
            entries.retain(|entry| {
                let own = line..line + entry.lines().count();
                line = own.end;
                !lines.iter().any(|line| own.contains(line))
            });
            assert!(entries.len() < count, "{problems}");
        };
        assert!(entries.len() > 100);
        for key in entries.iter().filter_map(|entry| entry.split(' ').next()) {
            assert!(text_of(&app, Message::key(key).arg(1).named("x", 2)).await.starts_with('x'));
        }
    }
}

#[actix_web::test]
async fn any_script_survives_a_form_a_parameter_and_a_redirect() {
    const TEXT: &str = "žluťoučký 日本語 🙂";
    let pages = r##"<pages><page view-id="/home"><navigation><redirect view-id="/été"/></navigation></page>
        <page view-id="/été"><param name="q" value="#{guest.language}"/></page></pages>"##;
    let form = r##"<s:form><s:field label="Text" bind="#{guest.language}"/><s:submit action="#{desk.repeat}">Go</s:submit></s:form>"##;
    let files = [("pages.xml", pages), ("templates/home.html", form), ("templates/été.html", "«{{ guest.language }}»")];
    let app = start(site("", &files)).await;
    let mut tab = app.open("/home").await;
    tab.fill("Text", TEXT).press("Go").await.assert_text(&format!("«{TEXT}»"));
    assert_eq!((tab.redirects().len(), tab.header("Content-Type")), (1, Some("text/html; charset=utf-8")));
    for (url, status) in [("/%C3%A9t%C3%A9?q=%FF%C3", 200), ("/%FF", 404)] {
        assert_eq!(app.browser().send(Request::get(url)).await.status(), status);
    }
}

#[actix_web::test]
async fn the_frameworks_french_has_every_text_with_the_same_markers() {
    let read = |text: &'static str| -> Vec<(&str, Vec<&str>)> {
        let entries = text.lines().filter(|line| !line.starts_with('#')).filter_map(|line| line.split_once('='));
        let markers = |text: &'static str| {
            let mut names: Vec<&str> =
                text.split('{').skip(1).filter_map(|rest| rest.split([',', '}']).next()).collect();
            names.sort_unstable();
            names.dedup();
            names
        };
        let mut entries: Vec<_> = entries.map(|(key, text)| (key, markers(text))).collect();
        entries.sort();
        entries
    };
    let english = read(include_str!("../../../messages/messages.properties"));
    let french = read(include_str!("../../../messages/messages_fr.properties"));
    let differing: Vec<_> =
        english.iter().chain(&french).filter(|it| !english.contains(it) || !french.contains(it)).collect();
    assert!(differing.is_empty() && english.len() > 50, "{differing:?}");
}

fn files_under(path: &Path) -> Vec<PathBuf> {
    match path.read_dir() {
        Ok(entries) => entries.flat_map(|entry| files_under(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.to_owned()],
    }
}

#[actix_web::test]
#[ignore = "needs the corpus of Seam's applications; set SEAM_CORPUS"]
async fn the_bundles_of_real_applications_load_with_their_accents() {
    const WORDS: [(&str, &str, &str); 14] = [
        ("KiWi/messages_fr", "validator.assertFalse", "La validation a échoué"),
        ("KiWi/messages_de", "login.register", "Zunächst registrieren."),
        ("eTBManager2/messages_pt_BR", "Address", "Endereço do paciente"),
        ("eTBManager2/messages_vi", "Address.address", "Địa chỉ"),
        ("eTBManager2/messages_zh", "Address", "病人地址"),
        ("eTBManager2/messages_in", "MedicalExaminationBR.nextAppointment", "Próxima consulta"),
        ("sisk13/messages_app", "seam.IllegalNavigation", "Navegación incorrecta"),
        ("MINIERP/messages", "CANCEL_ORDER", "撤消"),
        ("MINIERP/messages", "CancelOrder", "撤消订单"),
        ("TransitDataFeeder/messages_tr", "validator.assertTrue", "doğrulanamadı"),
        ("velo1/messages_iw", "seam.loginFailed", "התחברות נכשלה"),
        ("zanata-server/messages_bg", "seam.loginSuccessful", "Здравей, Ann"),
        ("zanata-server/messages_gu", "jsf.Active", "સક્રિય"),
        ("zanata-server/messages_ko", "jsf.ReadOnly", "읽기전용"),
    ];
    let default = || PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../shared/corpus");
    let mut files = files_under(&std::env::var_os("SEAM_CORPUS").map_or_else(default, PathBuf::from));
    files.retain(|file| {
        file.to_str().unwrap().ends_with(".properties")
            && file.file_name().unwrap().to_str().unwrap().starts_with("messages")
    });
    let (mut checked, mut refused) = (0, Vec::new());
    for file in &files {
        let stem = file.file_stem().unwrap().to_str().unwrap();
        let (name, locale) = match stem.split_once('_') {
            Some((name, locale)) if !matches!(locale, "app" | "jsf") => (name, locale),
            _ => (stem, "en"),
        };
        let components = format!(
            r#"<international:locale-config default-locale="{locale}"/><core:resource-loader bundle-names="{name}"/>"#
        );
        let app = site(&components, &[]).file(format!("messages/{stem}.properties"), std::fs::read(file).unwrap());
        // The application's own components are not here.
        let app = ('a'..='z').fold(app, |app, first| app.variable::<seam::Value>(&format!("{first}*")));
        let app = match TestApp::builder(app).try_start().await {
            Ok(app) => app,
            Err(problems) => {
                refused.extend(
                    problems.iter().filter(|it| !it.is_warning()).map(|it| format!("{}: {it}", file.display())),
                );
                continue;
            }
        };
        for (_, key, text) in WORDS.iter().filter(|(end, ..)| file.with_extension("").to_str().unwrap().ends_with(end))
        {
            assert_eq!(text_of(&app, Message::key(*key).arg("Ann")).await, *text, "{}", file.display());
            checked += 1;
        }
    }
    assert!(refused.is_empty(), "{}", refused.join("\n"));
    assert_eq!((checked, files.len() > 40), (WORDS.len(), true));
}
