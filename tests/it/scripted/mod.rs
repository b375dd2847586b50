//! The parts of the harness that need no markup: scripts, mocks and datasets.

mod datasets;
mod mocks;
mod scripts;
