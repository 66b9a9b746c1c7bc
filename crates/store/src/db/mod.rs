//! Connections and transactions.

mod postgres;
mod sqlite;

use std::{
    cell::{Cell, RefCell},
    path::PathBuf,
};

use crate::{
    Books, Result, Scope, StoreError,
    column::{Column, Value},
};

/// Where the data lives. It has no `Debug`, because a URL can hold a password.
#[derive(Clone)]
pub enum Location {
    Sqlite(PathBuf),
    Postgres(String),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Dialect {
    Sqlite,
    Postgres,
}

#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Reading,
    Writing,
}

#[derive(Clone, Copy)]
pub enum Workload {
    Ordinary,
    /// Transactions that each change much of an index, and are worth more memory.
    Bulk,
}

/// Statements mark their parameters with `?`.
trait Connection: Send {
    fn script(&mut self, sql: &str) -> Result<()>;
    fn query(&mut self, sql: &str, params: &[Value]) -> Result<Vec<Row>>;
    /// Visits the rows of a statement without holding them all.
    fn stream(&mut self, sql: &str, visit: &mut dyn FnMut(Vec<Value>) -> Result<()>) -> Result<()>;
    /// Inserts many rows, in whichever way this database is quickest at.
    fn insert(
        &mut self,
        table: &str,
        columns: &str,
        rows: &mut dyn Iterator<Item = Vec<Value>>,
        tail: &str,
    ) -> Result<()>;
    /// Runs a `SELECT` once for each list of parameters, with as few round trips as can be.
    fn query_each(&mut self, sql: &str, lists: &[Vec<Value>]) -> Result<Vec<Row>>;
}

pub struct Row(std::vec::IntoIter<Value>);

impl Row {
    /// The next column.
    pub(crate) fn take<T: Column>(&mut self) -> Result<T> {
        let value = self.0.next().and_then(T::from_value);
        value.ok_or_else(|| StoreError::Corrupt(format!("a column is not a {}", std::any::type_name::<T>())))
    }
}

/// Slots that are connected on first use, and handed out in the order they were asked for.
struct Pool {
    free: flume::Receiver<Option<Box<dyn Connection>>>,
    back: flume::Sender<Option<Box<dyn Connection>>>,
}

impl Pool {
    fn new(size: usize) -> Self {
        let (back, free) = flume::unbounded();
        (0..size).for_each(|_| drop(back.send(None)));
        Self { free, back }
    }

    fn lease(&self) -> Lease<'_> {
        Lease { pool: self, connection: self.free.recv().ok().flatten() }
    }
}

struct Lease<'a> {
    pool: &'a Pool,
    connection: Option<Box<dyn Connection>>,
}

impl Drop for Lease<'_> {
    fn drop(&mut self) {
        drop(self.pool.back.send(self.connection.take()));
    }
}

pub struct Store {
    location: Location,
    readers: Pool,
    writers: Pool,
}

impl Store {
    const READERS: usize = 4;

    /// Opens the store, creating or migrating it as needed.
    pub fn open(location: Location) -> Result<Self> {
        let store = Self::at(location);
        store.write_directory(crate::migrate::run)?;
        Ok(store)
    }

    pub(crate) fn at(location: Location) -> Self {
        Self { readers: Pool::new(Self::READERS), writers: Pool::new(Self::writers_at(&location)), location }
    }

    fn writers_at(location: &Location) -> usize {
        match location {
            Location::Sqlite(_) => 1,
            Location::Postgres(_) => 8,
        }
    }

    /// How many transactions of each kind can run at once: reads, then writes.
    pub fn concurrency(&self) -> (usize, usize) {
        (Self::READERS, Self::writers_at(&self.location))
    }

    /// Reads one snapshot of a merchant's books.
    pub fn read<T, E: From<StoreError>>(&self, scope: Scope, work: impl FnOnce(Books) -> Result<T, E>) -> Result<T, E> {
        self.read_directory(|tx| work(Books::new(tx, scope)))
    }

    /// Changes a merchant's books, whole or not at all. No other write to the same books runs
    /// meanwhile, on this server or another, so what `work` has read stays true.
    pub fn write<T, E: From<StoreError>>(
        &self,
        scope: Scope,
        work: impl FnOnce(Books) -> Result<T, E>,
    ) -> Result<T, E> {
        self.write_pair([scope, scope], |[books, _]| work(books))
    }

    /// As `write`, on two books at once. They are locked in a fixed order, so two such writes cannot deadlock.
    pub fn write_pair<T, E: From<StoreError>>(
        &self,
        scopes: [Scope; 2],
        work: impl FnOnce([Books; 2]) -> Result<T, E>,
    ) -> Result<T, E> {
        self.write_directory(|tx| {
            if tx.dialect == Dialect::Postgres {
                tx.query(
                    "SELECT id FROM scopes WHERE id IN (?, ?) ORDER BY id FOR NO KEY UPDATE",
                    values![scopes[0].id, scopes[1].id],
                )?;
            }
            work(scopes.map(|scope| Books::new(tx, scope)))
        })
    }

    pub fn read_directory<T, E: From<StoreError>>(&self, work: impl FnOnce(&Tx) -> Result<T, E>) -> Result<T, E> {
        let begin = match self.dialect() {
            Dialect::Sqlite => "BEGIN",
            Dialect::Postgres => "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY",
        };
        self.transaction(Purpose::Reading, begin, work)
    }

    pub fn write_directory<T, E: From<StoreError>>(&self, work: impl FnOnce(&Tx) -> Result<T, E>) -> Result<T, E> {
        let begin = match self.dialect() {
            Dialect::Sqlite => "BEGIN IMMEDIATE",
            Dialect::Postgres => "BEGIN ISOLATION LEVEL READ COMMITTED",
        };
        self.transaction(Purpose::Writing, begin, work)
    }

