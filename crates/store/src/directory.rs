//! Merchants, keys, users and sign-ins: what is looked up before the merchant and mode are known.

use tallyhouse_core::time::Instant;

use crate::{Books, Result, Scope, StoreError, Tx, column::Value, db::Row, fold};

#[derive(Clone)]
pub struct Merchant {
    pub id: String,
    pub slug: String,
    pub sandbox: Scope,
    pub live: Scope,
}

#[derive(Clone)]
pub struct User {
    pub id: String,
    pub merchant: String,
    pub email: String,
    pub password_hash: String,
    /// Whether the console was last used in live mode.
    pub last_live: bool,
}

fn scope(row: &mut Row) -> Result<Scope> {
    Ok(Scope { id: row.take()?, live: row.take()? })
}

impl Books<'_> {
    pub fn merchant(self) -> Result<Merchant> {
        let found = self
            .tx
            .merchants_where("WHERE m.id = (SELECT merchant FROM scopes WHERE id = ?)", values![self.scope.id])?
            .pop();
        found.ok_or_else(|| StoreError::Corrupt(format!("books {} have no merchant", self.scope.id)))
    }
}

impl Tx {
    /// The fingerprint of the encryption key that this store was first opened with.
    pub fn key_fingerprint(&self) -> Result<Option<String>> {
        self.scalar("SELECT fingerprint FROM key_check", &[])
    }

    /// Does nothing if the store already has a key.
    pub fn adopt_key(&self, fingerprint: &str) -> Result<()> {
        self.execute(
            "INSERT INTO key_check (only_row, fingerprint) VALUES (1, ?) ON CONFLICT DO NOTHING",
            values![fingerprint],
        )
    }

    /// None when the slug is taken.
    pub fn create_merchant(&self, id: &str, slug: &str, now: Instant) -> Result<Option<Merchant>> {
        self.lock_store()?;
        if self.merchant_by_slug(slug)?.is_some() {
            return Ok(None);
        }
        self.execute("INSERT INTO merchants (id, slug, created) VALUES (?, ?, ?)", values![id, slug, now])?;
        for live in [false, true] {
            let sql =
                "INSERT INTO scopes (id, merchant, live) VALUES ((SELECT COALESCE(MAX(id), 0) + 1 FROM scopes), ?, ?)";
            self.execute(sql, values![id, live])?;
        }
        self.merchant_by_slug(slug)
    }

