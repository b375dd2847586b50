//! What a flow promises, on every store and database, on one node and on two.
//!
//! Each scenario is written once, as a function of a [`Setup`]. The lists below say where it runs.

mod costs;
mod faults;
mod flows;
mod format;
mod nodes;
mod outside;
mod probe;
mod proxy;
mod releases;
mod setup;
mod shop;
mod turns;

use self::setup::{Engine, Keeper, Setup};

/// Makes a test of each scenario.
macro_rules! tests {
    (@one [$($mark:meta)?] $setup:expr, $module:ident, $scenario:ident) => {
        #[test]
        $(#[$mark])?
        fn $scenario() {
            setup::play(Box::pin($module::$scenario($setup)));
        }
    };
    ($marks:tt $setup:expr; $($module:ident { $($scenario:ident),* })*) => {
        $($(tests!(@one $marks $setup, $module, $scenario);)*)*
    };
}

/// The scenarios, by what they need of a set-up.
macro_rules! group {
    (any $($on:tt)*) => {
        tests!($($on)*;
            flows {
                two_tabs_each_buy_their_own_item,
                twenty_confirms_at_once_write_one_row,
                a_double_click_outside_a_flow_saves_once,
                every_step_of_a_finished_flow_leads_to_its_result,
                a_confirm_page_commits_only_what_it_showed,
                reloads_and_refused_input_leave_a_form_usable,
                an_expired_flow_is_destroyed_once_and_explained,
                a_failed_confirm_keeps_the_input_and_can_be_repeated,
                another_users_ids_and_forms_are_worth_nothing,
                the_least_valuable_conversations_make_room
            }
            turns {
                a_submit_waits_for_a_slow_call_while_other_flows_go_on,
                a_submit_that_waits_too_long_is_told_to_retry,
                a_client_that_hangs_up_leaves_no_lock,
                parallel_requests_lose_no_session_update,
                a_slow_request_cannot_undo_a_logout
            }
            costs { a_page_pays_only_for_what_it_names }
            releases { state_that_cannot_be_read_ends_one_conversation }
        );
    };
    (durable $($on:tt)*) => {
        tests!($($on)*;
            costs {
                visitors_stay_within_their_limit_and_evict_no_input,
                a_step_writes_as_much_beside_twenty_conversations_as_alone,
                reading_writes_nothing_but_a_rare_new_expiry
            }
            releases {
                a_flow_survives_a_crash_at_every_step,
                tables_from_a_newer_release_stop_start_up
            }
        );
    };
    (one_node $($on:tt)*) => {
        tests!($($on)*; releases { a_previous_key_still_opens_cookies_forms_and_state });
    };
    (nodes $($on:tt)*) => {
        tests!($($on)*;
            nodes {
                another_node_goes_on_once_a_dead_nodes_lock_lapses,
                a_node_whose_lock_lapsed_cannot_commit,
                nodes_that_start_together_migrate_once
            }
        );
    };
    (full $($on:tt)*) => {
        tests!($($on)*; faults { a_full_disk_gives_503_until_there_is_room });
    };
    (outage $($on:tt)*) => {
        tests!($($on)*;
            faults {
                an_outage_gives_503_until_it_is_over,
                a_commit_whose_answer_is_lost_is_not_denied_and_not_repeated
            }
        );
    };
}

macro_rules! setups {
    ($($name:ident $marks:tt = $setup:expr => $($group:ident)*;)*) => {
        $(mod $name {
            use super::*;
            $(group!($group $marks $setup);)*
        })*
    };
}

setups! {
    memory [] = Setup::of(Engine::Sqlite, Keeper::Memory, 1) => any;
    sqlite [] = Setup::of(Engine::Sqlite, Keeper::Database, 1) => any durable one_node full;
    sqlite_uncached [] = Setup::of(Engine::Sqlite, Keeper::Uncached, 1) => any durable;
    sqlite_nodes [] = Setup::of(Engine::Sqlite, Keeper::Database, 2) => any durable nodes;
    custom [] = Setup::of(Engine::Sqlite, Keeper::Custom, 1) => any durable one_node;
    postgres [ignore = "needs PostgreSQL"] = Setup::of(Engine::Postgres, Keeper::Database, 1)
        => any durable one_node outage;
    postgres_nodes [ignore = "needs PostgreSQL"] = Setup::of(Engine::Postgres, Keeper::Database, 2)
        => any durable nodes outage;
    mariadb [ignore = "needs MariaDB"] = Setup::of(Engine::MariaDb, Keeper::Database, 1)
        => any durable one_node outage;
    mariadb_nodes [ignore = "needs MariaDB"] = Setup::of(Engine::MariaDb, Keeper::Database, 2)
        => any durable nodes outage;
    redis_nodes [ignore = "needs Redis and PostgreSQL"] = Setup::of(Engine::Postgres, Keeper::Redis, 2)
        => any durable nodes outage;
    redis [ignore = "needs Redis"] = Setup::of(Engine::Sqlite, Keeper::Redis, 1) => one_node outage;
}
