//! What is done for speed alone, and so must change nothing else.

mod ahead;
mod batches;
mod markup;
mod sharing;
