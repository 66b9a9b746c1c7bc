//! The `tallyhouse` binary: command line, HTTP, and the dialects that translate for the engine.

mod background;
mod chargebee;
mod cli;
mod frame;
mod http;
mod lumen;
mod routing;

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    tracing_subscriber::fmt().with_writer(std::io::stderr).with_target(false).init();
    match cli::Cli::parse().run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
