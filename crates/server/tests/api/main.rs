//! The real binary, over HTTP. Each test has a server and a database of its own: SQLite, or
//! PostgreSQL when `TALLYHOUSE_TEST_POSTGRES` holds the URL of a server to create databases on.

mod accounts;
mod cli;
mod corrections;
mod credits;
mod customers;
mod drawing;
mod events;
mod harness;
mod idempotency;
mod isolation;
mod limits;
mod meters;
mod paging;
mod phases;
mod products;
mod protocol;
mod races;
mod reports;
mod secrets;
mod sessions;
mod settings;