    /// The books of a merchant made in this transaction, which nobody else can see yet.
    pub fn new_books(&self, scope: Scope) -> Books<'_> {
        Books::new(self, scope)
    }

    pub fn merchants(&self) -> Result<Vec<Merchant>> {
        self.merchants_where("", &[])
    }

    pub fn merchant_by_slug(&self, slug: &str) -> Result<Option<Merchant>> {
        Ok(self.merchants_where("WHERE m.slug = ?", values![slug])?.pop())
    }

    pub fn merchant(&self, id: &str) -> Result<Merchant> {
        let found = self.merchants_where("WHERE m.id = ?", values![id])?.pop();
        found.ok_or_else(|| StoreError::Corrupt(format!("merchant {id} is missing")))
    }

    fn merchants_where(&self, condition: &str, params: &[Value]) -> Result<Vec<Merchant>> {
        let sql = format!(
            "SELECT m.id, m.slug, s.id, s.live, l.id, l.live FROM merchants m \
             JOIN scopes s ON s.merchant = m.id AND s.live = 0 JOIN scopes l ON l.merchant = m.id AND l.live = 1 \
             {condition} ORDER BY s.id"
        );
        let merchant = |row: &mut Row| {
            Ok(Merchant { id: row.take()?, slug: row.take()?, sandbox: scope(row)?, live: scope(row)? })
        };
        self.query(&sql, params)?.iter_mut().map(merchant).collect()
    }

    pub fn add_api_key(&self, id: &str, scope: Scope, secret_hash: &str, last_four: &str, now: Instant) -> Result<()> {
        let sql = "INSERT INTO api_keys (id, scope, secret_hash, last_four, created) VALUES (?, ?, ?, ?, ?)";
        self.execute(sql, values![id, scope.id, secret_hash, last_four, now])
    }

    /// The key's id, and the books that it opens.
    pub fn api_key(&self, secret_hash: &str) -> Result<Option<(String, Scope)>> {
        let sql = "SELECT k.id, s.id, s.live FROM api_keys k JOIN scopes s ON s.id = k.scope WHERE k.secret_hash = ?";
        self.query(sql, values![secret_hash])?.first_mut().map(|row| Ok((row.take()?, scope(row)?))).transpose()
    }

    pub fn add_owner(&self, user: &User, now: Instant) -> Result<()> {
        self.execute(
            "INSERT INTO users (id, merchant, email, email_folded, password_hash, role, last_live, created) \
             VALUES (?, ?, ?, ?, ?, 'owner', ?, ?)",
            values![user.id, user.merchant, user.email, fold(&user.email), user.password_hash, user.last_live, now],
        )
    }

    pub fn users_by_email(&self, email: &str) -> Result<Vec<User>> {
        self.users_where("email_folded = ?", values![fold(email)])
    }

    pub fn user_by_session(&self, token_hash: &str, now: Instant) -> Result<Option<User>> {
        let condition = "id = (SELECT user_id FROM sessions WHERE token_hash = ? AND expires > ?)";
        Ok(self.users_where(condition, values![token_hash, now])?.pop())
    }

    fn users_where(&self, condition: &str, params: &[Value]) -> Result<Vec<User>> {
        let sql = format!("SELECT id, merchant, email, password_hash, last_live FROM users WHERE {condition}");
        let user = |row: &mut Row| {
            let (id, merchant, email) = (row.take()?, row.take()?, row.take()?);
            Ok(User { id, merchant, email, password_hash: row.take()?, last_live: row.take()? })
        };
        self.query(&sql, params)?.iter_mut().map(user).collect()
    }

    pub fn remember_mode(&self, user: &str, live: bool) -> Result<()> {
        self.execute("UPDATE users SET last_live = ? WHERE id = ?", values![live, user])
    }

    pub fn start_session(&self, token_hash: &str, user: &str, expires: Instant) -> Result<()> {
        self.execute(
            "INSERT INTO sessions (token_hash, user_id, expires) VALUES (?, ?, ?)",
            values![token_hash, user, expires],
        )
    }

    pub fn end_session(&self, token_hash: &str) -> Result<()> {
        self.execute("DELETE FROM sessions WHERE token_hash = ?", values![token_hash])
    }

    pub fn forget_lapsed_sign_ins(&self, now: Instant) -> Result<()> {
        self.execute("DELETE FROM sessions WHERE expires <= ?", values![now])?;
        self.execute("DELETE FROM sign_in_attempts WHERE resets <= ?", values![now])
    }

    /// Counts an attempt. Gives the bucket's count, and when it starts again.
    pub fn count_attempt(&self, bucket: &str, resets: Instant) -> Result<(i64, Instant)> {
        let sql = "INSERT INTO sign_in_attempts (bucket, attempts, resets) VALUES (?, 1, ?) \
                   ON CONFLICT (bucket) DO UPDATE SET attempts = sign_in_attempts.attempts + 1 RETURNING attempts, resets";
        match self.query(sql, values![bucket, resets])?.first_mut() {
            Some(row) => Ok((row.take()?, row.take()?)),
            None => Err(StoreError::Corrupt("an attempt was not counted".into())),
        }
    }

    pub fn uncount_attempt(&self, bucket: &str) -> Result<()> {
        self.execute("UPDATE sign_in_attempts SET attempts = attempts - 1 WHERE bucket = ?", values![bucket])
    }
}
