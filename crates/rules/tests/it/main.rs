//! The rule engine as an application sees it.
