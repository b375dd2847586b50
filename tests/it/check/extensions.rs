use seam::Problem;
use seam::check::Inspection;
use seam::prelude::*;

use super::shop;

/// A library whose files have lines like `value #{…}`.
fn check_menus(inspection: &mut Inspection<'_>) {
    for file in inspection.files(".menu.xml") {
        let mut offset = 0;
        for line in file.text().lines() {
            let (kind, rest) = line.split_once(' ').unwrap();
            let place = file.place(offset + kind.len() + 1);
            match kind {
                "value" => inspection.value(rest, &place),
                "action" => inspection.action(rest, &place),
                "view" => inspection.view(rest, &place),
                _ if inspection.has_variable(rest) => {}
                _ => inspection.report(Problem::warning(format!("{} needs `{rest}`", file.name())).at(&place)),
            }
            offset += line.len() + 1;
        }
    }
}

#[actix_web::test]
async fn a_library_checks_its_own_files_against_the_application() {
    let menu = "value #{product.nam}\r\naction #{catalogue.clear}\r\nview /baskt\r\nneeds product\r\nneeds till\r\naction #{a +}";
    let app = shop(&[("static/main.menu.xml", menu)]).with(Module::new("menus").checked_by(check_menus));

    let problems = app.check().await;

    let found: Vec<String> =
        problems.iter().map(|problem| format!("{} {}", problem.place().unwrap(), problem.what())).collect();
    assert_eq!(
        found,
        [
            "static/main.menu.xml:1:17 `Product` has no property `nam`",
            "static/main.menu.xml:3:6 there is no view `/baskt`",
            "static/main.menu.xml:5:7 static/main.menu.xml needs `till`",
            "static/main.menu.xml:6:13 bad expression: expected a value, found `}`",
        ]
    );
}
