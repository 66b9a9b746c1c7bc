//! Brings a store up to the current format. A released migration is never edited: add another.

use crate::{Result, StoreError, Tx, db::Dialect, statistics};

const MIGRATIONS: &[&str] = &[
    include_str!("../migrations/0001_initial.sql"),
    include_str!("../migrations/0002_outbound.sql"),
    include_str!("../migrations/0003_team.sql"),
    include_str!("../migrations/0004_imports.sql"),
];

pub(crate) fn run(tx: &Tx) -> Result<()> {
    tx.lock_store()?;
    tx.script("CREATE TABLE IF NOT EXISTS migrations (version BIGINT PRIMARY KEY)")?;
    let found = tx.scalar("SELECT COALESCE(MAX(version), 0) FROM migrations", &[])?.unwrap_or(0);
    let known = MIGRATIONS.len() as i64;
    if found > known {
        return Err(StoreError::NewerFormat { found, known });
    }
    for (version, sql) in (1_i64..).zip(MIGRATIONS).filter(|(version, _)| *version > found) {
        match tx.dialect {
            Dialect::Sqlite => tx.script(&sql.replace("/*sqlite:", "").replace("*/", ""))?,
            Dialect::Postgres => tx.script(sql)?,
        }
        tx.execute("INSERT INTO migrations (version) VALUES (?)", values![version])?;
    }
    if found < known && tx.dialect == Dialect::Sqlite {
        statistics::write(tx)?;
    }
    Ok(())
}
