//! One merchant's records in one mode, inside a transaction.

use crate::{
    Key, Payer, Record, Result, StoreError, Tx,
    column::{ToValue, Value},
    db::Row,
    select::Select,
};

/// A merchant and a mode. Only the directory makes one, from a credential or a slug.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Scope {
    pub(crate) id: i64,
    pub live: bool,
}

impl Scope {
    pub fn id(self) -> i64 {
        self.id
    }

    pub(crate) fn from_row(row: &mut Row) -> Result<Self> {
        Ok(Self { id: row.take()?, live: row.take()? })
    }
}

#[derive(Clone, Copy)]
pub struct Books<'a> {
    pub(crate) tx: &'a Tx,
    pub scope: Scope,
    pub(crate) only_payer: Option<Key<Payer>>,
}

/// Rows in one `INSERT`. A few fixed sizes keep the number of prepared statements small.
const INSERT_SIZES: [usize; 3] = [128, 16, 1];

impl<'a> Books<'a> {
    pub(crate) fn new(tx: &'a Tx, scope: Scope) -> Self {
        Self { tx, scope, only_payer: None }
    }

    /// The same books with every other payer's rows out of sight. For reading only: a write has to
    /// see all rows to number its own.
    pub fn confined_to(self, payer: Key<Payer>) -> Self {
        Self { only_payer: Some(payer), ..self }
    }

    pub(crate) fn select<T: Record>(self) -> Select<'a, T> {
        Select::new(self)
    }

    /// The key for the next row of a table. Nothing is reserved: no other write can take it, but a
    /// second call before the insert gives the same one.
    pub fn next_key<T: Record>(self) -> Result<Key<T>> {
        Ok(Key::new(self.last_key::<T>()?.0 + 1))
    }

    /// The key of a table's newest row, or one below all keys.
    pub fn last_key<T: Record>(self) -> Result<Key<T>> {
        Ok(self.select::<T>().greatest("seq")?.unwrap_or_default())
    }

    /// A row that another one refers to.
    pub fn get<T: Record>(self, key: Key<T>) -> Result<T> {
        self.find(key)?.ok_or_else(|| StoreError::Corrupt(format!("row {} of {} is missing", key.0, T::TABLE)))
    }

    pub fn find<T: Record>(self, key: Key<T>) -> Result<Option<T>> {
        self.select().is("seq", key).first()
    }

    /// A row by its public id.
    pub fn by_id<T: Record>(self, id: &str) -> Result<Option<T>> {
        self.select().is("id", id).first()
    }

    /// Visits a whole table in order, holding only a part of it at a time.
    pub fn for_each<T: Record, E: From<StoreError>>(self, visit: impl FnMut(T) -> Result<(), E>) -> Result<(), E> {
        self.select().for_each(visit)
    }

    pub fn insert<T: Record>(self, record: &T) -> Result<()> {
        self.insert_all([record])
    }

    pub fn insert_all<'r, T: Record + 'r>(self, records: impl IntoIterator<Item = &'r T>) -> Result<()> {
        self.insert_rows(T::TABLE, T::WRITTEN, records.into_iter().map(T::to_values).collect(), "")
    }

    /// Leaves out each record that a unique index already has.
    pub(crate) fn insert_missing<T: Record>(self, records: &[T]) -> Result<()> {
        self.insert_rows(T::TABLE, T::WRITTEN, records.iter().map(T::to_values).collect(), "ON CONFLICT DO NOTHING")
    }

    /// Inserts the records that are new, and writes only `columns` of those that are not.
    pub(crate) fn upsert_all<'r, T: Record + 'r>(
        self,
        records: impl IntoIterator<Item = &'r T>,
        columns: &[&str],
    ) -> Result<()> {
        let changes: Vec<_> = columns.iter().map(|column| format!("{column} = excluded.{column}")).collect();
        let otherwise = format!("ON CONFLICT (scope, seq) DO UPDATE SET {}", changes.join(", "));
        self.insert_rows(T::TABLE, T::WRITTEN, records.into_iter().map(T::to_values).collect(), &otherwise)
    }

    fn insert_rows(self, table: &str, columns: &[&str], rows: Vec<Vec<Value>>, tail: &str) -> Result<()> {
        let marks = format!("(?{})", ", ?".repeat(columns.len()));
        let mut rows = rows.into_iter();
        for size in INSERT_SIZES {
            while rows.len() >= size {
                let all_marks = vec![marks.as_str(); size].join(", ");
                let sql = format!("INSERT INTO {table} (scope, {}) VALUES {all_marks} {tail}", columns.join(", "));
                let with_scope = |row| std::iter::once(self.scope.id.to_value()).chain(row);
                self.tx.execute(&sql, &rows.by_ref().take(size).flat_map(with_scope).collect::<Vec<_>>())?;
            }
        }
        Ok(())
    }

    pub fn update<T: Record>(self, record: &T) -> Result<()> {
        self.select::<T>().is("seq", record.key()).set(&T::WRITTEN[1..], &record.to_values()[1..])
    }

    pub fn delete<T: Record>(self, key: Key<T>) -> Result<()> {
        self.select::<T>().is("seq", key).delete()
    }

    /// Runs `work`, and undoes it if it fails, without ending the transaction.
    pub fn attempt<T, E>(self, work: impl FnOnce() -> Result<T, E>) -> Result<Result<T, E>> {
        self.tx.script("SAVEPOINT attempt")?;
        let outcome = work();
        self.tx.script(if outcome.is_ok() { "RELEASE attempt" } else { "ROLLBACK TO attempt; RELEASE attempt" })?;
        Ok(outcome)
    }
}
