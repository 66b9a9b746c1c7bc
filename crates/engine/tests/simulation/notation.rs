//! Numbers and times as the API writes them.

use jiff::Timestamp;

fn decimal(scaled: i128, places: usize) -> String {
    let digits = format!("{:0>width$}", scaled.abs(), width = places + 1);
    let (whole, fraction) = digits.split_at(digits.len() - places);
    let sign = if scaled < 0 { "-" } else { "" };
    format!("{sign}{whole}.{:0<1}", fraction.trim_end_matches('0'))
}

pub fn quantity(billionths: i128) -> String {
    decimal(billionths, 9)
}

pub fn unit_price(trillionths: i128) -> String {
    decimal(trillionths, 12)
}

pub fn percent(hundredths: i128) -> String {
    decimal(hundredths, 2)
}

pub fn iso(time: i64) -> String {
    format!("{:.3}", Timestamp::from_millisecond(time).unwrap())
}
