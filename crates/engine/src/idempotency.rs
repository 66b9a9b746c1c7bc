//! Makes a request safe to repeat.

use tallyhouse_core::time::DAY_MS;
use tallyhouse_store::Replay;

use crate::{Error, Op, Result, real_time};

const PURPOSE: &str = "stored response";

/// A request that came with an idempotency key.
pub struct Keyed<'a> {
    pub credential: &'a str,
    pub key: &'a str,
    /// The route and parameters, written the same way whenever they mean the same.
    pub request: &'a str,
}

pub struct Answer {
    pub body: String,
    pub replayed: bool,
}

/// Runs `answer` unless this request has succeeded in the last 24 hours. The answer is stored in
/// the same transaction as its effects, so neither can exist without the other.
pub fn once(op: &Op, keyed: &Keyed, answer: impl FnOnce() -> Result<String>) -> Result<Answer> {
    let (now, fingerprint) = (real_time(), op.vault.fingerprint(keyed.request));
    op.books.forget_expired_replays(now)?;
    if let Some(earlier) = op.books.replay(keyed.credential, keyed.key)? {
        if earlier.fingerprint != fingerprint {
            return Err(Error::IdempotencyMismatch);
        }
        return Ok(Answer { body: op.vault.open(PURPOSE, &earlier.response_sealed)?, replayed: true });
    }
    let body = answer()?;
    op.books.insert(&Replay {
        key: op.books.next_key()?,
        credential: keyed.credential.to_owned(),
        idempotency_key: keyed.key.to_owned(),
        fingerprint,
        response_sealed: op.vault.seal(PURPOSE, &body)?,
        expires: now.plus_ms(DAY_MS),
    })?;
    Ok(Answer { body, replayed: false })
}
