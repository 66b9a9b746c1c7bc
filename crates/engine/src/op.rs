use std::time::{SystemTime, UNIX_EPOCH};

use serde_json::Value;
use tallyhouse_api::{Context, Paging, Request, history::Actor, session::Mode};
use tallyhouse_core::{Keyword, money::Currency, payer::PayerKind, schedule::ErrandKind, time::Instant};
use tallyhouse_store::{Books, Key, Location, Page, Payer, Record, Scope, Settings, Store, StoreError, Window};

use crate::{
    EncryptionKey, Error, NamedZone, Result, Services,
    access::{self, Caller, keys::KeyUses},
    vault::Vault,
};

/// The machine's clock. Billing rules read [`Op::now`] instead.
pub fn real_time() -> Instant {
    Instant(SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |since| since.as_millis() as i64))
}

pub(crate) fn new_id() -> String {
    uuid::Uuid::new_v4().to_string()
}

pub fn to_json(value: &impl serde::Serialize) -> Result<String> {
    serde_json::to_string(value).map_err(|error| Error::Internal(error.to_string()))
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

/// The background work that is waiting, over all merchants.
pub struct Backlog {
    /// By kind.
    pub errands: Vec<(&'static str, i64)>,
    pub failed_jobs: i64,
}

pub struct Engine {
    pub(crate) store: Store,
    vault: Vault,
    pub(crate) services: Services,
    pub(crate) key_uses: KeyUses,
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
        let fingerprint = vault.key_check();
        let stored = store.write_directory(|tx| tx.adopt_key(&fingerprint).and_then(|()| tx.key_fingerprint()))?;
        if stored != Some(fingerprint) {
            return Err(OpenError::WrongKey);
        }
        Ok(Self { store, vault, services: Services::default(), key_uses: KeyUses::default() })
    }

    pub fn with_services(self, services: Services) -> Self {
        Self { services, ..self }
    }

    /// As the command line.
    pub fn read<T>(&self, scope: Scope, operation: impl FnOnce(&Op) -> Result<T>) -> Result<T> {
        self.read_as(&Caller::command(scope), operation)
    }

    /// As the command line.
    pub fn write<T>(&self, scope: Scope, operation: impl FnOnce(&Op) -> Result<T>) -> Result<T> {
        self.write_as(&Caller::command(scope), operation)
    }

    /// To a caller that is confined to one customer, the store itself shows nobody else's rows.
    pub fn read_as<T>(&self, caller: &Caller, operation: impl FnOnce(&Op) -> Result<T>) -> Result<T> {
        self.store.read(caller.scope, |books| {
            let op = self.begin(books, caller)?;
            operation(&Op { books: op.only_payer.map_or(books, |payer| books.confined_to(payer)), ..op })
        })
    }

    pub fn write_as<T>(&self, caller: &Caller, operation: impl FnOnce(&Op) -> Result<T>) -> Result<T> {
        self.store.write(caller.scope, |books| operation(&self.begin(books, caller)?))
    }

    pub(crate) fn write_pair<T>(
        &self,
        callers: [&Caller; 2],
        operation: impl for<'a> FnOnce(&'a Op<'a>, &'a Op<'a>) -> Result<T>,
    ) -> Result<T> {
        self.store.write_pair(callers.map(|caller| caller.scope), |[one, other]| {
            operation(&self.begin(one, callers[0])?, &self.begin(other, callers[1])?)
        })
    }

    fn begin<'a>(&'a self, books: Books<'a>, caller: &'a Caller) -> Result<Op<'a>> {
        let own_key = |id| {
            let customer = books.payer_with_id(PayerKind::Customer, id)?;
            customer.map(|customer| customer.key).ok_or(Error::Unauthenticated("This embed token's customer is gone."))
        };
        let only_payer = caller.embed_grant().and_then(|grant| grant.customer.as_deref()).map(own_key).transpose()?;
        let (settings, zone, now) = circumstances(books)?;
        let (vault, services) = (&self.vault, &self.services);
        Ok(Op { books, vault, services, caller, only_payer, is_scheduled: false, settings, zone, now })
    }

    /// How many reads, and how many writes, can run at once.
    pub fn concurrency(&self) -> (usize, usize) {
        self.store.concurrency()
    }

    pub fn backlog(&self) -> Result<Backlog> {
        self.store.read_directory(|tx| {
            let count = |kind: &ErrandKind| Ok((kind.word(), tx.count_errands(*kind)?));
            Ok(Backlog {
                errands: ErrandKind::ALL.iter().map(count).collect::<Result<_>>()?,
                failed_jobs: tx.count_failed_jobs()?,
            })
        })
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
    pub(crate) services: &'a Services,
    pub(crate) caller: &'a Caller,
    /// The one customer that the caller may reach.
    pub(crate) only_payer: Option<Key<Payer>>,
    /// Whether this is work that fell due, which is the scheduler's whoever set it off.
    pub(crate) is_scheduled: bool,
    pub(crate) settings: Settings,
    pub(crate) zone: NamedZone,
    pub now: Instant,
}

fn circumstances(books: Books) -> Result<(Settings, NamedZone, Instant)> {
    let settings = books.get(Settings::KEY)?;
    let zone = NamedZone::parse(&settings.time_zone).map_err(|problem| Error::Internal(problem.0))?;
    let now = settings.held_clock.unwrap_or_else(real_time);
    Ok((settings, zone, now))
}

impl Op<'_> {
    /// The same transaction, with the settings and the clock read again.
    pub(crate) fn refreshed(&self) -> Result<Self> {
        let (settings, zone, now) = circumstances(self.books)?;
        Ok(Self { settings, zone, now, ..*self })
    }

    /// The same transaction, at another time.
    pub(crate) fn at(&self, now: Instant) -> Self {
        Self { now, ..self.clone() }
    }

    pub fn livemode(&self) -> bool {
        self.books.scope.live
    }

    pub fn mode(&self) -> Mode {
        if self.livemode() { Mode::Live } else { Mode::Sandbox }
    }

    pub(crate) fn actor(&self) -> Actor {
        if self.is_scheduled { access::scheduler() } else { self.caller.actor.clone() }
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
    /// The key of the last row, from which an export goes on.
    pub last: Option<i64>,
}

impl<T> Listed<T> {
    pub(crate) fn of<R: Record>(page: Page<R>, view: impl FnMut(&R) -> Result<T>) -> Result<Self> {
        let last = page.rows.last().map(|row| row.key().0);
        Ok(Self { data: page.rows.iter().map(view).collect::<Result<_>>()?, has_more: page.has_more, last })
    }
}

pub(crate) fn window(paging: Paging) -> Window {
    Window {
        skip: (paging.page - 1) * paging.per_page,
        take: paging.per_page,
        after: paging.after,
        order: paging.order,
    }
}
