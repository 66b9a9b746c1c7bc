//! The work that falls due with time.

use crate::time::{HOUR_MS, SECOND_MS};

keywords! {
    /// Tasks that are due at the same moment run in this order.
    Task { Renewal = "renewal", MonthEnd = "month_end", Overdue = "overdue", Threshold = "threshold" }
}

/// How long to wait after a task has failed that many times: from 10 seconds, doubling, to an hour.
pub fn retry_delay_ms(failures: i64) -> i64 {
    (5 * SECOND_MS * (1 << failures.clamp(1, 10))).min(HOUR_MS)
}
