//! What the booking example is measured against, and the load that measures it.
//!
//! Nothing here uses the framework. `bench/run` starts these programs and reads their output.

mod floor;
pub mod load;
pub mod twin;

use std::net::{Ipv4Addr, TcpListener};
use std::process::ExitCode;

use actix_web::rt::System;
use anyhow::Result;
use clap::{Arg, ArgMatches, Command};

/// Runs the subcommand that the command line names.
pub fn run() -> ExitCode {
    let database = Arg::new("database").required(true).help("A SQLite file with the tables of the booking example");
    let command = Command::new("seam-bench")
        .subcommand_required(true)
        .subcommand(Command::new("twin").about("Serves the booking example, written by hand").arg(database))
        .subcommand(Command::new("floor").about("Serves the page /book from memory"))
        .subcommand(load::Plan::command());
    match dispatch(&command.get_matches()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn dispatch(matches: &ArgMatches) -> Result<()> {
    System::new().block_on(async {
        let server = match matches.subcommand() {
            Some(("load", options)) => {
                let report = load::run(&load::Plan::from_options(options), || println!("timing")).await?;
                println!("{}", serde_json::to_string(&report)?);
                return Ok(());
            }
            Some(("twin", options)) => {
                let file = options.get_one::<String>("database").expect("it is required");
                twin::serve(listen()?, file.as_ref()).await?
            }
            _ => floor::serve(listen()?)?,
        };
        Ok(server.await?)
    })
}

/// Takes a free port on loopback, and announces it as the framework does.
fn listen() -> Result<TcpListener> {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
    println!("Serving at http://{}/", listener.local_addr()?);
    Ok(listener)
}
