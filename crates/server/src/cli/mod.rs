mod storage;

use std::{env, net::SocketAddr};

use anyhow::{Context, Result, bail};
use clap::{Parser, Subcommand};
use tallyhouse_core::text::{Email, Password, Slug, counted};
use tallyhouse_engine::{Engine, access::Owner, demo};

use self::storage::Storage;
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
    },
    /// Recompute balances, usage totals and invoice sums, and name each difference
    Verify,
    /// Manage merchants
    #[command(subcommand)]
    Merchant(MerchantCommand),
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
            Command::Serve { listen } => http::serve(self.storage.open()?, listen),
            Command::Verify => verify(&self.storage.open()?),
            Command::Merchant(command) => command.run(&self.storage),
        }
    }
}

impl MerchantCommand {
    fn run(self, storage: &Storage) -> Result<()> {
        match self {
            Self::Create { slug, owner } => {
                let owner =
                    owner.map(|email| owner_password().map(|password| Owner { email, password })).transpose()?;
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

fn owner_password() -> Result<Password> {
    let typed = match env::var(PASSWORD_VARIABLE) {
        Ok(password) => password,
        Err(_) => {
            let ask = |prompt| {
                rpassword::prompt_password(prompt)
                    .with_context(|| format!("cannot ask for a password; set {PASSWORD_VARIABLE}"))
            };
            let password = ask("Owner's password: ")?;
            if password != ask("Once more: ")? {
                bail!("the two passwords differ");
            }
            password
        }
    };
    Password::parse_new(&typed).context("the owner's password")
}
