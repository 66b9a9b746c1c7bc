use std::time::{SystemTime, UNIX_EPOCH};

use serde_json::Value;
use tallyhouse_api::{Context, Paging, Request};
use tallyhouse_core::{money::Currency, time::Instant};
use tallyhouse_store::{Books, Location, Page, Scope, Settings, Store, StoreError, Window};

use crate::{EncryptionKey, Error, NamedZone, Result, vault::Vault};

/// The machine's clock. Billing rules read [`Op::now`] instead.
pub fn real_time() -> Instant {
    Instant(SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |since| since.as_millis() as i64))
}

pub(crate) fn new_id() -> String {
    uuid::Uuid::new_v4().to_string()
}

#[derive(Debug, thiserror::Error)]
pub enum OpenError {
    #[error(transparent)]
    Store(#[from] StoreError),
    #[error("this database was set up with a different encryption key")]
    WrongKey,
    #[error(transparent)]
    NoKey(#[from] std::io::Error),
}

pub struct Engine {
    pub(crate) store: Store,
    vault: Vault,
}

impl Engine {
    /// `find_key` is told whether the store is new. Only then may it make a key up.
    pub fn open(
        location: Location,
        find_key: impl FnOnce(bool) -> std::io::Result<EncryptionKey>,
    ) -> Result<Self, OpenError> {
        let store = Store::open(location)?;
        let is_new = store.read_directory(|tx| tx.key_fingerprint())?.is_none();
        let vault = Vault::new(&find_key(is_new)?);
        let fingerprint = vault.fingerprint("key check");
        let stored = store.write_directory(|tx| tx.adopt_key(&fingerprint).and_then(|()| tx.key_fingerprint()))?;
        if stored == Some(fingerprint) { Ok(Self { store, vault }) } else { Err(OpenError::WrongKey) }
    }

    pub fn read<T>(&self, scope: Scope, operation: impl FnOnce(&Op) -> Result<T>) -> Result<T> {
        self.store.read(scope, |books| operation(&Op::begin(books, &self.vault)?))
    }

    pub fn write<T>(&self, scope: Scope, operation: impl FnOnce(&Op) -> Result<T>) -> Result<T> {
        self.store.write(scope, |books| operation(&Op::begin(books, &self.vault)?))
    }

    pub(crate) fn write_pair<T>(
        &self,
        one: Scope,
        other: Scope,
        operation: impl FnOnce(&Op, &Op) -> Result<T>,
    ) -> Result<T> {
        self.store.write_pair([one, other], |[one, other]| {
            operation(&Op::begin(one, &self.vault)?, &Op::begin(other, &self.vault)?)
        })
    }

    /// How many reads, and how many writes, can run at once.
    pub fn concurrency(&self) -> (usize, usize) {
        self.store.concurrency()
    }

    pub fn check_health(&self) -> Result<()> {
        self.store.read_directory(|tx| Ok(tx.key_fingerprint().map(drop)?))
    }
}

/// One transaction on one merchant's books, at one moment of that merchant's clock.
#[derive(Clone)]
pub struct Op<'a> {
    pub(crate) books: Books<'a>,
    pub(crate) vault: &'a Vault,
    pub(crate) settings: Settings,
    pub(crate) zone: NamedZone,
    pub now: Instant,
}

impl<'a> Op<'a> {
    fn begin(books: Books<'a>, vault: &'a Vault) -> Result<Self> {
        let settings = books.get(Settings::KEY)?;
        let zone = NamedZone::parse(&settings.time_zone).map_err(|problem| Error::Internal(problem.0))?;
        Ok(Self { books, vault, zone, now: settings.held_clock.unwrap_or_else(real_time), settings })
    }

    /// The same transaction, with the settings and the clock read again.
    pub(crate) fn refreshed(&self) -> Result<Self> {
        Self::begin(self.books, self.vault)
    }

    /// The same transaction, at another time.
    pub(crate) fn at(&self, now: Instant) -> Self {
        Self { now, ..self.clone() }
    }

    pub fn livemode(&self) -> bool {
        self.books.scope.live
    }

    pub fn merchant_id(&self) -> Result<String> {
        Ok(self.books.merchant()?.id)
    }

    pub fn currency(&self) -> Currency {
        self.settings.currency
    }

    pub fn context(&self) -> Context<'_> {
        Context { now: self.now, zone: &self.zone }
    }

    pub fn parse<R: Request>(&self, params: &Value, current: &R::Current) -> Result<R> {
        Ok(R::parse(params, current, self.context())?)
    }
}

/// One page of a list, as the API shows its rows.
pub struct Listed<T> {
    pub data: Vec<T>,
    pub has_more: bool,
}

impl<T> Listed<T> {
    pub(crate) fn of<R>(page: Page<R>, view: impl FnMut(&R) -> Result<T>) -> Result<Self> {
        Ok(Self { data: page.rows.iter().map(view).collect::<Result<_>>()?, has_more: page.has_more })
    }
}

pub(crate) fn window(paging: Paging) -> Window {
    Window { skip: (paging.page - 1) * paging.per_page, take: paging.per_page }
}
