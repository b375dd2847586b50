//! `<s:graphicImage>` and its transforms.

use std::io::Cursor;
use std::time::Duration;

use image::{DynamicImage, GenericImageView, ImageFormat, Rgba, RgbaImage};
use seam::prelude::*;
use seam::testing::{Request, Response, Tab, TestApp};

use super::{claim, records, site, stored, visit};
use crate::kit::{assert_refused, assert_says, note, notes};

/// Black on the left, and transparent on the right.
pub fn picture(width: u32, height: u32, format: ImageFormat) -> Vec<u8> {
    let pixels = RgbaImage::from_fn(width, height, |x, _| Rgba([0, 0, 0, if x < width / 2 { 255 } else { 0 }]));
    let (image, mut bytes) = (DynamicImage::from(pixels), Cursor::new(Vec::new()));
    let image = if format == ImageFormat::Jpeg { image.to_rgb8().into() } else { image };
    image.write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

#[component(name = "album")]
#[derive(Default)]
struct Album {
    pub none: Option<File>,
    pub width: u32,
}

#[methods]
impl Album {
    pub fn wide(&self) -> File {
        File::new("wide.png", picture(400, 200, ImageFormat::Png))
    }

    pub fn small(&self, extension: String) -> Vec<u8> {
        picture(8, 4, ImageFormat::from_extension(extension).unwrap())
    }

    /// As a camera that was held upright stores it.
    pub fn upright(&self) -> Vec<u8> {
        let exif = b"\xff\xe1\0\x22Exif\0\0MM\0\x2a\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0";
        let plain = picture(8, 4, ImageFormat::Jpeg);
        [&plain[..2], exif, &plain[2..]].concat()
    }

    /// White beside transparent black.
    pub fn logo(&self) -> Result<Vec<u8>> {
        let (pixels, mut bytes) =
            (RgbaImage::from_fn(16, 4, |x, _| Rgba([if x < 7 { 255 } else { 0 }; 4])), Vec::new());
        pixels.write_to(&mut Cursor::new(&mut bytes), ImageFormat::Png)?;
        Ok(bytes)
    }

    pub fn cut(&self) -> File {
        File::new("cut.png", &picture(400, 200, ImageFormat::Png)[..60])
    }

    pub fn page(&self) -> File {
        File::new("page.png", "<html><script></script>")
    }

    pub async fn stamp(&self, file: File) -> Result<File> {
        note(format!("{:?}", image::load_from_memory(&file.bytes().await?)?.dimensions()));
        Ok(File::new("stamped", picture(20, 20, ImageFormat::Png)))
    }
}

fn sources(tab: &Tab) -> Vec<Option<String>> {
    tab.find_all("img").iter().map(|image| image.attribute("src").map(str::to_owned)).collect()
}

async fn fetch(tab: &Tab, index: usize) -> Response {
    tab.browser().send(Request::get(sources(tab).remove(index).expect("the image has an address"))).await
}

async fn decoded(tab: &Tab, index: usize) -> DynamicImage {
    image::load_from_memory(fetch(tab, index).await.bytes()).unwrap()
}

#[tokio::test]
async fn an_image_is_served_as_it_is_with_the_type_of_its_content() {
    let home = r##"{% for kind in ["png", "jpg", "gif", "bmp"] %}<s:graphicImage value="#{album.small(kind)}"/>{% endfor %}
        <s:graphicImage value="#{album.wide}" fileName="the view.png" alt="A & B" class="wide"/>
        <s:graphicImage value="#{album.none}"/>"##;
    let (app, tab) = visit(site(home)).await;
    for (index, format) in
        [ImageFormat::Png, ImageFormat::Jpeg, ImageFormat::Gif, ImageFormat::Bmp].into_iter().enumerate()
    {
        let response = fetch(&tab, index).await;
        assert_eq!(response.header("Content-Type"), Some(format.to_mime_type()));
        assert_eq!(response.bytes(), picture(8, 4, format));
    }
    let last = tab.find("img.wide[alt='A & B']").unwrap().attribute("src").unwrap().to_owned();
    assert!(last.starts_with("/seam/resource/graphicImage/") && last.ends_with("/the%20view.png"), "{last}");
    assert_eq!((sources(&tab).len(), records(&app, "").await.len()), (5, 0));
}

#[tokio::test]
async fn an_address_is_for_one_session_until_it_expires() {
    let (app, mut tab) = visit(site(r##"<s:graphicImage value="#{album.wide}"/>"##)).await;
    let url = sources(&tab).remove(0).unwrap();
    assert_eq!(sources(tab.reload().await), [Some(url.clone())]);
    for browser in [app.browser(), app.open("/home").await.browser()] {
        assert_eq!(browser.send(Request::get(&url)).await.status(), 404);
    }
    assert_eq!(tab.browser().send(Request::get("/seam/resource/graphicImage/abc/a.png")).await.status(), 404);
    assert_eq!(tab.browser().send(Request::post(&url)).await.status(), 405);
    assert_says(fetch(&tab, 0).await.header("Cache-Control").unwrap(), "private, max-age=");
    for status in [200, 404] {
        app.advance(Duration::from_secs(30 * 60));
        assert_eq!(fetch(&tab, 0).await.status(), status);
    }
}

#[tokio::test]
async fn each_way_to_give_a_size_gives_its_size() {
    let cases = [
        (r#"width="200" maintainRatio="true""#, (200, 100)),
        (r##"height="#{25 * 2}" maintainRatio"##, (100, 50)),
        (r#"width="30" height="40""#, (30, 40)),
        (r#"factor="0.1""#, (40, 20)),
        (r#"factor="0.0001""#, (1, 1)),
    ];
    let tag = |(size, _)| {
        format!(r##"<s:graphicImage value="#{{album.wide}}"><s:transformImageSize {size}/></s:graphicImage>"##)
    };
    let (_app, tab) = visit(site(&cases.map(tag).concat())).await;
    for (index, (_, size)) in cases.into_iter().enumerate() {
        assert_eq!(decoded(&tab, index).await.dimensions(), size);
    }
}

#[tokio::test]
async fn transforms_apply_in_the_order_written() {
    let home = r##"<s:graphicImage value="#{album.wide}">
          <s:transformImageSize factor="0.1"/><s:transformImage with="#{album.stamp}"/>
          <s:transformImageSize factor="2"/><s:transformImageBlur radius="3"/><s:transformImageType contentType="image/jpeg"/>
        </s:graphicImage>
        <s:graphicImage value="#{album.upright}"><s:transformImageBlur radius="1000"/></s:graphicImage>"##;
    let (_app, tab) = visit(site(home)).await;
    assert_eq!(notes(), ["(40, 20)"]);
    assert_eq!(fetch(&tab, 0).await.header("Content-Type"), Some("image/jpeg"));
    let image = decoded(&tab, 0).await;
    let [left, edge, right] = [0, 18, 39].map(|x| image.get_pixel(x, 20)[0]);
    assert!(
        image.dimensions() == (40, 40) && left < 9 && (40..200).contains(&edge) && right > 246,
        "{left} {edge} {right}"
    );
    assert_eq!(decoded(&tab, 1).await.dimensions(), (4, 8));
}

#[tokio::test]
async fn a_bad_or_huge_image_is_logged_and_the_page_renders() {
    let home = r##"<s:graphicImage value="#{album.cut}"><s:transformImageBlur radius="1"/></s:graphicImage>
        <s:graphicImage value="#{album.page}"/>
        <s:graphicImage value="#{album.wide}"><s:transformImageSize factor="0.1"/></s:graphicImage>
        <s:graphicImage value="#{album.small('png')}"><s:transformImageSize factor="1000"/></s:graphicImage>"##;
    let (app, tab) = visit(site(home).set("limits.image-pixels", "79999")).await;
    assert_eq!(sources(&tab), [None, None, None, None]);
    for said in ["\"cut.png\" is left out", "it is not an image", "400 by 200 pixels", "8000 by 4000 pixels"] {
        assert_says(app.log(), said);
    }
}

#[tokio::test]
async fn a_path_stays_in_the_static_files_and_a_url_is_not_fetched() {
    let home = r##"<s:graphicImage value="/img/a.png"/>
        <s:graphicImage value="img/a.png"><s:transformImageSize factor="2"/></s:graphicImage>
        <s:graphicImage value="https://images.invalid/a.png"><s:transformImageSize factor="2"/></s:graphicImage>
        <s:graphicImage value="#{'../templates/home.html'}"/><s:graphicImage value="javascript:alert(1)"/>"##;
    let (_app, tab) = visit(site(home).file("static/img/a.png", picture(8, 4, ImageFormat::Png))).await;
    assert_eq!((decoded(&tab, 0).await.dimensions(), decoded(&tab, 1).await.dimensions()), ((8, 4), (16, 8)));
    assert_eq!(sources(&tab)[2..], [Some("https://images.invalid/a.png".to_owned()), None, None]);
}

#[tokio::test]
async fn the_check_knows_a_path_that_is_written_out() {
    let app = site(r#"<s:graphicImage value="img/lgo.png"/>"#).file("static/img/logo.png", "");
    assert_refused(app, &["home.html:1", "img/logo.png"]).await;
}

#[tokio::test]
async fn memory_keeps_only_the_images_that_were_named_last() {
    let home = r##"<s:graphicImage value="#{album.small('bmp')}"><s:transformImageSize width="#{album.width}" height="1"/></s:graphicImage>"##;
    let pages = r##"<pages><page view-id="/home.xhtml"><param name="w" value="#{album.width}"/></page></pages>"##;
    let app = crate::kit::start(site(home).file("pages.xml", pages).set("images.cache", "4kB")).await;
    let first = app.open("/home?w=1").await;
    for width in 2..12 {
        assert_eq!(decoded(&app.open(&format!("/home?w={width}")).await, 0).await.width(), width);
    }
    assert_eq!(fetch(&first, 0).await.status(), 404);
}

#[tokio::test]
async fn an_image_that_memory_cannot_hold_is_stored_with_the_session() {
    let (app, tab) = visit(site(r##"<s:graphicImage value="#{album.wide}"/>"##).set("images.cache", "0")).await;
    assert_eq!((decoded(&tab, 0).await.width(), stored(&app).await), (400, 1));
}

#[tokio::test]
async fn a_preview_comes_from_any_node_and_goes_with_its_flow() {
    let review = r##"<s:graphicImage value="#{claim.photo}"/>
        <s:graphicImage value="#{claim.photo}"><s:transformImageSize factor="0.5"/></s:graphicImage>
        <s:form><s:submit action="#{claim.cancel}">Cancel</s:submit></s:form>"##;
    let app = TestApp::builder(claim::app().file("templates/review.html", review)).nodes(2).start().await;
    let mut tab = app.node(0).browser().open("/home").await;
    tab.follow("Start").await.attach("Photo", "a.png", picture(8, 4, ImageFormat::Png)).press("Next").await;
    for (url, width) in sources(&tab).into_iter().zip([8, 4]) {
        let response = tab.browser().via(&app.node(1)).send(Request::get(url.unwrap())).await;
        assert_eq!(image::load_from_memory(response.bytes()).unwrap().width(), width);
    }
    assert_eq!(stored(&app).await, 2);
    tab.press("Cancel").await;
    assert_eq!(stored(&app).await, 0);
}

#[tokio::test]
async fn a_wrong_transform_stops_start_up() {
    let mix = "takes `width` and `height`, or one of them with `maintainRatio`, or `factor` alone";
    for (transform, what) in [
        (r#"Size width="2""#, mix),
        (r##"Size width="#{2}" factor="2""##, mix),
        (r#"Size width="2" height="2" maintainRatio"#, mix),
        (r#"Size width="0" height="2""#, "a whole number above 0 in `width`"),
        (r#"Blur radius="NaN""#, "in `radius`"),
        (r#"Type contentType="image/gif""#, "`image/png` or `image/jpeg`"),
        (r##" with="#{album.stmp}""##, "stmp"),
    ] {
        let home =
            format!(r##"<s:graphicImage value="#{{album.wide}}"><s:transformImage{transform}/></s:graphicImage>"##);
        assert_refused(site(&home), &["home.html:1", what]).await;
    }
}

#[tokio::test]
async fn a_transparent_edge_keeps_its_colour() {
    let home = r##"<s:graphicImage value="#{album.logo}"><s:transformImageSize factor="0.5"/></s:graphicImage>
        <s:graphicImage value="#{album.logo}"><s:transformImageBlur radius="2"/></s:graphicImage>"##;
    let (_app, tab) = visit(site(home)).await;
    for index in 0..2 {
        let image = decoded(&tab, index).await.into_rgba8();
        let edge: Vec<_> = image.pixels().filter(|pixel| (1..255).contains(&pixel[3])).collect();
        assert!(!edge.is_empty() && edge.iter().all(|pixel| pixel[0] == 255), "{edge:?}");
    }
}
