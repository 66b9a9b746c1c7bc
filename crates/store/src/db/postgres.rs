use std::{collections::HashMap, error::Error, time::Duration};

use bytes::BytesMut;
use postgres::{
    Client, Config, NoTls, Statement,
    types::{FromSql, IsNull, ToSql, Type, to_sql_checked},
};

use super::{Connection, Row};
use crate::{Result, StoreError, column::Value};

const MAX_CACHED_STATEMENTS: usize = 512;

pub(super) struct Postgres {
    client: Client,
    statements: HashMap<String, Statement>,
}

pub(super) fn connect(url: &str) -> Result<Postgres> {
    let mut config: Config = url.parse()?;
    if config.get_connect_timeout().is_none() {
        config.connect_timeout(Duration::from_secs(5));
    }
    let mut client = config.connect(NoTls).map_err(|error| StoreError::Unreachable(describe(&error)))?;
    // A plan made for any merchant would scan a small table, and be kept once the table is large.
    client.batch_execute("SET enable_seqscan = off; SET jit = off")?;
    Ok(Postgres { client, statements: HashMap::new() })
}

impl Postgres {
    fn prepare(&mut self, sql: &str) -> Result<Statement> {
        if let Some(statement) = self.statements.get(sql) {
            return Ok(statement.clone());
        }
        if self.statements.len() == MAX_CACHED_STATEMENTS {
            self.statements.clear();
        }
        let numbered: String = sql
            .split('?')
            .enumerate()
            .map(|(n, part)| if n == 0 { part.into() } else { format!("${n}{part}") })
            .collect();
        let statement = self.client.prepare(&numbered)?;
        self.statements.insert(sql.to_owned(), statement.clone());
        Ok(statement)
    }
}

impl Connection for Postgres {
    fn script(&mut self, sql: &str) -> Result<()> {
        Ok(self.client.batch_execute(sql)?)
    }

    fn query(&mut self, sql: &str, params: &[Value]) -> Result<Vec<Row>> {
        let statement = self.prepare(sql)?;
        let params: Vec<&(dyn ToSql + Sync)> = params.iter().map(|value| value as _).collect();
        let read =
            |row: &postgres::Row| (0..row.len()).map(|column| row.try_get(column)).collect::<Result<Vec<_>, _>>();
        self.client.query(&statement, &params)?.iter().map(|row| Ok(Row(read(row)?.into_iter()))).collect()
    }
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
        if error.is_closed() { Self::Unreachable(describe(&error)) } else { Self::Failed(describe(&error)) }
    }
}
