mod backup;
mod import;
mod outbound;
mod storage;
mod users;

use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::{Parser, Subcommand};
use tallyhouse_core::text::{Email, Slug, counted};
use tallyhouse_engine::{Engine, access::Owner, demo};

use self::{
    import::ImportCommand,
    outbound::Outbound,
    storage::Storage,
    users::{UserCommand, new_password},
};
use crate::http;

const PASSWORD_VARIABLE: &str = "TALLYHOUSE_OWNER_PASSWORD";

/// Billing that a merchant can run alone.
#[derive(Parser)]
#[command(name = "tallyhouse", version)]
pub struct Cli {
    #[command(flatten)]
    storage: Storage,
    /// How the log, which goes to standard error, is written
    #[arg(long, global = true, env = "TALLYHOUSE_LOG_FORMAT", default_value = "text")]
    log_format: LogFormat,
    #[command(subcommand)]
    command: Command,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum LogFormat {
    Text,
    Json,
}

#[derive(Subcommand)]
enum Command {
    /// Serve the API and the console
    Serve {
        #[command(flatten)]
        listening: http::Listening,
        #[command(flatten)]
        outbound: Outbound,
    },
    /// Recompute balances, usage totals and invoice sums, and name each difference
    Verify,
    /// Write all data to one file. It works beside a running server
    Backup { file: PathBuf },
    /// Fill an empty store, on either database, from a backup
    Restore { file: PathBuf },
    /// Manage merchants
    #[command(subcommand)]
    Merchant(MerchantCommand),
    /// Manage the people who sign in
    #[command(subcommand)]
    User(UserCommand),
    /// Import customers, products or usage from a file
    Import(ImportCommand),
}

#[derive(Subcommand)]
enum MerchantCommand {
    /// Create a merchant and print its keys, which are shown only this once
    Create {
        #[arg(value_parser = Slug::parse)]
        slug: Slug,
        /// Who signs in to the console. The password comes from TALLYHOUSE_OWNER_PASSWORD or a prompt
        #[arg(long, env = "TALLYHOUSE_OWNER", value_name = "EMAIL", value_parser = Email::parse)]
        owner: Option<Email>,
    },
    /// Print each merchant's slug
    List,
    /// Fill a merchant's empty sandbox with an invented business
    Demo { slug: String },
}

impl Cli {
    pub fn run(self) -> Result<()> {
        let log = tracing_subscriber::fmt().with_writer(std::io::stderr).with_target(false);
        match self.log_format {
            LogFormat::Text => log.init(),
            LogFormat::Json => log.json().flatten_event(true).init(),
        }
        match self.command {
            Command::Serve { listening, outbound } => {
                let services = outbound.services()?;
                http::serve(self.storage.open()?.with_services(services), &listening)
            }
            Command::Backup { file } => backup::back_up(&self.storage, &file),
            Command::Restore { file } => backup::restore(&self.storage, &file),
            Command::User(command) => command.run(&self.storage.open()?),
            Command::Import(command) => command.run(&self.storage.open()?),
            Command::Verify => verify(&self.storage.open()?),
            Command::Merchant(command) => command.run(&self.storage),
        }
    }
}

impl MerchantCommand {
    fn run(self, storage: &Storage) -> Result<()> {
        match self {
            Self::Create { slug, owner } => {
                let owner = owner
                    .map(|email| new_password(PASSWORD_VARIABLE, "owner's").map(|password| Owner { email, password }))
                    .transpose()?;
                println!("{}", serde_json::to_string_pretty(&storage.open()?.create_merchant(&slug, owner)?)?);
            }
            Self::List => storage.open()?.merchants()?.iter().for_each(|merchant| println!("{}", merchant.slug)),
            Self::Demo { slug } => {
                let engine = storage.open()?;
                engine.write(engine.merchant(&slug)?.sandbox, demo::fill)?;
            }
        }
        Ok(())
    }
}

fn verify(engine: &Engine) -> Result<()> {
    let (merchants, mut differences) = (engine.merchants()?, 0);
    for merchant in &merchants {
        for (mode, scope) in [("sandbox", merchant.sandbox), ("live", merchant.live)] {
            // Books that cannot be read are a finding too, and the rest are still checked.
            for finding in engine.verify(scope).unwrap_or_else(|error| vec![error.to_string()]) {
                println!("{} ({mode}): {finding}", merchant.slug);
                differences += 1;
            }
        }
    }
    if differences > 0 {
        bail!("found {}", counted(differences, "difference"));
    }
    println!("No differences in the books of {}.", counted(merchants.len() as i64, "merchant"));
    Ok(())
}
