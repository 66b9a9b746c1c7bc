mod import;
mod outbound;
mod storage;
mod users;

use std::net::SocketAddr;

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
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Serve the API and the console
    Serve {
        /// Address and port to listen on
        #[arg(long, env = "TALLYHOUSE_LISTEN", default_value = "127.0.0.1:8080")]
        listen: SocketAddr,
        /// Take each client's address from the X-Forwarded-For of the one proxy in front
        #[arg(long, env = "TALLYHOUSE_TRUST_PROXY", value_parser = clap::builder::BoolishValueParser::new())]
        trust_proxy: bool,
        #[command(flatten)]
        outbound: Outbound,
    },
    /// Recompute balances, usage totals and invoice sums, and name each difference
    Verify,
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
        match self.command {
            Command::Serve { listen, trust_proxy, outbound } => {
                let services = outbound.services()?;
                http::serve(self.storage.open()?.with_services(services), listen, trust_proxy)
            }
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