    fn dialect(&self) -> Dialect {
        match self.location {
            Location::Sqlite(_) => Dialect::Sqlite,
            Location::Postgres(_) => Dialect::Postgres,
        }
    }

    fn transaction<T, E: From<StoreError>>(
        &self,
        purpose: Purpose,
        begin: &str,
        work: impl FnOnce(&Tx) -> Result<T, E>,
    ) -> Result<T, E> {
        let mut lease = if purpose == Purpose::Writing { &self.writers } else { &self.readers }.lease();
        // The connection goes back to the pool only once its transaction has ended cleanly.
        // Otherwise it is dropped, which rolls back, and the slot connects afresh.
        let tx = Tx {
            connection: RefCell::new(self.begin(lease.connection.take(), purpose, begin)?),
            dialect: self.dialect(),
            is_full: Cell::new(false),
        };
        let outcome = work(&tx);
        let ended = if outcome.is_ok() { tx.script("COMMIT") } else { tx.connection.borrow_mut().script("ROLLBACK") };
        match ended {
            Ok(()) => lease.connection = Some(tx.connection.into_inner()),
            Err(error) if outcome.is_ok() => return Err(error.into()),
            Err(_) => {}
        }
        outcome
    }

    /// A pooled connection may have died while idle, as when PostgreSQL restarts.
    fn begin(&self, idle: Option<Box<dyn Connection>>, purpose: Purpose, begin: &str) -> Result<Box<dyn Connection>> {
        if let Some(mut connection) = idle
            && connection.script(begin).is_ok()
        {
            return Ok(connection);
        }
        let mut connection: Box<dyn Connection> = match &self.location {
            Location::Sqlite(path) => Box::new(sqlite::connect(path, purpose)?),
            Location::Postgres(url) => Box::new(postgres::connect(url)?),
        };
        connection.script(begin)?;
        Ok(connection)
    }
}

/// An open transaction.
pub struct Tx {
    connection: RefCell<Box<dyn Connection>>,
    pub(crate) dialect: Dialect,
    is_full: Cell<bool>,
}

impl Tx {
    /// A full disk can make SQLite roll back by itself, so nothing more may run, and all fails for that reason.
    fn run<T>(&self, statement: impl FnOnce(&mut dyn Connection) -> Result<T>) -> Result<T> {
        if self.is_full.get() {
            return Err(StoreError::Full);
        }
        let outcome = statement(self.connection.borrow_mut().as_mut());
        self.is_full.set(matches!(outcome, Err(StoreError::Full)));
        outcome
    }

    pub(crate) fn script(&self, sql: &str) -> Result<()> {
        self.run(|connection| connection.script(sql))
    }

    pub(crate) fn query(&self, sql: &str, params: &[Value]) -> Result<Vec<Row>> {
        self.run(|connection| connection.query(sql, params))
    }

    pub(crate) fn query_each(&self, sql: &str, lists: &[Vec<Value>]) -> Result<Vec<Row>> {
        if lists.is_empty() { Ok(Vec::new()) } else { self.run(|connection| connection.query_each(sql, lists)) }
    }

    pub(crate) fn stream(&self, sql: &str, visit: &mut dyn FnMut(Vec<Value>) -> Result<()>) -> Result<()> {
        self.run(|connection| connection.stream(sql, visit))
    }

    /// `tail` follows the values, as `ON CONFLICT` does.
    pub(crate) fn insert(
        &self,
        table: &str,
        columns: &str,
        rows: &mut dyn Iterator<Item = Vec<Value>>,
        tail: &str,
    ) -> Result<()> {
        self.run(|connection| connection.insert(table, columns, rows, tail))
    }

    pub(crate) fn execute(&self, sql: &str, params: &[Value]) -> Result<()> {
        self.query(sql, params).map(drop)
    }

    /// The first column of the first row.
    pub(crate) fn scalar<T: Column>(&self, sql: &str, params: &[Value]) -> Result<Option<T>> {
        self.query(sql, params)?.first_mut().map(Row::take).transpose()
    }

    /// It holds for later writes too. PostgreSQL sizes its own buffers.
    pub fn prepare_for(&self, workload: Workload) -> Result<()> {
        match self.dialect {
            Dialect::Sqlite => self.script(sqlite::sizes_for(workload)),
            Dialect::Postgres => Ok(()),
        }
    }

    /// Shuts out every other transaction that asks the same. On SQLite every write does.
    pub(crate) fn lock_store(&self) -> Result<()> {
        match self.dialect {
            Dialect::Sqlite => Ok(()),
            Dialect::Postgres => self.script("SELECT pg_advisory_xact_lock(hashtext('tallyhouse'))"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn after_a_full_disk_nothing_more_runs_in_the_transaction() {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::open(Location::Sqlite(folder.path().join("test.db"))).unwrap();
        let outcome = store.write_directory::<_, StoreError>(|tx| {
            tx.script("CREATE TABLE notes (text TEXT); PRAGMA max_page_count = 1")?;
            let too_long = tx.execute("INSERT INTO notes VALUES (?)", values!["x".repeat(1 << 20)]);
            assert!(matches!(too_long, Err(StoreError::Full)), "{too_long:?}");
            let next = tx.execute("INSERT INTO migrations (version) VALUES (0)", &[]);
            assert!(matches!(next, Err(StoreError::Full)), "{next:?}");
            Ok(())
        });
        assert!(matches!(outcome, Err(StoreError::Full)), "{outcome:?}");
        let first = store.read_directory(|tx| tx.scalar::<i64>("SELECT MIN(version) FROM migrations", &[]));
        assert_eq!(first.unwrap(), Some(1));
    }
}
