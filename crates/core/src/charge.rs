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

/// What a failed charge says about trying its method again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Decline {
    /// It may go through another day.
    Soft,
    /// This payment will not, unless the payer takes part. Another may.
    OfPayment,
    /// No payment will. Card networks fine merchants who keep trying.
    OfMethod,
}

impl Decline {
    /// By one of Stripe's error, decline or advice codes.
    pub fn of(code: &str) -> Self {
        match code {
            "lost_card"
            | "stolen_card"
            | "pickup_card"
            | "restricted_card"
            | "incorrect_number"
            | "invalid_number"
            | "invalid_account"
            | "revocation_of_authorization"
            | "revocation_of_all_authorizations"
            | "account_closed"
            | "no_account"
            | "invalid_account_number"
            | "bank_account_unusable" => Self::OfMethod,
            "authentication_required"
            | "authentication_not_handled"
            | "do_not_try_again"
            | "fraudulent"
            | "highest_risk_level"
            | "merchant_blacklist"
            | "security_violation"
            | "stop_payment_order"
            | "transaction_not_allowed"
            | "card_not_supported"
            | "debit_not_authorized" => Self::OfPayment,
            _ => Self::Soft,
        }
    }
}
