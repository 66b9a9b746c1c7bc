//! The EU's register of VAT numbers.

use std::time::Duration;

use serde_json::json;
use tallyhouse_core::tax::{VatNumber, VatStatus};
use ureq::Agent;

use crate::http;

pub const DEFAULT_URL: &str = "https://ec.europa.eu/taxation_customs/vies/rest-api";
/// Someone is usually waiting at a form, and a number that gets no answer is asked about again later.
const LONGEST_WAIT: Duration = Duration::from_secs(8);

pub struct Vies {
    agent: Agent,
    url: String,
}

impl Vies {
    pub fn new(base_url: &str, timeout: Duration) -> Self {
        let url = format!("{}/check-vat-number", base_url.trim_end_matches('/'));
        Self { agent: http::agent_for(base_url, timeout.min(LONGEST_WAIT)), url }
    }

    /// Unchecked when VIES, or the member state behind it, gives no verdict.
    pub fn check(&self, vat: &VatNumber) -> VatStatus {
        let question = json!({"countryCode": vat.prefix, "vatNumber": vat.number}).to_string();
        let sent = self.agent.post(&self.url).header("Content-Type", "application/json").send(question);
        let Ok((status, answer)) = http::json_of(sent) else { return VatStatus::Unchecked };
        // An outage can also come as `valid: false`, with its cause in `userError`.
        let error = answer["errorWrappers"][0]["error"].as_str().or(answer["userError"].as_str());
        match (status, answer["valid"].as_bool(), error) {
            (200, Some(true), _) => VatStatus::Valid,
            (200, Some(false), None | Some("INVALID")) | (200 | 400, _, Some("INVALID_INPUT")) => VatStatus::Invalid,
            _ => VatStatus::Unchecked,
        }
    }
}
