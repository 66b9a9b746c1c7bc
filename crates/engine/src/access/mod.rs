//! Who is calling: merchants, their keys, and their users' sign-ins.

mod merchants;
mod sessions;

pub use merchants::{NewMerchant, Owner};
pub use sessions::{SESSION_MS, SignedIn};
use tallyhouse_store::Scope;

/// A credential that has been checked, and the books that it opens.
#[derive(Clone)]
pub struct Caller {
    pub scope: Scope,
    /// The id of the key or the user. Idempotency keys are kept apart by it.
    pub credential: String,
}
