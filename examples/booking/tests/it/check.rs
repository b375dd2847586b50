//! The check is silent on the application, and finds each slip that is made in it.

use std::path::Path;

use seam::prelude::*;
use seam::{Problem, Problems};

/// A file, a right text in it, the slip, and what the check should suggest.
type Slip = (&'static str, &'static str, &'static str, &'static str);

const SLIPS: [Slip; 6] = [
    ("templates/hotel.html", "#{hotelBooking.bookHotel}", "#{hotelBoking.bookHotel}", "hotelBooking"),
    ("templates/book.html", "#{booking.creditCard}", "#{booking.creditCrad}", "creditCard"),
    ("templates/confirm.html", "#{hotelBooking.confirm}", "#{hotelBooking.confrim}", "confirm"),
    ("pages.xml", "if-outcome=\"confirmed\"", "if-outcome=\"confirmd\"", "confirmed"),
    ("pages.xml", "<redirect view-id=\"/hotel\"/>", "<redirect view-id=\"/hotle\"/>", "/hotel"),
    ("templates/main.html", "for hot in hotels", "for hot in hotles", "hotels"),
];

/// A slip in Rust has to be compiled, so it is in a component of its own.
mod injecting {
    use seam::prelude::*;

    #[component(name = "receipt")]
    #[derive(Default)]
    pub struct Receipt;

    pub const MODULE: &str = module_path!();
    pub const LINE: usize = line!() as usize + 4;

    #[methods]
    impl Receipt {
        pub fn print(&self, _bokking: In<seam::Value>) {}
    }
}

#[test]
fn the_application_has_no_mistakes() {
    seam::testing::check(booking::app());
}

#[actix_web::test]
async fn each_slip_alone_gives_its_file_line_and_suggestion() {
    for slip in SLIPS {
        assert_eq!(found(&with_slips(&[slip]).check().await), [expected(slip)]);
    }
    assert_eq!(found(&booking::app().with(Module::new(injecting::MODULE)).check().await), [expected_in_rust()]);
}

#[actix_web::test]
async fn all_seven_slips_are_found_in_one_run() {
    let problems = with_slips(&SLIPS).with(Module::new(injecting::MODULE)).check().await;

    let mut all: Vec<_> = SLIPS.map(expected).into_iter().chain([expected_in_rust()]).collect();
    all.sort();
    assert_eq!(found(&problems), all);
}

fn text_of(file: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(file)).unwrap()
}

fn with_slips(slips: &[Slip]) -> App {
    slips.iter().fold(booking::app(), |app, (file, ..)| {
        let in_file = slips.iter().filter(|(other, ..)| other == file);
        app.file(*file, in_file.fold(text_of(file), |text, (_, right, wrong, _)| text.replace(right, wrong)))
    })
}

fn expected((file, right, _, meant): Slip) -> (String, usize, String) {
    let line = text_of(file).lines().position(|line| line.contains(right)).unwrap() + 1;
    (file.to_owned(), line, format!("did you mean `{meant}`?"))
}

fn expected_in_rust() -> (String, usize, String) {
    (file!().to_owned(), injecting::LINE, "did you mean `booking`?".to_owned())
}

fn found(problems: &Problems) -> Vec<(String, usize, String)> {
    let parts = |problem: &Problem| {
        assert!(!problem.is_warning(), "{problem}");
        let place = problem.place().unwrap();
        (place.file().to_owned(), place.line(), problem.hint().unwrap().to_owned())
    };
    problems.iter().map(parts).collect()
}
