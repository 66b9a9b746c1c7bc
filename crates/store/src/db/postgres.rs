use std::{collections::HashMap, error::Error, time::Duration};

use bytes::BytesMut;
use postgres::{
    Client, Config, NoTls, Statement,
    error::SqlState,
    fallible_iterator::FallibleIterator,
    types::{FromSql, IsNull, ToSql, Type, to_sql_checked},
};

use super::{Connection, Row};
use crate::{Result, StoreError, column::Value};

const MAX_CACHED_STATEMENTS: usize = 512;
/// In a table smaller than this, any plan is quick.
const FEWEST_ROWS_ANALYZED: i64 = 64;

pub(super) struct Postgres {
    client: Client,
    statements: HashMap<String, Statement>,
    /// For each table, the key at which to look at its statistics again.
    next_checks: HashMap<String, i64>,
}

pub(super) fn connect(url: &str) -> Result<Postgres> {
    let mut config: Config = url.parse()?;
    if config.get_connect_timeout().is_none() {
        config.connect_timeout(Duration::from_secs(5));
    }
    let mut client = config.connect(NoTls).map_err(|error| StoreError::Unreachable(describe(&error)))?;
    // A plan made for any merchant would scan a small table, and be kept once the table is large.
    client.batch_execute("SET enable_seqscan = off; SET jit = off")?;
    // Otherwise a server that vanished in the middle of a write would hold its lock for hours.
    client.batch_execute("SET idle_in_transaction_session_timeout = '2min'")?;
    Ok(Postgres { client, statements: HashMap::new(), next_checks: HashMap::new() })
}

impl Postgres {
    fn prepare(&mut self, sql: &str) -> Result<Statement> {
        if let Some(statement) = self.statements.get(sql) {
            return Ok(statement.clone());
        }
        if self.statements.len() == MAX_CACHED_STATEMENTS {
            self.statements.clear();
        }
        // Shown a merchant who is newer than the statistics, the planner expects no rows and takes any index.
        let for_any_merchant = sql.replace("scope = ?", "scope = (SELECT CAST(? AS BIGINT))");
        let statement = self.client.prepare(&fill_marks(&for_any_merchant, "$"))?;
        self.statements.insert(sql.to_owned(), statement.clone());
        Ok(statement)
    }

    /// Autovacuum can be a minute behind. Until then the planner takes a new table for an empty one, and
    /// walks a merchant's rows to find each of them.
    fn analyze_if_outgrown(&mut self, table: &str, key: i64) -> Result<()> {
        if key < self.next_checks.get(table).copied().unwrap_or(FEWEST_ROWS_ANALYZED) {
            return Ok(());
        }
        self.next_checks.insert(table.to_owned(), key.saturating_mul(2));
        let outgrown = "SELECT relname::text FROM pg_class WHERE oid = CAST(CAST(? AS TEXT) AS regclass) \
                        AND reltuples * 2 < CAST(? AS BIGINT)";
        if self.query(outgrown, values![table, key])?.is_empty() {
            return Ok(());
        }
        self.script(&format!("ANALYZE (SKIP_LOCKED) {table}"))
    }

    /// A table `given`, with a column for each of the statement's parameters, made from as many arrays.
    fn as_lists(&mut self, sql: &str) -> Result<String> {
        let types = self.prepare(sql)?.params().to_vec();
        let arrays: Vec<_> = types.iter().map(|kind| format!("CAST(? AS {kind}[])")).collect();
        Ok(format!("unnest({}) AS given({})", arrays.join(", "), fill_marks(&vec!["?"; types.len()].join(", "), "p")))
    }

    /// Sends the rows as one array for each of their columns.
    fn query_lists(&mut self, sql: &str, rows: &[Vec<Value>]) -> Result<Vec<Row>> {
        let statement = self.prepare(sql)?;
        let columns: Vec<Vec<_>> =
            (0..statement.params().len()).map(|at| rows.iter().map(|row| &row[at]).collect()).collect();
        let params: Vec<&(dyn ToSql + Sync)> = columns.iter().map(|column| column as _).collect();
        self.client.query(&statement, &params)?.iter().map(|row| Ok(Row(values_of(row)?.into_iter()))).collect()
    }
}

impl Connection for Postgres {
    fn script(&mut self, sql: &str) -> Result<()> {
        Ok(self.client.batch_execute(sql)?)
    }

