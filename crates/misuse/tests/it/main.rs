//! The wording of the macros' errors. After changing it, run with `TRYBUILD=overwrite` and read the diff.

#[test]
fn a_misused_macro_says_what_to_write_instead() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
