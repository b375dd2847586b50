//! What load to make, from the command line. Every count and time has an upper bound.

use std::time::Duration;

use clap::builder::RangedU64ValueParser;
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};

use super::Loopback;

/// What each user does over and over.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Workload {
    /// Reloads `/book` in a conversation.
    Step,
    /// Reloads `/book` without having logged in, which only the floor allows.
    Page,
    /// Searches, with another term each time.
    Search,
    /// Makes whole bookings.
    Booking,
    /// Reloads the directory.
    Table,
    /// Leaves bookings at their last step.
    Fill,
    /// Logs in, does some of everything, and leaves.
    Mixed,
    /// Opens each page once and reports its HTML.
    Tour,
}

const WORKLOADS: [(&str, Workload); 8] = [
    ("step", Workload::Step),
    ("page", Workload::Page),
    ("search", Workload::Search),
    ("booking", Workload::Booking),
    ("table", Workload::Table),
    ("fill", Workload::Fill),
    ("mixed", Workload::Mixed),
    ("tour", Workload::Tour),
];

/// One run of one workload.
#[derive(Clone, Debug)]
pub struct Plan {
    /// What the users do.
    pub workload: Workload,
    /// The servers, which each user's requests go to in turn.
    pub nodes: Vec<Loopback>,
    /// How many users act at once.
    pub users: usize,
    /// How long the timed part lasts, unless the work is counted.
    pub duration: Duration,
    /// The operations of each user in `booking` and `fill`, whose work is counted.
    pub count: usize,
    /// The conversations in each session of `step`.
    pub tabs: usize,
    /// The hotels that the directory must list.
    pub rows: usize,
}

impl Plan {
    pub(crate) fn command() -> Command {
        let number = |name: &'static str, default: &'static str, most: u64, help: &'static str| {
            let parser = RangedU64ValueParser::<usize>::new().range(1..=most);
            Arg::new(name).long(name).default_value(default).value_parser(parser).help(help)
        };
        let nodes = Arg::new("node").required(true).action(ArgAction::Append).value_parser(value_parser!(Loopback));
        Command::new("load")
            .about("Prints `timing` when it begins to time a workload, and then the result as JSON")
            .arg(Arg::new("workload").required(true).value_parser(WORKLOADS.map(|(name, _)| name)))
            .arg(nodes.help("A loopback address with a port"))
            .arg(number("users", "32", 256, "How many act at once"))
            .arg(number("milliseconds", "3000", 2 * 60 * 60 * 1000, "How long to time, unless the work is counted"))
            .arg(number("count", "36", 4000, "The operations of each user in `booking` and `fill`"))
            .arg(number("tabs", "1", 64, "The conversations in each session of `step`"))
            .arg(number("rows", "32", 100_000, "The hotels that the directory must list"))
    }

    pub(crate) fn from_options(options: &ArgMatches) -> Self {
        let number = |name| *options.get_one::<usize>(name).expect("it has a default");
        let named = options.get_one::<String>("workload").expect("it is required");
        Self {
            workload: WORKLOADS.iter().find(|(name, _)| name == named).expect("clap has checked it").1,
            nodes: options.get_many("node").into_iter().flatten().copied().collect(),
            users: number("users"),
            duration: Duration::from_millis(number("milliseconds") as u64),
            count: number("count"),
            tabs: number("tabs"),
            rows: number("rows"),
        }
    }
}