    fn query(&mut self, sql: &str, params: &[Value]) -> Result<Vec<Row>> {
        let statement = self.prepare(sql)?;
        let params: Vec<&(dyn ToSql + Sync)> = params.iter().map(|value| value as _).collect();
        self.client.query(&statement, &params)?.iter().map(|row| Ok(Row(values_of(row)?.into_iter()))).collect()
    }

    fn stream(&mut self, sql: &str, visit: &mut dyn FnMut(Vec<Value>) -> Result<()>) -> Result<()> {
        let mut rows = self.client.query_raw(sql, std::iter::empty::<Value>())?;
        while let Some(row) = rows.next()? {
            visit(values_of(&row)?)?;
        }
        Ok(())
    }

    fn insert(
        &mut self,
        table: &str,
        columns: &str,
        rows: &mut dyn Iterator<Item = Vec<Value>>,
        tail: &str,
    ) -> Result<()> {
        let rows: Vec<_> = rows.collect();
        let Some(first) = rows.first() else { return Ok(()) };
        let one = format!("INSERT INTO {table} ({columns}) VALUES (?{}) {tail}", ", ?".repeat(first.len() - 1));
        if rows.len() == 1 {
            self.query(&one, first)?;
        } else {
            let lists = self.as_lists(&one)?;
            self.query_lists(&format!("INSERT INTO {table} ({columns}) SELECT * FROM {lists} {tail}"), &rows)?;
        }
        let key_at = columns.split(", ").position(|column| column == "seq");
        match key_at.and_then(|at| rows.iter().map(|row| &row[at]).max()) {
            Some(Value::Integer(key)) => self.analyze_if_outgrown(table, *key),
            _ => Ok(()),
        }
    }

    fn query_each(&mut self, sql: &str, lists: &[Vec<Value>]) -> Result<Vec<Row>> {
        if let [only] = lists {
            return self.query(sql, only);
        }
        let (given, each) = (self.as_lists(sql)?, fill_marks(sql, "given.p"));
        // `OFFSET 0` keeps it a look-up for each row given, where a join might scan.
        self.query_lists(&format!("SELECT found.* FROM {given}, LATERAL ({each} OFFSET 0) AS found"), lists)
    }
}

fn values_of(row: &postgres::Row) -> Result<Vec<Value>> {
    Ok((0..row.len()).map(|column| row.try_get(column)).collect::<Result<_, _>>()?)
}

/// Puts `prefix` and a number in the place of each `?`.
fn fill_marks(sql: &str, prefix: &str) -> String {
    sql.split('?')
        .enumerate()
        .map(|(n, part)| if n == 0 { part.into() } else { format!("{prefix}{n}{part}") })
        .collect()
}

type CodecError = Box<dyn Error + Sync + Send>;

impl ToSql for Value {
    fn to_sql(&self, kind: &Type, out: &mut BytesMut) -> Result<IsNull, CodecError> {
        match self {
            Self::Null => Ok(IsNull::Yes),
            Self::Integer(number) => number.to_sql_checked(kind, out),
            Self::Text(text) => text.to_sql_checked(kind, out),
        }
    }

    fn accepts(_: &Type) -> bool {
        true
    }

    to_sql_checked!();
}

impl FromSql<'_> for Value {
    fn from_sql(kind: &Type, raw: &[u8]) -> Result<Self, CodecError> {
        if *kind == Type::INT8 {
            i64::from_sql(kind, raw).map(Self::Integer)
        } else {
            String::from_sql(kind, raw).map(Self::Text)
        }
    }

    fn from_sql_null(_: &Type) -> Result<Self, CodecError> {
        Ok(Self::Null)
    }

    fn accepts(kind: &Type) -> bool {
        *kind == Type::INT8 || *kind == Type::TEXT
    }
}

/// Leaves out the server's detail line, which can quote a row.
fn describe(error: &postgres::Error) -> String {
    match (error.as_db_error(), error.source()) {
        (Some(refusal), _) => refusal.message().to_owned(),
        (None, Some(cause)) => format!("{error}: {cause}"),
        (None, None) => error.to_string(),
    }
}

impl From<postgres::Error> for StoreError {
    fn from(error: postgres::Error) -> Self {
        let is_broken = error.is_closed() || error.source().is_some_and(|cause| cause.is::<std::io::Error>());
        match error.code() {
            Some(&SqlState::DISK_FULL) => Self::Full,
            // The server is stopping or starting.
            Some(code) if code.code().starts_with("57P") => Self::Unreachable(describe(&error)),
            _ if is_broken => Self::Unreachable(describe(&error)),
            _ => Self::Failed(describe(&error)),
        }
    }
}
