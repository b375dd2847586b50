//! The framework as an application sees it. One binary, because linking is most of a test's time.

mod compile_fail;
