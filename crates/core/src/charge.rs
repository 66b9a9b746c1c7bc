//! Taking an invoice's money from a payment method.

use crate::time::DAY_MS;

/// How often a failed charge is tried again, and how long after the one before.
pub const RETRIES: usize = 3;
pub const RETRY_AFTER_MS: i64 = DAY_MS;

keywords! {
    ChargeStatus {
        /// The gateway has yet to be asked, or its answer is not known.
        Pending = "pending",
        /// The gateway has it, and will know later, as with a direct debit.
        Processing = "processing",
        Succeeded = "succeeded",
        Failed = "failed",
        /// No money was asked for: by its turn, the payer could not be charged or nothing was due.
        Canceled = "canceled",
    }
}

impl ChargeStatus {
    pub fn is_open(self) -> bool {
        matches!(self, Self::Pending | Self::Processing)
    }
}

keywords! {
    ChargeCause { Issue = "issue", Retry = "retry", Manual = "manual" }
}
