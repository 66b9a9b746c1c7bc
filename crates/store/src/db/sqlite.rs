use std::{path::Path, thread, time::Duration};

use rusqlite::{
    ErrorCode, ToSql, params_from_iter,
    types::{Assign, ValueRef},
};

use super::{Connection, Row};
use crate::{Result, StoreError, column::Value};

const BUSY_TIMEOUT: Duration = Duration::from_secs(30);

pub(super) fn connect(path: &Path) -> Result<rusqlite::Connection> {
    let connection = rusqlite::Connection::open(path).map_err(|error| StoreError::Unreachable(error.to_string()))?;
    connection.busy_timeout(BUSY_TIMEOUT)?;
    connection.set_prepared_statement_cache_capacity(256);
    use_write_ahead_log(&connection)?;
    // `secure_delete` overwrites what is erased, such as a deleted customer's SSN.
    connection.execute_batch("PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON; PRAGMA secure_delete = FAST")?;
    Ok(connection)
}

/// When two processes make the same new file, SQLite fails one here instead of having it wait.
fn use_write_ahead_log(connection: &rusqlite::Connection) -> rusqlite::Result<()> {
    let attempt = || connection.pragma_update(None, "journal_mode", "WAL");
    for _ in 0..100 {
        match attempt() {
            Err(error) if error.sqlite_error_code() == Some(ErrorCode::DatabaseBusy) => {
                thread::sleep(Duration::from_millis(20))
            }
            outcome => return outcome,
        }
    }
    attempt()
}

impl Connection for rusqlite::Connection {
    fn script(&mut self, sql: &str) -> Result<()> {
        Ok(self.execute_batch(sql)?)
    }

    fn query(&mut self, sql: &str, params: &[Value]) -> Result<Vec<Row>> {
        let mut statement = self.prepare_cached(sql)?;
        let width = statement.column_count();
        let mut cursor = statement.query(params_from_iter(params))?;
        let mut rows = Vec::new();
        while let Some(row) = cursor.next()? {
            let values: Result<Vec<_>> = (0..width).map(|column| read(row.get_ref(column)?)).collect();
            rows.push(Row(values?.into_iter()));
        }
        Ok(rows)
    }
}

fn read(value: ValueRef) -> Result<Value> {
    match value {
        ValueRef::Null => Ok(Value::Null),
        ValueRef::Integer(number) => Ok(Value::Integer(number)),
        ValueRef::Text(bytes) => Ok(Value::Text(String::from_utf8_lossy(bytes).into_owned())),
        ValueRef::Real(_) | ValueRef::Blob(_) => Err(StoreError::Corrupt("a float or a blob".into())),
    }
}

impl ToSql for Value {
    fn to_sql(&self, slot: Assign) -> rusqlite::Result<()> {
        match self {
            Self::Null => ValueRef::Null.to_sql(slot),
            Self::Integer(number) => number.to_sql(slot),
            Self::Text(text) => text.to_sql(slot),
        }
    }
}

impl From<rusqlite::Error> for StoreError {
    fn from(error: rusqlite::Error) -> Self {
        Self::Failed(error.to_string())
    }
}
